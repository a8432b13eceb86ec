// What an origin consists of. A manifest names its immutable objects, and the entries after it name the writes that
// are still in logs, in the one order that every server agrees on.
import { type Window, windowOf } from '@marquise/vault/internal';
import { parseName } from './names.js';

/** The shard that keeps the dicts of expired series, each as text at time 0. */
export const EXPIRED = 'expired';

/** Bytes that never change, in objects of `stripeBytes` each. */
export interface Blob {
  readonly name: string;
  readonly sizeBytes: number;
  readonly stripeBytes: number;
}

/** A blob in the format of a folder's files of points. */
export interface SegmentInfo extends Blob {
  readonly indexBytes: number;
  /** Offsets in the era of its shard. */
  readonly minTime: number;
  readonly maxTime: number;
  readonly points: number;
  /** How many flushes it was merged from, and when the last of them was. */
  readonly flushes: number;
  readonly flushedMs: number;
  /** The tombstones that hide some of its points. */
  readonly deletes: readonly Blob[];
}

/** By the first and last week of a window, as in `3180-3180`, or `EXPIRED`. Each list has the oldest first. */
export type Shards = Readonly<Record<string, readonly SegmentInfo[]>>;

/** Series, or changes to them, up to the entry `seq`. */
export interface SeriesBlob extends Blob {
  readonly seq: number;
}

/** Damage to something that the manifest no longer lists. */
export interface Loss {
  readonly name: string;
  readonly offset: number;
  readonly problem: string;
  readonly lost: 'points' | 'tags';
}

export interface Manifest {
  /** Counts the manifests that the origin has had. */
  readonly revision: number;
  /** New objects carry the epoch in their names. One from before `floor` can no longer enter the head. */
  readonly epoch: number;
  readonly floor: number;
  readonly epochMs: number;
  /** The last entry that has been flushed. */
  readonly flushed: number;
  readonly shards: Shards;
  readonly snapshot?: SeriesBlob & { readonly count: number };
  /** The changes to series since the snapshot. */
  readonly deltas: readonly SeriesBlob[];
  readonly losses: readonly Loss[];
}

export type Piece = readonly [offset: number, length: number, checksum: number];

/** One commit: changes to series, a write body, or both. */
export interface Entry {
  readonly seq: number;
  readonly log: string;
  readonly series?: Piece;
  readonly points?: Piece;
}

export interface Contents {
  readonly manifest: Manifest;
  readonly entries: readonly Entry[];
}

export const EMPTY_MANIFEST: Manifest = {
  revision: 0,
  epoch: 0,
  floor: 0,
  epochMs: 0,
  flushed: 0,
  shards: {},
  deltas: [],
  losses: [],
};

export function keyOfWindow({ firstWeek, lastWeek }: Window): string {
  return `${firstWeek}-${lastWeek}`;
}

export function windowOfKey(key: string): Window {
  const [firstWeek, lastWeek] = key === EXPIRED ? [0, 0] : key.split('-').map(Number);
  return windowOf(firstWeek, lastWeek);
}

/** The shards of points, without that of expired series. */
export function pointShards({ shards }: Manifest): Shards {
  return Object.fromEntries(Object.entries(shards).filter(([key]) => key !== EXPIRED));
}

export function expiredShard({ shards }: Manifest): Shards {
  return { [EXPIRED]: shards[EXPIRED] ?? [] };
}

/** The manifest with other segments in some shards. */
export function withShards(manifest: Manifest, changed: Shards): Manifest {
  const shards = Object.entries({ ...manifest.shards, ...changed }).filter(([, segments]) => segments.length > 0);
  return { ...manifest, shards: Object.fromEntries(shards) };
}

export function lastSeqOf({ manifest, entries }: Contents): number {
  return manifest.flushed + entries.length;
}

export function loggedBytesOf({ entries }: Contents): number {
  return entries.reduce((sum, { series, points }) => sum + (series?.[1] ?? 0) + (points?.[1] ?? 0), 0);
}

/** Whether an object of this name may have been taken for an orphan, if the head does not have it yet. */
export function isFencedOff(name: string, { floor }: Manifest): boolean {
  return (parseName(name)?.epoch ?? 0) < floor;
}

export function stripesOf({ name, sizeBytes, stripeBytes }: Blob): string[] {
  return Array.from({ length: Math.ceil(sizeBytes / stripeBytes) }, (_, stripe) => `${name}.${stripe}`);
}

export function seriesBlobsOf({ snapshot, deltas }: Manifest): SeriesBlob[] {
  return snapshot ? [snapshot, ...deltas] : [...deltas];
}

/** The logs and blobs that readers use, by name. It does not list stripes, of which an origin may have millions. */
export function partsOf({ manifest, entries }: Contents): Map<string, Blob | undefined> {
  const segments = Object.values(manifest.shards).flat();
  const blobs = [...segments, ...segments.flatMap(({ deletes }) => deletes), ...seriesBlobsOf(manifest)];
  return new Map([
    ...entries.map(({ log }) => [log, undefined] as const),
    ...blobs.map((blob) => [blob.name, blob] as const),
  ]);
}

/** Those, and the damaged ones, which stay until their loss is accepted. */
export function keptPartsOf(contents: Contents): Map<string, Blob | undefined> {
  return new Map([...contents.manifest.losses.map(({ name }) => [name, undefined] as const), ...partsOf(contents)]);
}

/** The objects that the origin needed, and needs no more. */
export function objectsFreed(before: Contents, after: Contents): string[] {
  const kept = keptPartsOf(after);
  return [...keptPartsOf(before)].flatMap(([name, blob]) => (kept.has(name) ? [] : blob ? stripesOf(blob) : name));
}
