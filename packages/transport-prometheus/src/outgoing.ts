// The points of a batch that share their labels, on their way to the receiver.
import type { Objection } from './receiver.js';
import type { Total, WriterTotals } from './totals.js';
import type { Sample, WireSeries } from './wire.js';

/** A point of the batch, by its index there. */
export interface Entry extends Sample {
  readonly index: number;
  readonly ns: bigint;
  /** Different sources can have the same labels. */
  readonly address: bigint;
}

/** The points of a batch that are rejected. */
export class Refusals {
  readonly indexes: number[] = [];
  readonly reasons = new Set<string>();

  add({ index }: Pick<Entry, 'index'>, reason: string): void {
    this.indexes.push(index);
    this.reasons.add(reason.replace(/\.$/, ''));
  }
}

export interface Outgoing extends WireSeries {
  /** The receiver has its first `count` samples, which leave it. */
  stored(count: number): void;
  /** The receiver will not take its first `count` samples, which leave it or are replaced. */
  refused(count: number, objection: Objection): void;
}

/** What is remembered of a series of values from one batch to the next. */
export interface ValueMemory {
  last?: Sample;
  /** What became of samples of the batch under way, so that another try at it goes on where the last one stopped. */
  outcomes?: Map<number, 'stored' | Objection>;
}

const SAME_MS = 'A remote-write receiver keeps one point of a series for each millisecond';
const MAYBE_STORED = 'If this batch has been sent before, the receiver may have these points already';

export class Values implements Outgoing {
  readonly samples: Entry[] = [];

  constructor(
    readonly labels: Buffer,
    entries: Entry[],
    private readonly memory: ValueMemory,
    private readonly refusals: Refusals,
  ) {
    const { last, outcomes } = memory;
    for (const [i, entry] of entries.sort(byTime).entries()) {
      const outcome = outcomes?.get(entry.ms);
      if (isReplaced(entry, entries[i + 1])) continue;
      if (entries[i + 1]?.ms === entry.ms || (last?.ms === entry.ms && !Object.is(last.value, entry.value)))
        refusals.add(entry, SAME_MS);
      else if (outcome === undefined) this.samples.push(entry);
      else if (outcome !== 'stored') this.#reject(entry, outcome);
    }
  }

  /** From now on, what becomes of each sample is remembered. */
  track(): ValueMemory {
    this.memory.outcomes ??= new Map();
    return this.memory;
  }

  stored(count: number): void {
    const { memory } = this;
    const stored = this.samples.splice(0, count);
    if (count > 0 && stored[count - 1].ms >= (memory.last?.ms ?? 0)) memory.last = stored[count - 1];
    if (memory.outcomes) for (const { ms } of stored) memory.outcomes.set(ms, 'stored');
  }

  refused(count: number, objection: Objection): void {
    for (const entry of this.samples.splice(0, count)) {
      this.memory.outcomes?.set(entry.ms, objection);
      this.#reject(entry, objection);
    }
  }

  #reject(entry: Entry, { cause, message }: Objection): void {
    this.refusals.add(entry, cause === 'out of order' ? `${message} ${MAYBE_STORED}` : message);
  }
}

const LATE_INCREMENT =
  'These increments are earlier than the running total that the receiver has, which may hold them already';

/** Increments, as the running total after each millisecond that has any. A new counter starts with a 0. */
export class Increments implements Outgoing {
  samples: Sample[] = [];
  readonly #entries: Entry[];
  readonly #before: Total | undefined;
  readonly #total: number;
  #isMoved = false;

  constructor(
    readonly labels: Buffer,
    entries: Entry[],
    private readonly writer: WriterTotals,
    private readonly refusals: Refusals,
  ) {
    const before = writer.totals.get(labels.toString('latin1'));
    const lastNs = before?.lastNs ?? -1n;
    // A writer's times differ, so a batch that holds the last one that was counted is being sent again up to there.
    const repeated = entries.findLastIndex(({ ns }) => ns === lastNs);
    for (const entry of entries.slice(repeated + 1)) if (entry.ns < lastNs) refusals.add(entry, LATE_INCREMENT);
    const fresh = entries.filter(({ ns }) => ns > lastNs).sort(byTime);
    this.#entries = fresh.filter((entry, i) => !isReplaced(entry, fresh[i + 1]));
    this.#before = before;

    let total = before?.total ?? 0;
    if (!before && fresh.length > 0) this.samples.push({ ms: Math.max(0, fresh[0].ms - 1), value: 0 });
    const leastMs = (before?.lastMs ?? this.samples[0]?.ms ?? 0) + 1;
    for (const entry of this.#entries) {
      const ms = Math.max(entry.ms, leastMs);
      total += entry.value as number;
      if (this.samples.at(-1)?.ms === ms) this.samples.pop();
      this.samples.push({ ms, value: total });
    }
    this.#total = total;
  }

  stored(count: number): void {
    const last = this.samples.splice(0, count).at(-1);
    if (!last || this.samples.length > 0) return;
    const total = {
      labels: this.labels,
      total: this.#total,
      lastNs: (this.#entries.at(-1) as Entry).ns,
      lastMs: last.ms,
    };
    this.writer.totals.set(this.labels.toString('latin1'), total);
  }

  /** A later total holds the earlier ones, so increments whose time the receiver refuses are counted now instead. */
  refused(_count: number, { cause, message }: Objection): void {
    const ms = Math.max(Date.now(), (this.#before?.lastMs ?? 0) + 2);
    // Out of order means that the receiver has the series, and then a 0 would pass for a restart.
    const zero = this.#before || cause === 'out of order' ? [] : [{ ms: ms - 1, value: 0 }];
    const isLost = this.#isMoved || cause === 'other';
    if (isLost) for (const entry of this.#entries) this.refusals.add(entry, message);
    this.samples = isLost ? [] : [...zero, { ms, value: this.#total }];
    this.#isMoved = true;
  }
}

/** A later point of one source for the very same time replaces the earlier everywhere, so that is no loss. */
function isReplaced(entry: Entry, next: Entry | undefined): boolean {
  return next?.ns === entry.ns && next.address === entry.address;
}

function byTime(a: Entry, b: Entry): number {
  return a.ms - b.ms || Number(a.ns - b.ns);
}
