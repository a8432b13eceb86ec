// What other processes cost, from Linux's /proc.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const TICKS_PER_SECOND = 100;

/** User and system time of all threads: a process's own, or that of its children that have ended. */
export function cpuSeconds(pid: number, whose: 'own' | 'ended children' = 'own'): number {
  const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const at = whose === 'own' ? 11 : 13;
  return (Number(fields[at]) + Number(fields[at + 1])) / TICKS_PER_SECOND;
}

/** The most resident memory that a process has had. It is 0 for one that has ended and is not yet reaped. */
export function peakMegabytesOf(pid: number): number {
  const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1] ?? 0;
  return (Number(kilobytes) * 1024) / 1e6;
}

/** Follows a child from now until it has ended. No other child may end meanwhile. */
export function watchChild(pid: number): () => { cpuSeconds: number; peakMegabytes: number } {
  const before = cpuSeconds(pid) + cpuSeconds(process.pid, 'ended children');
  let peakMegabytes = 0;
  const timer = setInterval(() => {
    try {
      peakMegabytes = peakMegabytesOf(pid) || peakMegabytes;
    } catch {
      clearInterval(timer);
    }
  }, 20).unref();
  return () => ({ cpuSeconds: cpuSeconds(process.pid, 'ended children') - before, peakMegabytes });
}

/** The size of every file under a folder. The holes of a sparse file do not count. */
export function folderBytes(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => statSync(join(folder, name), { throwIfNoEntry: false }))
    .reduce((sum, stats) => sum + (stats?.isFile() ? Math.min(stats.size, stats.blocks * 512) : 0), 0);
}
