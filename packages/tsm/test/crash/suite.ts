import type { DiskCall } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { Simulation } from './simulation.js';
import type { OpenSubject } from './subject.js';

const { MARQUISE_RUNS, MARQUISE_SEED } = process.env;
const seeds = MARQUISE_SEED
  ? [Number(MARQUISE_SEED)]
  : Array.from({ length: Number(MARQUISE_RUNS ?? 12) }, (_, i) => i + 1);
const timeout = MARQUISE_RUNS ? 0 : undefined;

const SYNCS: Record<string, (call: DiskCall) => boolean> = {
  'the log': ({ operation, path }) => operation === 'sync' && path.endsWith('.wal'),
  'TSM files': ({ operation, path }) => operation === 'sync' && path.includes('.tsm'),
  tombstones: ({ operation, path }) => operation === 'sync' && path.includes('.tombstone'),
  "a shard's folder": ({ operation, path }) => operation === 'syncDirectory' && /(data.shard|ffff)$/.test(path),
};

export function crashTests(open: OpenSubject): void {
  test.for(['last', 'first'] as const)(
    'that keeps the %s point loses nothing it acknowledged to power cuts, kills, failing calls and a full disk',
    { timeout },
    async (keep) => {
      for (const seed of seeds) await expect(new Simulation(open, keep, seed).run()).resolves.toBeUndefined();
    },
  );

  test.for(Object.keys(SYNCS))('fails that test if the disk skips the syncs of %s', async (name) => {
    const runAll = async (): Promise<void> => {
      for (let seed = 1; seed <= 40; seed++) await new Simulation(open, 'last', seed, SYNCS[name]).run();
    };
    await expect(runAll()).rejects.toThrow(/Mismatch|is damaged/);
  });
}
