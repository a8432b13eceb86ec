import { setTimeout as sleep } from 'node:timers/promises';
import { type Running, writeLines } from '../side-by-side/servers.js';
import type { Ask } from './questions.js';

const EVERY_MS = 20;
const LEAST_WRITES = 300;

/**
 * Times writes of one point to another origin, while a query runs again and again. They go out on a schedule and do
 * not wait for each other, or a long stall would count as one slow write.
 */
export async function writesDuring(server: Running, query: Ask): Promise<{ writesMs: number[]; queriesMs: number[] }> {
  const write = (): Promise<void> => writeLines(server, 'beat value=1', 'OTHER');
  await write();
  const writes: Promise<number>[] = [];
  const timer = setInterval(() => {
    const timed = timeOf(write);
    // A failure is thrown below.
    timed.catch(() => {});
    writes.push(timed);
  }, EVERY_MS);
  const queriesMs: number[] = [];
  try {
    while (writes.length < LEAST_WRITES) queriesMs.push(await timeOf(() => query(server.url)));
    await sleep(EVERY_MS);
  } finally {
    clearInterval(timer);
  }
  return { writesMs: (await Promise.all(writes)).sort((a, b) => a - b), queriesMs };
}

async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  await work();
  return performance.now() - startMs;
}
