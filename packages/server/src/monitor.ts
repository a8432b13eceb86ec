import type { Logger, Service as VaultaireService } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { namingLimit } from './limits.js';

type Service = VaultaireService | 'http';

/** Counts since the server started. */
export interface ServerStats {
  /** Well-formed requests to each service. */
  readonly requests: Readonly<Record<Service, number>>;
  /** Points stored and acknowledged. */
  readonly points: number;
  /** Requests that could not be decoded, cut write bodies among them. */
  readonly malformed: number;
  /** Requests for an origin that is not served or not granted, or past a limit. */
  readonly refused: number;
  /** Requests that failed here, such as on a full disk. */
  readonly failed: number;
}

type Trouble = 'malformed' | 'refused' | 'failed';

/** After this many lines about one kind of trouble within the window, the rest is only counted. */
const LINES_PER_WINDOW = 10;
const WINDOW_MS = 60_000;

/** Counts what the server does, and logs trouble without letting one bad client flood the log. */
export class Monitor {
  readonly #stats = {
    requests: { write: 0, read: 0, contents: 0, http: 0 },
    points: 0,
    malformed: 0,
    refused: 0,
    failed: 0,
  };
  readonly #windows = new Map<Trouble, { startMs: number; lines: number }>();
  #lastHintMs = Number.NEGATIVE_INFINITY;

  constructor(private readonly logger: Logger) {}

  stats(): ServerStats {
    return structuredClone(this.#stats);
  }

  request(service: Service): void {
    this.#stats.requests[service]++;
  }

  stored(points: number): void {
    this.#stats.points += points;
  }

  malformed(service: Service, error: unknown): void {
    this.#report('malformed', 'warn', `Dropped a malformed ${service} request. ${messageOf(error)}`);
  }

  refused(service: Service | 'telemetry', reason: string): void {
    this.#report('refused', 'warn', `Refused a request to the ${service} port. ${reason}`);
  }

  tooManyConnections(service: Service | 'telemetry', limit: number): void {
    this.refused(service, namingLimit('connections', `There are ${limit} connections.`));
  }

  failed(service: Service | 'telemetry', error: unknown): void {
    this.#report('failed', 'error', `A request to the ${service} port failed: ${messageOf(error)}`);
  }

  /** For a request that was served as it asked, which may not be what its sender meant. One a minute is logged. */
  hint(message: string): void {
    if (performance.now() - this.#lastHintMs < WINDOW_MS) return;
    this.#lastHintMs = performance.now();
    this.logger.warn(message);
  }

  #report(trouble: Trouble, level: 'warn' | 'error', message: string): void {
    const total = ++this.#stats[trouble];
    const nowMs = performance.now();
    let window = this.#windows.get(trouble);
    if (!window || nowMs - window.startMs > WINDOW_MS) {
      window = { startMs: nowMs, lines: 0 };
      this.#windows.set(trouble, window);
    }
    if (++window.lines > LINES_PER_WINDOW) return;
    const hush = window.lines === LINES_PER_WINDOW ? '; more are not logged for a minute' : '';
    this.logger[level](`${message} (${total} ${trouble} so far${hush})`);
  }
}
