import { expect, test } from 'vitest';
import type { Clock } from '../src/index.js';
import { Pacer } from '../src/internal.js';

/** Each step of the work takes 10 µs on this clock. It notes the longest time without a pause. */
function stopwatch() {
  let nowMs = 0;
  let resumedMs = 0;
  let longestMs = 0;
  const clock: Clock = {
    now: () => nowMs,
    monotonic: () => nowMs,
    after(_delayMs, callback) {
      resumedMs = nowMs;
      queueMicrotask(callback);
      return () => {};
    },
  };
  const step = <T>(result: T): T => {
    nowMs += 0.01;
    longestMs = Math.max(longestMs, nowMs - resumedMs);
    return result;
  };
  return { pacer: new Pacer(clock), step, longestMs: () => longestMs };
}

test.each([0, 1, 512, 513, 20_000])('%i items are sorted and mapped in slices of a bounded time', async (length) => {
  const { pacer, step, longestMs } = stopwatch();
  const items = Array.from({ length }, (_, i) => (i * 7919) % 10_007);
  expect(await pacer.sort(items, (a, b) => step(a - b))).toEqual(items.toSorted((a, b) => a - b));
  expect(await pacer.map(items, (item) => step(item + 1))).toEqual(items.map((item) => item + 1));
  expect(longestMs()).toBeLessThan(60);
});

test('without a clock, a pause lets waiting callbacks run', async () => {
  let hasRun = false;
  setImmediate(() => {
    hasRun = true;
  });
  await new Pacer().pause();
  expect(hasRun).toBe(true);
});
