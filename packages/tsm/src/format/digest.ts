// A digest lists the blocks of a shard's TSM files, so that two copies can be compared without their data.
// It is a snappy stream (snappy-frames.ts) of the following. Integers are big-endian.
//
//   manifest   | length u32 | JSON |
//   each key   | key length u16 | key | block count u32 | blocks ... |
//   block      | first time i64 | last time i64 | CRC u32 | point count u16 |
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { blockCount } from '@marquise/codec';
import type { TimeRange } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type Disk, nodeDisk } from '@marquise/wal';
import { DamagedFileError } from '../errors.js';
import { DIGEST_FILE_NAME, parseTsmFileName, TEMPORARY_SUFFIX, tombstonePathOf } from './file-name.js';
import { type BinaryKey, bytesToText, toBinaryKey } from './keys.js';
import { frame, unframe } from './snappy-frames.js';
import { ChunkReader, readChunks, writeChunks } from './streams.js';
import { ALL_TIME, overlaps } from './time-ranges.js';
import type { Tombstones } from './tombstones.js';
import type { TsmReader } from './tsm-reader.js';

const BLOCK_BYTES = 22;
const MAX_POINT_COUNT = 0xffff;

export interface DigestManifest {
  readonly dir: string;
  /** Sorted. Each name includes the directory. */
  readonly entries: readonly { readonly filename: string; readonly size: number }[];
}

export interface DigestBlock extends TimeRange {
  readonly crc: number;
  readonly pointCount: number;
}

export interface DigestKey {
  readonly key: string;
  readonly blocks: DigestBlock[];
}

export interface Digest {
  readonly manifest: DigestManifest;
  /** Reads the file anew, and gives each key once, in ascending order. */
  keys(): AsyncGenerator<DigestKey>;
}

/** All ends are included. */
export interface DigestOptions {
  readonly fromKey?: string;
  readonly toKey?: string;
  /** Only blocks that reach into it are listed, so a key may have none. */
  readonly range?: TimeRange;
}

export interface DigestInput {
  readonly reader: TsmReader;
  readonly tombstones: Tombstones;
}

/** Durably writes the digest of open files of one directory, and returns its path. */
export async function writeDigest(
  disk: Disk,
  directory: string,
  files: readonly DigestInput[],
  options: DigestOptions & { path?: string } = {},
): Promise<string> {
  const { path = join(directory, DIGEST_FILE_NAME) } = options;
  await disk.remove(path + TEMPORARY_SUFFIX);
  await writeChunks(disk, path + TEMPORARY_SUFFIX, frame(encodePlain(directory, files, options)));
  disk.rename(path + TEMPORARY_SUFFIX, path);
  await disk.syncDirectory(dirname(path));
  return path;
}

export async function readDigest(path: string, { disk = nodeDisk }: { disk?: Disk } = {}): Promise<Digest> {
  const input = new ChunkReader(unframe(readChunks(disk, path), path));
  try {
    const manifest = decodeManifest(await takeManifest(input, path), path);
    return { manifest, keys: () => readKeys(disk, path) };
  } finally {
    await input.close();
  }
}

/** Whether the directory's stored digest lists exactly its TSM files, and is no older than they or their deletes. */
export async function isDigestFresh(disk: Disk, directory: string): Promise<boolean> {
  const path = join(directory, DIGEST_FILE_NAME);
  const writtenMs = disk.stat(path)?.modifiedMs;
  if (writtenMs === undefined) return false;
  const paths = disk.list(directory).flatMap((name) => (parseTsmFileName(name) ? join(directory, name) : []));
  const isNewer = (other: string): boolean => (disk.stat(other)?.modifiedMs ?? 0) > writtenMs;
  if (paths.some(isNewer) || paths.map(tombstonePathOf).some(isNewer)) return false;
  try {
    const { dir, entries } = (await readDigest(path, { disk })).manifest;
    return (
      dir === directory &&
      entries.length === paths.length &&
      entries.every(({ filename, size }, i) => filename === paths[i] && size === disk.stat(filename)?.sizeBytes)
    );
  } catch (error) {
    if (codeOf(error) === 'DAMAGED_FILE' || codeOf(error) === 'ENOENT') return false;
    throw error;
  }
}

