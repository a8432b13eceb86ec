import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Column } from '@marquise/types';
import { onTestFinished } from 'vitest';
import {
  type Damage,
  type Disk,
  listSegments,
  readEntries,
  readFile,
  readSegment,
  type WalEntry,
} from '../src/index.js';
import { SimulatedDisk } from '../src/testing/index.js';

/** The built package, for programs that run outside the test runner. */
export const BUILT_PACKAGE = new URL('../dist/index.js', import.meta.url).href;

export function temporaryDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), 'marquise-wal-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** The seeds of a long test. MARQUISE_RUNS says how many, and MARQUISE_SEED picks one. */
export function seeds(usualCount: number): number[] {
  const { MARQUISE_SEED, MARQUISE_RUNS } = process.env;
  return MARQUISE_SEED ? [Number(MARQUISE_SEED)] : range(Number(MARQUISE_RUNS || usualCount));
}

export function putFile(disk: Disk, path: string, bytes: Uint8Array): void {
  disk.removeSync(path);
  const file = disk.open(path, 'create');
  file.writeSync(bytes, 0);
  file.close();
}

/** A new disk with these bytes in `/file`. */
export function diskWith(bytes: Uint8Array): Disk {
  const disk = new SimulatedDisk({ seed: 0 }).mount();
  putFile(disk, '/file', bytes);
  return disk;
}

export function bytesOf(disk: Disk, path: string): Buffer {
  return Buffer.from(readFile(disk, path) as Uint8Array);
}

export function textOf(disk: Disk, path: string): string | undefined {
  const bytes = readFile(disk, path);
  return bytes && Buffer.from(bytes).toString('latin1');
}

export function recordsIn(disk: Disk, directory: string, onDamage?: (damage: Damage) => void): string[] {
  return listSegments(disk, directory)
    .flatMap(({ path }) => [...readSegment(disk, path, { onDamage })])
    .map(({ payload }) => Buffer.from(payload).toString('latin1'));
}

export function entriesIn(disk: Disk, directory: string, onDamage?: (damage: Damage) => void): WalEntry[] {
  return listSegments(disk, directory).flatMap(({ path }) => [...readEntries(disk, path, { onDamage })]);
}

export function floats(...values: number[]): Column<'float'> {
  return {
    type: 'float',
    times: BigInt64Array.from(values, (_, index) => BigInt(index)),
    values: Float64Array.from(values),
  };
}
