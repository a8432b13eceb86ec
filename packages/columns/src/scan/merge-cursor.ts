import type { Cursor } from './cursor.js';
import { PointBuffer, type Ties } from './point-buffer.js';
import { Run } from './run.js';

const MERGED_POINTS = 1024;
const MERGED_TEXT_BYTES = 256 * 1024;

/** A cursor that is being merged, with the part of its run that is not given out yet. */
interface Lane {
  cursor: Cursor;
  rank: number;
  start: number;
  end: number;
  /** The next point's era and offset, negated when going backwards, so that the least is always next. */
  era: number;
  time: number;
}

/**
 * Merges cursors by time, at a cost that grows with the logarithm of their number. A run that no other overlaps is
 * passed on as it is, so it may never be decoded.
 */
export class MergeCursor implements Cursor {
  run = new Run();
  /** With `keep all`, which cursor the run is from, counted in the order that they were added. */
  rank = 0;
  readonly #merged = this.run;
  readonly #points = new PointBuffer();
  readonly #lanes: Lane[] = [];
  readonly #heap: Lane[] = [];
  /** Lanes whose runs are used up. They move on at the next call, since their run may still be on show. */
  readonly #spent: Lane[] = [];
  #laneCount = 0;
  readonly #sign: number;
  /** Of points that all stay, those of one time come in the order of their cursors, or in the reverse going backwards. */
  readonly #rankSign: number;

  constructor(
    private readonly ties: Ties | 'keep all',
    descending: boolean,
  ) {
    this.#sign = descending ? -1 : 1;
    this.#rankSign = ties === 'keep all' ? this.#sign : 1;
  }

  clear(): void {
    this.#laneCount = 0;
    while (this.#heap.length > 0) this.#heap.pop();
    while (this.#spent.length > 0) this.#spent.pop();
  }

  /** Takes a cursor that is on its first run. What was written earlier must be added earlier. */
  add(cursor: Cursor): void {
    const rank = this.#laneCount++;
    this.#lanes[rank] ??= { cursor, rank, start: 0, end: 0, era: 0, time: 0.5 };
    this.#lanes[rank].cursor = cursor;
    this.#admit(this.#lanes[rank]);
  }

  next(): boolean | Promise<boolean> {
    for (let lane = this.#spent.pop(); lane; lane = this.#spent.pop()) {
      const hasMore = lane.cursor.next();
      if (typeof hasMore !== 'boolean') return this.#nextAfter(hasMore, lane);
      if (hasMore) this.#admit(lane);
    }
    const lane = this.#heap[0];
    if (!lane) return false;
    const rival = this.#runnerUp();
    const { run } = lane.cursor;
    const farTime = this.#sign * run.timeAt(this.#sign > 0 ? lane.end - 1 : lane.start);
    if (!rival || lane.era < rival.era || farTime < rival.time) this.#passOn(lane, lane.start, lane.end);
    else if (this.ties === 'keep all') this.#passUpTo(lane, rival);
    else this.#mergePoints(this.ties);
    return true;
  }

  async #nextAfter(hasMore: Promise<boolean>, lane: Lane): Promise<boolean> {
    if (await hasMore) this.#admit(lane);
    return this.next();
  }

  #passOn(lane: Lane, start: number, end: number): void {
    this.run = lane.cursor.run;
    this.run.start = start;
    this.run.end = end;
    this.rank = lane.rank;
    this.#consume(lane, end - start);
  }

  #passUpTo(lane: Lane, rival: Lane): void {
    const { run } = lane.cursor;
    const { start, end } = lane;
    if (this.#sign > 0) this.#passOn(lane, start, run.indexOf(rival.time, start + 1, end));
    else this.#passOn(lane, run.indexOf(1 - rival.time, start, end - 1), end);
  }

  /** Copies points one by one, until the buffer is full or some cursor must move on. */
  #mergePoints(ties: Ties): void {
    const sign = this.#sign;
    const { era, isText } = this.#heap[0].cursor.run;
    const points = this.#points.reserve(MERGED_POINTS);
    const first = sign > 0 ? 0 : MERGED_POINTS - 1;
    if (isText) points.texts = new Array(MERGED_POINTS);
    let at = first - sign;
    let lastTime = Number.NaN;
    for (let count = 0, textBytes = 0; this.#heap.length > 0; ) {
      const lane = this.#heap[0];
      if (lane.era !== sign * era) break;
      const from = lane.cursor.run.payloads();
      const index = sign > 0 ? lane.start : lane.end - 1;
      if (lane.time === lastTime) points.settleTie(at, from, index, isText, ties);
      else {
        if (count === MERGED_POINTS || textBytes >= MERGED_TEXT_BYTES || this.#spent.length > 0) break;
        count++;
        at += sign;
        lastTime = lane.time;
        points.times[at] = Math.abs(lastTime);
        points.take(at, from, index, isText);
        if (isText) textBytes += from.texts[index].length;
      }
      this.#consume(lane, 1);
    }
    this.run = this.#merged;
    this.run.showPoints(era, Math.min(first, at), Math.max(first, at) + 1, points, isText);
  }

  #admit(lane: Lane): void {
    const { run } = lane.cursor;
    lane.start = run.start;
    lane.end = run.end;
    lane.era = this.#sign * run.era;
    this.#aim(lane);
    const heap = this.#heap;
    let at = heap.push(lane) - 1;
    for (; at > 0 && this.#precedes(lane, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = lane;
  }

  /** Takes points off the lane at the top of the heap. */
  #consume(top: Lane, count: number): void {
    const heap = this.#heap;
    if (this.#sign > 0) top.start += count;
    else top.end -= count;
    let lane = top;
    if (top.start < top.end) this.#aim(top);
    else {
      this.#spent.push(top);
      lane = heap.pop() as Lane;
      if (heap.length === 0) return;
    }
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && this.#precedes(heap[child + 1], heap[child])) child++;
      if (!this.#precedes(heap[child], lane)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = lane;
  }

  #aim(lane: Lane): void {
    lane.time = this.#sign * lane.cursor.run.timeAt(this.#sign > 0 ? lane.start : lane.end - 1);
  }

  #runnerUp(): Lane | undefined {
    const heap = this.#heap;
    if (heap.length < 3) return heap.length === 2 ? heap[1] : undefined;
    return this.#precedes(heap[2], heap[1]) ? heap[2] : heap[1];
  }

  #precedes(a: Lane, b: Lane): boolean {
    if (a.era !== b.era) return a.era < b.era;
    return a.time !== b.time ? a.time < b.time : this.#rankSign * (a.rank - b.rank) < 0;
  }
}
