import { type AddressCursor, type Cursor, MergeCursor, Run, type ScanRequest, Span } from '@marquise/columns/internal';
import type { Origin } from '@marquise/types';
import { addressOfHalves } from '@marquise/types/internal';
import { coversAddress, type Damage, errorOf } from '../files/damage.js';
import type { Keep } from '../store.js';
import { MemoryCursors } from './memory-cursors.js';
import type { EraTable, Memtable } from './memtable.js';
import type { Shard } from './shard.js';
import { ShardsCursor } from './shard-cursor.js';
import { overlaps } from './windows.js';

/** Where a store's points are. Each list is replaced, and never changed. */
export interface Contents {
  readonly keep: Keep;
  /** In time order. */
  readonly shards: readonly Shard[];
  /** From the earliest written to the latest, which takes the writes. */
  readonly memtables: readonly Memtable[];
  checkOpen(): void;
}

/** What one query reads of a store. It follows the store's changes, at the cost of a few comparisons. */
export class Plan {
  readonly span: Span;
  shards: readonly Shard[] = [];
  tables: readonly EraTable[] = [];
  /** Of what has been quarantined, the losses in the query's range. */
  readonly losses: readonly Damage[];
  readonly #errors = new WeakMap<Damage, Error>();
  #allShards: readonly Shard[] | undefined;
  #memtables: readonly Memtable[] | undefined;
  #tableCount = 0;

  constructor(
    readonly contents: Contents,
    readonly origin: Origin,
    readonly request: ScanRequest,
    quarantined: readonly Damage[],
  ) {
    this.span = new Span(request.range);
    this.losses = quarantined.filter(
      ({ lost, origin: hit = origin, range = request.range }) =>
        lost === 'points' && hit === origin && overlaps(range, request.range),
    );
  }

  readonly onLoss = (damage: Damage): void => {
    if (!this.#errors.has(damage)) this.#errors.set(damage, errorOf(damage));
    this.request.onLoss(this.#errors.get(damage) as Error);
  };

  update(): void {
    const { shards, memtables } = this.contents;
    const { tableCount } = memtables[memtables.length - 1];
    if (shards === this.#allShards && memtables === this.#memtables && tableCount === this.#tableCount) return;
    [this.#allShards, this.#memtables, this.#tableCount] = [shards, memtables, tableCount];
    const { range, descending } = this.request;
    const wanted = shards.filter(({ window }) => overlaps(window, range));
    this.shards = descending ? wanted.reverse() : wanted;
    this.tables = memtables
      .flatMap(({ origins }) => [...(origins.get(this.origin)?.values() ?? [])])
      .filter(({ era }) => era >= this.span.fromEra && era <= this.span.toEra);
  }
}

/**
 * The points of one address in files and in memory. What is in memory is taken at the first `next`, and the files
 * only gain points afterwards, so a flush in between loses nothing.
 */
export class StoreCursor implements AddressCursor {
  run = new Run();
  readonly #files: ShardsCursor;
  readonly #memory = new MemoryCursors();
  readonly #merged: MergeCursor;
  #cursor: Cursor | undefined;
  #low = 0;
  #high = 0;

  constructor(private readonly plan: Plan) {
    const { contents, origin, span, request, onLoss } = plan;
    this.#files = new ShardsCursor(origin, span, { descending: request.descending, onLoss }, contents.keep);
    this.#merged = new MergeCursor(contents.keep, request.descending);
  }

  open(low: number, high: number): void {
    this.#low = low;
    this.#high = high;
    this.#cursor = undefined;
  }

  next(): boolean {
    this.plan.contents.checkOpen();
    this.#cursor ??= this.#start();
    const hasMore = this.#cursor.next() as boolean;
    this.run = this.#cursor.run;
    return hasMore;
  }

  close(): void {}

  #start(): Cursor {
    const { plan } = this;
    const [low, high, memory] = [this.#low, this.#high, this.#memory];
    for (const loss of plan.losses) if (coversAddress(loss, addressOfHalves(low, high))) plan.onLoss(loss);
    plan.update();
    this.#files.open(plan.shards, low, high);
    memory.clear();
    for (const table of plan.tables) {
      const slot = table.addresses.find(low, high);
      if (slot >= 0) memory.add(table, slot, plan.span.lowIn(table.era), plan.span.highIn(table.era));
    }
    if (memory.count === 0) return this.#files;
    this.#merged.clear();
    if (this.#files.next()) this.#merged.add(this.#files);
    for (let i = 0; i < memory.count; i++) this.#merged.add(memory.cursors[i]);
    return this.#merged;
  }
}
