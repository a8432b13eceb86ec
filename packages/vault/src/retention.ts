import type { Clock, Logger } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import type { Store } from './store.js';

const CHECK_EVERY_MS = 10 * 60_000;

/** Drops what is older than `retentionMs`, now and from time to time. Resolves after the first pass, with a way to stop. */
export async function enforceRetention(
  store: Store,
  retentionMs: number,
  clock: Clock,
  logger: Logger,
): Promise<() => void> {
  let isStopped = false;
  let cancel = (): void => {};
  const pass = async (): Promise<void> => {
    try {
      const cutoffMs = Math.floor(clock.now() - retentionMs);
      if (cutoffMs > 0) await store.dropBefore(BigInt(cutoffMs) * 1_000_000n);
    } catch (error) {
      if (!isStopped)
        logger.warn(`Could not drop expired points: ${messageOf(error)}. It is tried again in ten minutes.`);
    }
    if (!isStopped) cancel = clock.after(CHECK_EVERY_MS, pass);
  };
  await pass();
  return () => {
    isStopped = true;
    cancel();
  };
}
