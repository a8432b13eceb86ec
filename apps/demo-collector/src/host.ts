import { readFileSync, statfsSync } from 'node:fs';
import { cpus, freemem, loadavg, totalmem } from 'node:os';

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

/** Running totals since boot. Rates are the difference between two of these. */
interface Totals {
  readonly atMs: number;
  readonly busyMs: number;
  readonly cpuMs: number;
  readonly receivedBytes: number;
  readonly sentBytes: number;
}

/** Returns a function that measures this machine over the time since its last call. The disk is the one that holds `path`. */
export async function hostSampler(path: string): Promise<() => Promise<Record<Metric, number>>> {
  let last = await readTotals();
  return async () => {
    const now = await readTotals();
    // A total starts again when an interface goes away.
    const rise = (total: keyof Totals): number => Math.max(0, now[total] - last[total]);
    const { blocks, bfree, bsize } = statfsSync(path);
    const sample = {
      cpu: Math.round((1000 * rise('busyMs')) / Math.max(rise('cpuMs'), 1)) / 10,
      memory: totalmem() - freemem(),
      load: Math.round(100 * loadavg()[0]) / 100,
      disk: (blocks - bfree) * bsize,
      network_in: Math.round((1000 * rise('receivedBytes')) / rise('atMs')),
      network_out: Math.round((1000 * rise('sentBytes')) / rise('atMs')),
    };
    last = now;
    return sample;
  };
}

async function readTotals(): Promise<Totals> {
  const times = cpus().map((cpu) => cpu.times);
  const busyMs = sum(times.map(({ user, nice, sys, irq }) => user + nice + sys + irq));
  const links = await readNetwork();
  return {
    atMs: performance.now(),
    busyMs,
    cpuMs: busyMs + sum(times.map(({ idle }) => idle)),
    receivedBytes: sum(links.map(([received]) => received)),
    sentBytes: sum(links.map(([, sent]) => sent)),
  };
}

/** Every interface, loopback too. */
async function readNetwork(): Promise<[receivedBytes: number, sentBytes: number][]> {
  if (process.platform !== 'linux') {
    const { networkStats } = await import('systeminformation');
    return (await networkStats('*')).map((link) => [link.rx_bytes, link.tx_bytes]);
  }
  // Two header lines, then `name: ` and sixteen counters, eight for each direction.
  const lines = readFileSync('/proc/net/dev', 'utf8').trim().split('\n').slice(2);
  return lines.map((line) => {
    const counters = line
      .slice(line.lastIndexOf(':') + 1)
      .trim()
      .split(/\s+/);
    return [Number(counters[0]), Number(counters[8])];
  });
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
