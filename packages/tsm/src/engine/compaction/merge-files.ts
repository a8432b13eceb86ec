import { blockCount } from '@marquise/codec';
import { concat, type Keep } from '@marquise/columns';
import type { Column, TimeRange } from '@marquise/types';
import type { Pacer } from '@marquise/types/internal';
import type { BinaryKey } from '../../format/keys.js';
import { ALL_TIME, contains } from '../../format/time-ranges.js';
import { decodeEntry, POINTS_PER_BLOCK } from '../../format/tsm-layout.js';
import { BlockRun, type DataFile, liveBlocks } from '../files/data-file.js';
import { walkKeys } from '../files/key-walk.js';
import type { Output } from '../files/output.js';
import { compare, cutIntoBlocks, Merge } from '../merge.js';

export interface MergeOptions {
  readonly keep: Keep;
  /** Leaves a short block before a full one, rather than encode all that follows again. */
  readonly isFast: boolean;
  readonly pacer: Pacer;
  readonly signal?: AbortSignal;
  /** All time by default. */
  readonly range?: TimeRange;
}

/** Writes all that the files hold, key by key, without what is deleted or overridden. */
export async function mergeFiles(inputs: readonly DataFile[], output: Output, options: MergeOptions): Promise<void> {
  const { range = ALL_TIME } = options;
  const readers = inputs.map((file) => file.reader.sequential());
  for (const [key, places] of walkKeys(inputs)) {
    const sortedRuns: BlockRun[] = [];
    const paths: string[] = [];
    for (const { fileIndex, position } of places) {
      const { reader, tombstones } = inputs[fileIndex];
      for (const entry of liveBlocks(reader.index.blocksAt(position), tombstones, range)) {
        sortedRuns.push(new BlockRun(entry, sortedRuns.length, readers[fileIndex], tombstones));
        paths.push(reader.path);
      }
    }
    const builder = new BlockBuilder(key, output);
    for (const group of overlapGroupsOf(sortedRuns)) {
      const [first] = group;
      if (group.length === 1 && contains(range, first) && !first.tombstones.touches(key, first)) {
        await passBlock(first, paths[first.rank], builder, options.isFast, sortedRuns.length === 1);
      } else {
        const merge = new Merge(group, options.keep, range);
        for (let piece = await merge.next(); piece; piece = await merge.next()) {
          await builder.add(piece);
          if (options.pacer.isDue) await options.pacer.pause();
          options.signal?.throwIfAborted();
        }
      }
      if (options.pacer.isDue) await options.pacer.pause();
      options.signal?.throwIfAborted();
    }
    await builder.flush();
    if (sortedRuns.length === 0 && options.pacer.isDue) await options.pacer.pause();
  }
}

/** A block that nothing overlaps is copied as it is, unless joining it with its neighbours saves space. */
async function passBlock(
  sortedRun: BlockRun,
  path: string,
  builder: BlockBuilder,
  isFast: boolean,
  isAlone: boolean,
): Promise<void> {
  const { blocks, entry } = sortedRun;
  const block = await blocks.readBlock(entry);
  const canCopy = isAlone || ((isFast || builder.isEmpty) && blockCount(block) >= POINTS_PER_BLOCK);
  if (canCopy) await builder.copy(block, sortedRun);
  else await builder.add(decodeEntry(block, entry, path));
}

/** Groups of blocks that overlap one another, in time order. Most groups are one block. */
function overlapGroupsOf(sortedRuns: BlockRun[]): BlockRun[][] {
  const groups: BlockRun[][] = [];
  let end: bigint | undefined;
  for (const sortedRun of sortedRuns.toSorted((a, b) => compare(a.from, b.from))) {
    if (end !== undefined && sortedRun.from <= end) groups[groups.length - 1].push(sortedRun);
    else groups.push([sortedRun]);
    if (end === undefined || sortedRun.to > end) end = sortedRun.to;
  }
  return groups;
}

/** Gathers one key's points, and writes them in full blocks. */
class BlockBuilder {
  #parts: Column[] = [];
  #pointCount = 0;

  constructor(
    private readonly key: BinaryKey,
    private readonly output: Output,
  ) {}

  get isEmpty(): boolean {
    return this.#pointCount === 0;
  }

  async add(column: Column): Promise<void> {
    this.#parts.push(column);
    this.#pointCount += column.times.length;
    // Strings can fill a block by their size.
    if (this.#pointCount < POINTS_PER_BLOCK && column.type !== 'string') return;
    const blocks = cutIntoBlocks(concat(this.#parts));
    this.#parts = blocks[blocks.length - 1].times.length < POINTS_PER_BLOCK ? blocks.splice(-1) : [];
    this.#pointCount = this.#parts[0]?.times.length ?? 0;
    for (const block of blocks) await this.output.write(this.key, block);
  }

  async copy(block: Uint8Array, sortedRun: BlockRun): Promise<void> {
    await this.flush();
    await this.output.copy(this.key, block, sortedRun);
  }

  async flush(): Promise<void> {
    if (this.isEmpty) return;
    const block = concat(this.#parts);
    this.#parts = [];
    this.#pointCount = 0;
    await this.output.write(this.key, block);
  }
}