async function* encodePlain(
  dir: string,
  files: readonly DigestInput[],
  options: DigestOptions,
): AsyncGenerator<Buffer> {
  const entries = files.map(({ reader }) => ({ filename: reader.path, size: reader.sizeBytes }));
  entries.sort((a, b) => (a.filename < b.filename ? -1 : 1));
  const json = Buffer.from(JSON.stringify({ dir, entries }));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(json.length);
  yield Buffer.concat([length, json]);

  const { fromKey = '', toKey, range = ALL_TIME } = options;
  const lastKey = toKey === undefined ? undefined : toBinaryKey(toKey);
  const cursors = files.map(({ reader, tombstones }) => {
    const { index } = reader;
    return { index, tombstones, source: reader.sequential(), position: index.seek(toBinaryKey(fromKey)) };
  });
  for (;;) {
    const heads = cursors.map(({ index, position }) => (position < index.keyCount ? index.keyAt(position) : undefined));
    const key = heads.reduce((a, b) => (a === undefined || (b !== undefined && b < a) ? b : a), undefined);
    if (key === undefined || (lastKey !== undefined && key > lastKey)) return;
    let blocks: DigestBlock[] | undefined;
    for (const cursor of cursors.filter((_, i) => heads[i] === key)) {
      const position = cursor.position++;
      if (cursor.tombstones.covers(key, cursor.index.timeRangeAt(position))) continue;
      blocks ??= [];
      for (const entry of cursor.index.blocksAt(position)) {
        if (!overlaps(entry, range)) continue;
        const block = await cursor.source.readBlock(entry);
        blocks.push({ from: entry.from, to: entry.to, crc: crc32(block), pointCount: blockCount(block) });
      }
    }
    if (blocks) yield encodeKey(key, distinct(blocks));
  }
}

function distinct(blocks: DigestBlock[]): DigestBlock[] {
  if (blocks.length < 2) return blocks;
  const byContent = new Map(blocks.map((block) => [`${block.from} ${block.to} ${block.crc}`, block]));
  return [...byContent.values()].sort((a, b) => Number(a.from - b.from));
}

function encodeKey(key: BinaryKey, blocks: readonly DigestBlock[]): Buffer {
  const bytes = Buffer.allocUnsafe(6 + key.length + blocks.length * BLOCK_BYTES);
  bytes.writeUInt16BE(key.length);
  bytes.write(key, 2, 'latin1');
  let at = bytes.writeUInt32BE(blocks.length, 2 + key.length);
  for (const { from, to, crc, pointCount } of blocks) {
    at = bytes.writeBigInt64BE(from, at);
    at = bytes.writeBigInt64BE(to, at);
    at = bytes.writeUInt32BE(crc, at);
    at = bytes.writeUInt16BE(Math.min(pointCount, MAX_POINT_COUNT), at);
  }
  return bytes;
}

async function* readKeys(disk: Disk, path: string): AsyncGenerator<DigestKey> {
  const input = new ChunkReader(unframe(readChunks(disk, path), path));
  try {
    await takeManifest(input, path);
    let held: DigestKey | undefined;
    for (let head = await input.take(2); head.length > 0; head = await input.take(2)) {
      if (head.length < 2) throw cutShort(path);
      const key = bytesToText(await takeAll(input, head.readUInt16BE(), path));
      const count = (await takeAll(input, 4, path)).readUInt32BE();
      const blocks = decodeBlocks(await takeAll(input, count * BLOCK_BYTES, path));
      // InfluxDB sometimes writes a key twice in a row.
      if (held && held.key !== key) yield held;
      held = { key, blocks: held?.key === key ? distinct(held.blocks.concat(blocks)) : blocks };
    }
    if (held) yield held;
  } finally {
    await input.close();
  }
}

function decodeBlocks(bytes: Buffer): DigestBlock[] {
  return Array.from({ length: bytes.length / BLOCK_BYTES }, (_, i) => ({
    from: bytes.readBigInt64BE(i * BLOCK_BYTES),
    to: bytes.readBigInt64BE(i * BLOCK_BYTES + 8),
    crc: bytes.readUInt32BE(i * BLOCK_BYTES + 16),
    pointCount: bytes.readUInt16BE(i * BLOCK_BYTES + 20),
  }));
}

async function takeManifest(input: ChunkReader, path: string): Promise<Buffer> {
  return takeAll(input, (await takeAll(input, 4, path)).readUInt32BE(), path);
}

function decodeManifest(json: Buffer, path: string): DigestManifest {
  try {
    const { dir, entries } = JSON.parse(json.toString()) as DigestManifest;
    // Go writes an empty list as null.
    const listed = (entries ?? []).map(({ filename, size }) => ({ filename, size }));
    const isWhole = listed.every(({ filename, size }) => typeof filename === 'string' && typeof size === 'number');
    if (typeof dir === 'string' && isWhole) return { dir, entries: listed };
  } catch {
    // Reported below, like JSON of the wrong shape.
  }
  throw new DamagedFileError(path, 0, 'its manifest is malformed');
}

async function takeAll(input: ChunkReader, sizeBytes: number, path: string): Promise<Buffer> {
  const bytes = await input.take(sizeBytes);
  if (bytes.length < sizeBytes) throw cutShort(path);
  return bytes;
}

function cutShort(path: string): DamagedFileError {
  return new DamagedFileError(path, 0, 'its content ends inside a record');
}
