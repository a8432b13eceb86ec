import { existsSync, readFileSync } from 'node:fs';

export interface Usage {
  readonly wallMs: number;
  /** User and system time of all threads. */
  readonly cpuMs: number;
  readonly peakRssBytes: number;
  /** The longest time between two turns of the event loop. */
  readonly stallMs: number;
  /** The same, counting only the CPU time that the loop got, since a busy machine stalls us too. */
  readonly busyStallMs: number;
}

const BEAT_MS = 4;
const THREAD_TIMES = '/proc/thread-self/schedstat';
const hasThreadTimes = existsSync(THREAD_TIMES);
const BEATS_PER_RSS_SAMPLE = 5;

export function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Linux tells the time of this thread alone. Elsewhere that of the process is an upper bound. */
function loopCpuMs(): number {
  return hasThreadTimes ? Number.parseInt(readFileSync(THREAD_TIMES, 'latin1'), 10) / 1e6 : cpuMs();
}

export async function watch(work: () => Promise<void>): Promise<Usage> {
  const startCpuMs = cpuMs();
  const start = { wallMs: performance.now(), cpuMs: loopCpuMs() };
  let last = start;
  let beats = 0;
  let peakRssBytes = 0;
  let stallMs = 0;
  let busyStallMs = 0;
  const beat = (): void => {
    const now = { wallMs: performance.now(), cpuMs: loopCpuMs() };
    stallMs = Math.max(stallMs, now.wallMs - last.wallMs);
    busyStallMs = Math.max(busyStallMs, Math.min(now.wallMs - last.wallMs, now.cpuMs - last.cpuMs));
    if (beats++ % BEATS_PER_RSS_SAMPLE === 0) peakRssBytes = Math.max(peakRssBytes, process.memoryUsage.rss());
    last = now;
  };
  const timer = setInterval(beat, BEAT_MS);
  try {
    await work();
  } finally {
    clearInterval(timer);
  }
  beat();
  return { wallMs: last.wallMs - start.wallMs, cpuMs: cpuMs() - startCpuMs, peakRssBytes, stallMs, busyStallMs };
}
