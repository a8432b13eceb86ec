import { totalmem } from 'node:os';

const LEAST_BYTES = 128 * 1024 * 1024;
/**
 * A snapshot, at half the budget, makes a block for each series, and a block costs as much as dozens of points.
 * With a fixed budget a million series got one point to a block, at thirty times the usual cost.
 */
const BYTES_PER_SERIES = 1536;
const MAX_SHARE_OF_MEMORY = 1 / 8;

/** The memory for points that are not in files yet, over all shards. */
export class CacheBudget {
  /** What `bytes` can grow to. */
  readonly maxBytes: number;
  readonly leastBytes: number;

  constructor(
    fixedBytes: number | undefined,
    private readonly countSeries: () => number,
  ) {
    const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
    this.leastBytes = fixedBytes ?? LEAST_BYTES;
    this.maxBytes = fixedBytes ?? Math.max(LEAST_BYTES, MAX_SHARE_OF_MEMORY * memoryBytes);
  }

  get bytes(): number {
    return Math.min(this.maxBytes, Math.max(this.leastBytes, BYTES_PER_SERIES * this.countSeries()));
  }
}
