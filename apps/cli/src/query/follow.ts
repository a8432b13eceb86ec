import { setTimeout as sleep } from 'node:timers/promises';
import type { Marquise, ReadOptions } from '@marquise/client';
import {
  type Address,
  getCurrentTimeNanoseconds,
  type Match,
  type Point,
  showTags,
  TransportError,
} from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { say } from '../output.js';

const POLL_MS = 1000;
/** Points arrive a while after their time. Those later than this are not shown. */
export const LOOK_BACK_NS = 60_000_000_000n;
/** A window is shown once, so it waits for clients to send their batches. */
const SETTLE_NS = 2_000_000_000n;

/** Runs a step every second, for good. Once it has worked, a server that is away is waited for. */
export async function repeat(step: () => Promise<void>): Promise<never> {
  await step();
  for (let isAway = false; ; ) {
    await sleep(POLL_MS);
    try {
      await step();
      if (isAway) say('The server is back.');
      isAway = false;
    } catch (error) {
      if (!(error instanceof TransportError && error.failure === 'try-again')) throw error;
      if (!isAway) say(`${messageOf(error)} Still trying.`);
      isAway = true;
    }
  }
}

/** Each call of the result gives the points that no earlier call has. */
export function freshPoints(
  client: Marquise,
  subject: Match | Address,
  options: ReadOptions & { from?: bigint; every?: bigint },
): () => AsyncGenerator<Point> {
  const { every = 1n } = options;
  const shown = new Map<string, bigint>();
  let from = options.from ?? floor(getCurrentTimeNanoseconds() - LOOK_BACK_NS, every);
  return async function* () {
    const now = getCurrentTimeNanoseconds();
    const to = options.every && floor(now - SETTLE_NS, every) - 1n;
    for await (const point of client.read(subject, { ...options, from, to })) {
      const key = `${point.kind} ${showTags(point.tags)}`;
      if (point.time <= (shown.get(key) ?? -1n)) continue;
      shown.set(key, point.time);
      yield point;
    }
    const next = floor(now - LOOK_BACK_NS, every);
    if (next > from) from = next;
    for (const [key, time] of shown) if (time < from) shown.delete(key);
  };
}

function floor(time: bigint, every: bigint): bigint {
  return time - (time % every);
}
