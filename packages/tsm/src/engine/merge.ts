// Merges one key's points from blocks that may overlap, a bounded piece at a time. Reads and compactions share it.
import { concat, deduplicate, include, type Keep, sizeOf, slice } from '@marquise/columns';
import type { Column, TimeRange } from '@marquise/types';
import { ALL_TIME } from '../format/time-ranges.js';
import { POINTS_PER_BLOCK } from '../format/tsm-layout.js';

/** A block of strings ends early once it has this much. */
const BLOCK_BYTES = 256 * 1024;
/** A piece stops growing at this size. It can pass it by one block for each file. */
const PIECE_BYTES = 128 * 1024;

/** Points in order of time: a block in a file, or a stretch of the cache. Its range spans its points. */
export interface SortedRun extends TimeRange {
  /** Higher for what was written later. */
  readonly rank: number;
  /** The points that are not deleted, in ascending order. */
  load(): Column | Promise<Column>;
}

interface Loaded {
  readonly rank: number;
  readonly column: Column;
}

/** A block that is in memory already. */
export function sortedRunOf(block: Column, rank: number): SortedRun {
  const { times } = block;
  return { from: times[0], to: times[times.length - 1], rank, load: () => block };
}

export class Merge {
  /** Not loaded yet. The next one is last. */
  readonly #waiting: SortedRun[];
  /** Loaded, and not given out yet. */
  #held: Loaded[] = [];

  constructor(
    sortedRuns: readonly SortedRun[],
    private readonly keep: Keep,
    private readonly range: TimeRange = ALL_TIME,
    private readonly descending = false,
  ) {
    this.#waiting = sortedRuns.toSorted((a, b) => (descending ? compare(a.to, b.to) : compare(b.from, a.from)));
  }

  /** The next piece, never empty, or undefined at the end. Each piece ascends, even when the pieces descend. */
  async next(): Promise<Column | undefined> {
    while (this.#waiting.length > 0) {
      for (let loadedBytes = 0; loadedBytes < PIECE_BYTES; ) {
        const sortedRun = this.#waiting.pop();
        if (!sortedRun) break;
        const column = include(await sortedRun.load(), this.range);
        if (column.times.length > 0) this.#held.push({ rank: sortedRun.rank, column });
        // A full block is piece enough, and then nothing is copied.
        if (column.times.length >= POINTS_PER_BLOCK) break;
        loadedBytes += sizeOf(column);
      }
      const complete = this.#takeComplete();
      if (complete.length === 1) return complete[0];
      if (complete.length > 0) return deduplicate(concat(complete), this.keep);
    }
    return undefined;
  }

  /** Takes the points that no waiting run can reach, earliest written first. */
  #takeComplete(): Column[] {
    const held = this.#held.sort((a, b) => a.rank - b.rank);
    const next = this.#waiting.at(-1);
    this.#held = [];
    if (!next) return held.map(({ column }) => column);

    const { from, to } = ALL_TIME;
    const complete = this.descending ? { from: next.to + 1n, to } : { from, to: next.from - 1n };
    const open = this.descending ? { from, to: next.to } : { from: next.from, to };
    for (const { rank, column } of held) {
      const rest = include(column, open);
      if (rest.times.length > 0) this.#held.push({ rank, column: rest });
    }
    return held.map(({ column }) => include(column, complete)).filter((column) => column.times.length > 0);
  }
}

/**
 * Cuts an ascending column into pieces of a block's size. All but the last are full.
 * `sizeAt` gives the size of each value, for strings or what stands for them.
 */
export function cutIntoBlocks<C extends Column>(column: C, sizeAt = stringSizesOf(column)): C[] {
  const { length } = column.times;
  const blocks: C[] = [];
  for (let start = 0, end = 0; start < length; start = end) {
    end = Math.min(length, start + POINTS_PER_BLOCK);
    if (sizeAt) end = endOfStrings(sizeAt, start, end);
    blocks.push(end - start === length ? column : (slice(column as Column, start, end) as C));
  }
  return blocks;
}

export function compare(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function stringSizesOf(column: Column): ((index: number) => number) | undefined {
  return column.type === 'string' ? (index): number => column.values[index].length : undefined;
}

function endOfStrings(sizeAt: (index: number) => number, start: number, limit: number): number {
  let end = start;
  for (let sizeBytes = 0; end < limit && sizeBytes < BLOCK_BYTES; end++) sizeBytes += sizeAt(end);
  return end;
}
