// How long a command waits for its points. It waits for a slow destination, but not for an unreachable one.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Marquise } from '@marquise/client';
import { failureOf } from '@marquise/types';
import { type ClientFlags, openClient } from './client.js';

/** A destination that has been silent for this long is probed. */
const DOUBT_MS = 1000;
const SIGN_OF_LIFE_MS = 3000;
/** Only a backstop, since each try has the client's own, shorter limit. */
const LONGEST_MS = 60_000;

/** Resolves with nothing once the client's points are settled, or else with what stands in their way. */
export async function awaitDelivery(client: Marquise, flags: ClientFlags): Promise<Error | undefined> {
  const unanswered = new Error(`${client.destination} has not answered yet.`);
  const done = new AbortController();
  const obstacle = await new Promise<Error | undefined>((resolve) => {
    client.once('retry', ({ error }) => resolve(error));
    client.flush({ timeoutMs: LONGEST_MS }).then(
      () => resolve(undefined),
      () => resolve(unanswered),
    );
    seemsAway(client.destination, flags, done.signal).then(
      (isAway) => isAway && resolve(unanswered),
      () => {},
    );
  });
  done.abort();
  return obstacle;
}

async function seemsAway(destination: string, flags: ClientFlags, signal: AbortSignal): Promise<boolean> {
  // A folder is never away, and a try by tcp: fails by itself within seconds if nobody shakes hands.
  if (/^(file|tcp):/.test(destination)) return false;
  await sleep(DOUBT_MS, undefined, { signal });
  // libmarquise has no way to ask.
  if (!destination.startsWith('http')) return sleep(SIGN_OF_LIFE_MS, true, { signal });

  // The kernel accepts connections for a server that hangs. Only a live one answers an empty write.
  const probe = await openClient(flags, { spool: false });
  const close = (): void => void probe.close({ timeoutMs: 0 });
  if (signal.aborted) close();
  else signal.addEventListener('abort', close);
  return probe.connect({ timeoutMs: SIGN_OF_LIFE_MS }).then(
    () => false,
    (error) => failureOf(error) === 'try-again',
  );
}
