import type { Batch, Source } from '@marquise/types';

/** The sequence number of all points that an earlier client left in the spool. Ours count from 1, so these go first. */
export const INHERITED = 0;

/** The points of a few milliseconds. */
export interface Chunk {
  /** A Vaultaire write body. */
  readonly body: Uint8Array;
  /** The source of each address in the body. */
  readonly sources: readonly Source[];
  readonly points: number;
  /** The wall clock when its first point was told. */
  readonly toldMs: number;
  /** The memory of sources that are new with this chunk. */
  readonly sourceBytes: number;
}

export function chunkOf({ body, sources, size }: Batch, toldMs: number): Chunk {
  const sourceBytes = sources.reduce((sum, source) => sum + source.dictText.length, 0);
  return { body, sources, points: size, toldMs, sourceBytes };
}

/** Points that are not to be sent, and why. */
export interface Rejection {
  readonly batch: Batch;
  readonly reason: string;
}

/** The oldest points of a queue, taken out for delivery. */
export interface Parcel {
  readonly batch: Batch;
  /** Points beside the batch, which can only be rejected. */
  readonly unfit?: Rejection;
  /** The sequence number of its first chunk, or `INHERITED`. */
  readonly sequence: number;
  readonly toldMs: number;
  /**
   * Where else its points are. `evicted` means that their segment has been dropped to make room, and `removed` that
   * someone else has cut or removed it.
   */
  home: 'spool' | 'memory' | 'evicted' | 'removed';
  /** Every point in it is delivered, rejected or dropped, so its queue can forget them. */
  acknowledge(): void;
}
