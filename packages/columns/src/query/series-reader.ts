import { type AddressCursor, type Cursor, OneRun, type Scan, type ScanRequest } from '../scan/cursor.js';
import { MergeCursor } from '../scan/merge-cursor.js';
import { PointBuffer } from '../scan/point-buffer.js';
import { COUNTER, FLOAT, Run } from '../scan/run.js';
import { IdList } from '../series/arrays.js';
import type { QueryContext } from './context.js';
import type { Selection } from './selection.js';
import { SourceCursor } from './source-cursor.js';

/** A writer with no more points than this is copied to a pile, which is cheaper than a cursor of its own. */
const FEW_POINTS = 256;
const PILE_POINTS = 4096;
/** A cursor with its decoded block. */
const CURSOR_BYTES = 32 * 1024;

/**
 * Puts one series after another back together from its sources: in time order, and at one time in the order of
 * `KINDS`. The counts of all writers at one time are added up.
 */
export class SeriesReader {
  /** After `next`: the points, and their kind. */
  run = new Run();
  kind = 0;
  /** The order in which series will be opened, if it is not that of the selection. */
  order: Uint32Array | undefined;
  readonly #newCursor: () => AddressCursor;
  readonly #cursors: SourceCursor[] = [];
  readonly #descending: boolean;
  readonly #writers: MergeCursor;
  readonly #kinds: MergeCursor;
  /** The kind of each cursor in `#kinds`. */
  readonly #laneKinds: number[] = [];
  #cursor: Cursor | undefined;
  #series = 0;
  #piledBytes = 0;

  constructor(
    scan: Scan,
    private readonly selection: Selection,
    request: ScanRequest,
    private readonly context: QueryContext,
  ) {
    this.#newCursor = scan.cursors({ ...request, expected: () => this.#addressesInOrder() });
    this.#descending = request.descending;
    this.#writers = new MergeCursor('add', request.descending);
    this.#kinds = new MergeCursor('keep all', request.descending);
  }

  open(series: number): void {
    const { starts, kinds } = this.selection;
    const source = starts[series];
    this.#series = series;
    this.kind = kinds[source];
    this.#cursor = starts[series + 1] === source + 1 ? this.#cursorOn(source, 0) : undefined;
  }

  /** Whether its floats are increments. They come first among its sources, so the first source tells. */
  isIncrements(series: number): boolean {
    return this.selection.table.isIncrements(this.selection.ids[series]);
  }

  next(): boolean | Promise<boolean> {
    const hasMore = this.#cursor ? this.#cursor.next() : this.#openMany();
    return typeof hasMore === 'boolean' ? this.#note(hasMore) : hasMore.then((has) => this.#note(has));
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#cursors.map((cursor) => cursor.close()));
  }

  #addressesInOrder(): Uint32Array {
    const { starts, addresses } = this.selection;
    if (!this.order) return addresses;
    const ordered = new IdList();
    for (const series of this.order)
      for (let at = 2 * starts[series]; at < 2 * starts[series + 1]; at++) ordered.push(addresses[at]);
    return ordered.ids;
  }

  #note(hasMore: boolean): boolean {
    if (!hasMore) return false;
    this.run = (this.#cursor as Cursor).run;
    if (this.#cursor === this.#kinds) this.kind = this.#laneKinds[this.#kinds.rank];
    return true;
  }

  #cursorOn(source: number, index: number): Cursor {
    if (index === this.#cursors.length) {
      this.context.hold(CURSOR_BYTES);
      this.#cursors.push(new SourceCursor(this.#newCursor(), this.#descending));
    }
    const { addresses, kinds } = this.selection;
    this.#cursors[index].open(addresses[2 * source] | 0, addresses[2 * source + 1] | 0, kinds[source] === FLOAT);
    return this.#cursors[index];
  }

  async #openMany(): Promise<boolean> {
    const { starts, kinds } = this.selection;
    const lanes: { cursor: Cursor; kind: number }[] = [];
    const piles = new Map<number, Pile>();
    this.context.hold(-this.#piledBytes);
    this.#piledBytes = 0;
    this.#writers.clear();
    for (let source = starts[this.#series], used = 0; source < starts[this.#series + 1]; source++) {
      const cursor = this.#cursorOn(source, used);
      const kind = kinds[source];
      let hasMore = await cursor.next();
      for (let piled = 0; kind === COUNTER && hasMore; hasMore = await cursor.next()) {
        piled += cursor.run.end - cursor.run.start;
        if (piled > FEW_POINTS) break;
        this.#pileUp(cursor.run, piles);
      }
      if (hasMore) used++;
      if (hasMore && kind === COUNTER) this.#writers.add(cursor);
      else if (hasMore) lanes.push({ cursor, kind });
      if (this.context.isDueAfter(FEW_POINTS)) await this.context.pause();
    }
    for (const [era, pile] of piles) this.#addPile(era, pile);
    if (await this.#writers.next()) lanes.push({ cursor: this.#writers, kind: COUNTER });

    this.#kinds.clear();
    for (const [rank, { cursor, kind }] of lanes.sort((a, b) => a.kind - b.kind).entries()) {
      this.#kinds.add(cursor);
      this.#laneKinds[rank] = kind;
    }
    this.#cursor = this.#kinds;
    return this.#kinds.next();
  }

  #pileUp(run: Run, piles: Map<number, Pile>): void {
    const { era, start, end } = run;
    const pile = piles.get(era) ?? { points: new PointBuffer(), count: 0 };
    const points = pile.points.reserve(pile.count + end - start);
    for (let i = start; i < end; i++) {
      points.times[pile.count] = run.timeAt(i);
      points.take(pile.count++, run.payloads(), i, false);
    }
    piles.set(era, pile);
    if (pile.count < PILE_POINTS) return;
    this.#addPile(era, pile);
    piles.delete(era);
  }

  #addPile(era: number, { points, count }: Pile): void {
    this.#piledBytes += 2 * points.times.byteLength;
    this.context.hold(2 * points.times.byteLength);
    this.#writers.add(new OneRun().show(era, points.sort(count, false, 'add'), points, false));
  }
}

/** The points of several writers in one era, in no order. */
interface Pile {
  readonly points: PointBuffer;
  count: number;
}
