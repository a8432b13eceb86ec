import { hostname } from 'node:os';
import {
  type AgentID,
  agentID,
  agentIDLength,
  getCurrentTimeNanoseconds,
  msgTypeUOM,
  type Origin,
  PointReader,
  RECORD_BYTES,
  TeleMsgType,
  type TeleResp,
} from '@marquise/types';
import { endOfSimplePoints, rangeError } from '@marquise/types/internal';

export interface TelemetryOptions {
  /** The server's name in its messages. Default: the host name. */
  readonly agent?: string;
  /** Default 1000. */
  readonly periodMs?: number;
}

/** What one request adds: counts, and latencies in milliseconds. */
export type Metrics = Partial<Record<TeleMsgType, number>>;

/** Sums up each period's requests. */
export class Telemetry {
  readonly periodMs: number;
  readonly #agent: AgentID;
  readonly #period = new Map<Origin, Map<TeleMsgType, { sum: number; samples: number }>>();

  constructor({ agent = defaultAgent(), periodMs = 1000 }: TelemetryOptions = {}) {
    if (!(periodMs >= 1 && periodMs < 2 ** 31)) {
      throw rangeError('BAD_OPTION', `telemetry.periodMs must be from 1 to 2^31-1, not ${periodMs}.`);
    }
    this.periodMs = periodMs;
    this.#agent = agentID(agent);
  }

  record(origin: Origin, metrics: Metrics): void {
    const tallies = this.#period.get(origin) ?? new Map();
    this.#period.set(origin, tallies);
    for (const [type, metric] of Object.entries(metrics)) {
      const { sum = 0, samples = 0 } = tallies.get(type) ?? {};
      tallies.set(type, { sum: sum + metric, samples: samples + 1 });
    }
  }

  /** Ends the period: a message for each origin and type that had activity, with a count's sum or a latency's mean. */
  take(): TeleResp[] {
    const time = getCurrentTimeNanoseconds();
    const messages: TeleResp[] = [];
    for (const [origin, tallies] of this.#period) {
      for (const type of TeleMsgType.all) {
        const tally = tallies.get(type);
        const isLatency = msgTypeUOM(type) === 'Milliseconds';
        if (!tally || (tally.sum === 0 && !isLatency)) continue;
        const payload = BigInt(isLatency ? Math.floor(tally.sum / tally.samples) : tally.sum);
        messages.push({ time, agent: this.#agent, message: { origin, type, payload } });
      }
    }
    this.#period.clear();
    return messages;
  }
}

/** For a write that the store has just finished, but for the points at the indexes in `refused`. */
export function writeMetrics(
  body: Uint8Array,
  receivedMs: number,
  storeStartMs: number,
  refused: readonly number[] = [],
): Metrics {
  const nowMs = performance.now();
  const reader = new PointReader(body);
  if (refused.length === 0) reader.end = endOfSimplePoints(body);
  let [points, extended] = [reader.end / RECORD_BYTES, 0];
  for (let index = 0, skipped = 0; reader.next(); index++) {
    if (skipped < refused.length && refused[skipped] === index) skipped++;
    else {
      points++;
      extended += reader.addressLow & 1;
    }
  }
  return {
    WriterSimplePoints: points - extended,
    WriterExtendedPoints: extended,
    WriterRequest: 1,
    WriterRequestLatency: nowMs - receivedMs,
    WriterCephLatency: nowMs - storeStartMs,
  };
}

function defaultAgent(): string {
  return hostname()
    .replace(/[^ -~]/g, '?')
    .slice(0, agentIDLength);
}
