import { statfsSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { type Probes, probesFor } from './probes.js';

export const METRICS = {
  cpu: { label: 'CPU', unit: 'percent' },
  memory: { label: 'Memory used', unit: 'bytes' },
  load: { label: 'Load, 1 min', unit: 'tasks' },
  disk: { label: 'Disk used', unit: 'bytes' },
  network_in: { label: 'Network in', unit: 'bytes/s' },
  network_out: { label: 'Network out', unit: 'bytes/s' },
} as const;

export type Metric = keyof typeof METRICS;
export type Unit = (typeof METRICS)[Metric]['unit'];

export type Sample = Record<Metric, number | undefined>;

/** Running totals since boot. Rates are the difference between two of these. */
interface Totals {
  readonly atMs: number;
  readonly busyMs: number;
  readonly cpuMs: number;
  readonly receivedBytes: number;
  readonly sentBytes: number;
}

/** Returns a function that measures this machine over the time since its last call. The disk is the one that holds `path`. */
export async function hostSampler(path: string, platform = process.platform): Promise<() => Promise<Sample>> {
  const probes = await probesFor(platform);
  let last = await readTotals(probes);
  return async () => {
    const now = await readTotals(probes);
    // A total starts again when an interface goes away.
    const rise = (total: keyof Totals): number => Math.max(0, now[total] - last[total]);
    const { blocks, bfree, bsize } = statfsSync(path);
    // Digits beyond those that were measured would only take room in the vault.
    const sample = {
      cpu: rise('cpuMs') > 0 ? Math.min(100, Math.round((1000 * rise('busyMs')) / rise('cpuMs')) / 10) : undefined,
      memory: await probes.usedMemoryBytes(),
      // Windows keeps no load average, and Node reports 0 for it.
      load: platform === 'win32' ? undefined : Math.round(100 * loadavg()[0]) / 100,
      disk: (blocks - bfree) * bsize,
      network_in: Math.round((1000 * rise('receivedBytes')) / rise('atMs')),
      network_out: Math.round((1000 * rise('sentBytes')) / rise('atMs')),
    };
    last = now;
    return sample;
  };
}

async function readTotals(probes: Probes): Promise<Totals> {
  const times = cpus().map((cpu) => cpu.times);
  const busyMs = sum(times.map(({ user, nice, sys, irq }) => user + nice + sys + irq));
  const links = await probes.links();
  return {
    atMs: performance.now(),
    busyMs,
    cpuMs: busyMs + sum(times.map(({ idle }) => idle)),
    receivedBytes: sum(links.map(({ receivedBytes }) => receivedBytes)),
    sentBytes: sum(links.map(({ sentBytes }) => sentBytes)),
  };
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
