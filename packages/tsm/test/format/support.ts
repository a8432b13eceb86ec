import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fromPoints } from '@marquise/columns';
import type { Column } from '@marquise/types';
import type { Disk } from '@marquise/wal';
import { SimulatedDisk, seededRandom } from '@marquise/wal/testing';
import { onTestFinished } from 'vitest';

export const FIXTURE = fileURLToPath(new URL('../fixtures/influx', import.meta.url));
export const FIXTURE_SHARD = join(FIXTURE, 'data', 'fixture', 'autogen', '1');

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'marquise-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A disk in memory with an empty folder `/s`. */
export function memoryDisk(): Disk {
  const disk = new SimulatedDisk({ seed: 1 }).mount();
  disk.makeDirectory('/s');
  return disk;
}

export function put(disk: Disk, path: string, bytes: Uint8Array): void {
  disk.makeDirectory(dirname(path));
  disk.removeSync(path);
  const file = disk.open(path, 'create');
  file.writeSync(bytes, 0);
  file.close();
}

export function get(disk: Disk, path: string): Buffer {
  const file = disk.open(path, 'read');
  const bytes = Buffer.alloc(file.size());
  file.readSync(bytes, 0);
  file.close();
  return bytes;
}

/** Integers at the times `from` to `to`, each its time plus `offset`. */
export function integers(from: number, to: number, offset = 0): Column {
  const times = Array.from({ length: to - from + 1 }, (_, i) => from + i);
  return fromPoints(
    'integer',
    times.map((time) => ({ time: BigInt(time), value: time + offset })),
  );
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export function flipped(bytes: Uint8Array, offset: number, mask = 0xff): Buffer {
  const copy = Buffer.from(bytes);
  copy[offset] ^= mask;
  return copy;
}

/** Damaged copies, never equal to the original, each with the words that replay it. */
export function* mutations(bytes: Buffer, defaultRuns: number): Generator<[damaged: Buffer, replay: string]> {
  const { MARQUISE_RUNS, MARQUISE_SEED } = process.env;
  const seeds = MARQUISE_SEED ? [Number(MARQUISE_SEED)] : Array(Number(MARQUISE_RUNS ?? defaultRuns)).keys();
  for (const seed of seeds) {
    const random = seededRandom(seed);
    const below = (limit: number): number => Math.floor(random() * limit);
    let copy = Buffer.from(bytes);
    for (let left = 1 + below(3); left > 0 && copy.length > 0; left--) {
      const at = below(copy.length);
      const end = Math.min(copy.length, at + 1 + below(40));
      const kind = below(6);
      if (kind === 0) copy = copy.subarray(0, at);
      else if (kind === 1) copy.fill(below(2) * 0xff, at, end);
      else if (kind === 2) copy = Buffer.concat([copy.subarray(0, at), copy.subarray(end)]);
      else if (kind === 3) copy.copy(copy, below(copy.length), at, end);
      else copy[at] ^= 1 << below(8);
    }
    if (!copy.equals(bytes)) yield [copy, `MARQUISE_SEED=${seed}`];
  }
}
