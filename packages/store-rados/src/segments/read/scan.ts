// An origin in a pool, as the read path sees it.
import {
  type AddressCursor,
  type Cursor,
  MergeCursor,
  Run,
  type Scan,
  type ScanRequest,
} from '@marquise/columns/internal';
import { type Damage, errorOf, MemoryCursors, type Memtable } from '@marquise/vault/internal';
import { type Loss, pointShards } from '../format/manifest.js';
import { Reading } from './reading.js';
import type { Replica } from './replica.js';
import { SegmentsCursor } from './segments-cursor.js';

export function damageOf({ name, ...rest }: Loss): Damage {
  return { path: name, ...rest };
}

/** A query sees all that any server had acknowledged when it asked for its series, or else for its first point. */
export function scanOfReplica({ head, series, logged, cache }: Replica): Scan {
  let isFresh = false;
  const planFor = async (request: ScanRequest): Promise<Plan> => {
    if (!isFresh) await head.refresh();
    const { manifest, memtable, losses } = await logged.view();
    for (const loss of losses) if (loss.lost === 'points') request.onLoss(errorOf(damageOf(loss)));
    return { memtable, reading: new Reading(head, cache, pointShards(manifest), request, pointShards) };
  };
  return {
    async table(_, onLoss) {
      await head.refresh();
      isFresh = true;
      await series.catchUp();
      for (const loss of series.losses) onLoss(errorOf(damageOf(loss)));
      return series.table;
    },
    cursors(request) {
      let plan: Promise<Plan> | undefined;
      return () =>
        new OriginCursor(() => (plan ??= planFor(request)), new MergeCursor(head.context.keep, request.descending));
    },
  };
}

interface Plan {
  readonly reading: Reading;
  readonly memtable: Memtable;
}

/** The points of one address in segments and in logs. */
class OriginCursor implements AddressCursor {
  run = new Run();
  readonly #memory = new MemoryCursors();
  #plan: (Plan & { readonly segments: SegmentsCursor }) | undefined;
  #cursor: Cursor | undefined;
  #low = 0;
  #high = 0;

  constructor(
    private readonly planned: () => Promise<Plan>,
    private readonly merged: MergeCursor,
  ) {}

  open(low: number, high: number): void {
    this.#low = low;
    this.#high = high;
    this.#cursor = undefined;
  }

  next(): boolean | Promise<boolean> {
    const hasMore = this.#cursor ? this.#cursor.next() : this.#start();
    return typeof hasMore === 'boolean' ? this.#show(hasMore) : hasMore.then(this.#show);
  }

  close(): void {}

  readonly #show = (hasMore: boolean): boolean => {
    this.run = (this.#cursor as Cursor).run;
    return hasMore;
  };

  #start(): boolean | Promise<boolean> {
    if (!this.#plan) return this.#prepare().then(() => this.#start());
    const { reading, memtable, segments } = this.#plan;
    const { span, head } = reading;
    segments.open(this.#low, this.#high);
    this.#memory.clear();
    for (const table of memtable.origins.get(head.origin)?.values() ?? []) {
      const slot = table.addresses.find(this.#low, this.#high);
      if (slot >= 0) this.#memory.add(table, slot, span.lowIn(table.era), span.highIn(table.era));
    }
    this.#cursor = this.#memory.count === 0 ? segments : this.merged;
    const hasStored = segments.next();
    if (this.#cursor === segments) return hasStored;
    return typeof hasStored === 'boolean'
      ? this.#merge(hasStored && segments)
      : hasStored.then((has) => this.#merge(has && segments));
  }

  #merge(stored: Cursor | false): boolean | Promise<boolean> {
    const { merged } = this;
    merged.clear();
    if (stored) merged.add(stored);
    for (let i = 0; i < this.#memory.count; i++) merged.add(this.#memory.cursors[i]);
    return merged.next();
  }

  async #prepare(): Promise<void> {
    const plan = await this.planned();
    this.#plan = { ...plan, segments: new SegmentsCursor(plan.reading, plan.reading.head.context.keep) };
  }
}
