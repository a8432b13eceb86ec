// Prometheus knows running totals and no increments. Each writer's totals are saved once the receiver has them, and
// before the client forgets the batch, so a batch that comes again is either recognised or gives the same totals.
import { MarquiseError, type TransportState } from '@marquise/types';

const VERSION = 1;
/** A counter that has been quiet for this long is forgotten. If it returns it starts from 0, as after a restart. */
const FORGET_MS = 86_400_000;

export interface Total {
  readonly labels: Buffer;
  readonly total: number;
  /** The time of the last increment that is in the total. */
  readonly lastNs: bigint;
  /** The time of the last sample that the receiver has. */
  lastMs: number;
}

interface Stored {
  readonly version: number;
  readonly revision: number;
  readonly totals: readonly [labels: string, total: number, lastNs: string, lastMs: number][];
}

/** The counters of one writer, by their labels. */
export class WriterTotals {
  totals = new Map<string, Total>();
  #revision = 0;

  constructor(
    readonly writer: string,
    private readonly state: TransportState | undefined,
  ) {}

  /** Another client may have sent this writer's batches since we last did. */
  refresh(): void {
    const bytes = this.state?.load(this.#key);
    const stored: Stored | undefined = bytes && JSON.parse(Buffer.from(bytes).toString());
    if (stored && stored.version > VERSION) {
      throw new MarquiseError(
        'NEWER_FORMAT',
        'A later release has saved the totals of counters in this spool. Upgrade Marquise.',
      );
    }
    if (!stored || stored.revision <= this.#revision) return;
    this.#revision = stored.revision;
    this.totals = new Map(
      stored.totals.map(([key, total, lastNs, lastMs]) => [
        key,
        { labels: Buffer.from(key, 'latin1'), total, lastNs: BigInt(lastNs), lastMs },
      ]),
    );
  }

  async save(): Promise<void> {
    const incrementMsOf = ({ lastNs }: Total): number => Number(lastNs / 1_000_000n);
    const newestMs = [...this.totals.values()].reduce((newest, total) => Math.max(newest, incrementMsOf(total)), 0);
    for (const [key, total] of this.totals) if (incrementMsOf(total) < newestMs - FORGET_MS) this.totals.delete(key);
    const totals: Stored['totals'] = Array.from(this.totals, ([key, { total, lastNs, lastMs }]) => [
      key,
      total,
      String(lastNs),
      lastMs,
    ]);
    await this.state?.save(
      this.#key,
      Buffer.from(JSON.stringify({ version: VERSION, revision: ++this.#revision, totals })),
    );
  }

  get #key(): string {
    return `prometheus totals ${this.writer}`;
  }
}
