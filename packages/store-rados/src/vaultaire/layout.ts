// The names of Vaultaire's objects, and which of them holds a point. docs/formats/rados.md has the whole layout.
import { isOrigin, type Origin } from '@marquise/types';

/** Each kind of point has its own day map and latest marker. */
export type PointKind = 'simple' | 'extended';
export const POINT_KINDS: readonly PointKind[] = ['simple', 'extended'];

export const WORD_BYTES = 8;
/** Keeps `bucketOf` exact. */
export const MAX_BUCKETS = 2 ** 20;

/** Holds the points after `start`, up to and including the start of the next. */
export interface Epoch {
  readonly start: bigint;
  readonly buckets: number;
}

/** The two objects of a bucket in an epoch. */
export interface BucketObjects {
  /** Simple points, and pointers to extended ones. */
  readonly records: string;
  /** The payloads of extended points. */
  readonly blobs: string;
}

/** The contents store of an origin is laid out like the extended points of another. */
export type Space = Origin | `${Origin}_INTERNAL`;

export const contentsOf = (origin: Origin): Space => `${origin}_INTERNAL`;
export const dayMapName = (origin: Origin, kind: PointKind): string => `02_${origin}_${kind}_days`;
export const latestName = (origin: Origin, kind: PointKind): string => `02_${origin}_${kind}_latest`;
export const writeLockName = (space: Space): string => `02_${space}_write_lock`;

export function bucketObjects(space: Space, bucket: number | bigint, epochStart: bigint): BucketObjects {
  const stem = `02_${space}_${String(bucket).padStart(20, '0')}_${String(epochStart).padStart(20, '0')}`;
  return { records: `${stem}_simple`, blobs: `${stem}_extended` };
}

/** The origin that an object belongs to, if it is one of Vaultaire's. */
export function originOfObject(name: string): Origin | undefined {
  const [version, origin = '', rest] = name.split('_');
  return version === '02' && rest !== undefined && isOrigin(origin) ? origin : undefined;
}

/** `calculateBucketNumber` for the halves of an address, which makes no BigInt. */
export function bucketOf(buckets: number, addressLow: number, addressHigh: number): number {
  return (((addressHigh >>> 0) % buckets) * (2 ** 32 % buckets) + ((addressLow & ~1) >>> 0)) % buckets;
}

/** The buckets that can hold anything. Addresses are even when they are placed, so an even count leaves half empty. */
export function usedBuckets(buckets: number): number[] {
  const step = buckets % 2 === 0 ? 2 : 1;
  return Array.from({ length: buckets / step }, (_, index) => index * step);
}

/** The index of the last epoch that starts strictly before a time. Time 0 belongs to the first. */
export function epochIndexOf(epochs: readonly Epoch[], time: bigint): number {
  let low = 0;
  for (let high = epochs.length - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (epochs[middle].start < time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Little-endian words, end to end. */
export function packWords(words: readonly bigint[]): Uint8Array {
  const bytes = Buffer.alloc(words.length * WORD_BYTES);
  for (const [index, word] of words.entries()) bytes.writeBigUInt64LE(word, index * WORD_BYTES);
  return bytes;
}
