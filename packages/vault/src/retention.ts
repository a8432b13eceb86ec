// Dropping is for good, and the wall clock can be wrong. So retention goes by a trusted time, which follows the clock
// except over a long jump ahead. That is believed only once the clock has kept to it for a day.
import type { Clock, Logger } from '@marquise/types';
import { ignore, messageOf } from '@marquise/types/internal';
import type { Store } from './store.js';

const CHECK_EVERY_MS = 10 * 60_000;
const SAVE_EVERY_MS = 3_600_000;
const DAY_MS = 86_400_000;
const MAX_JUMP_MS = 30 * DAY_MS;

export interface TrustedTime {
  readonly trustedMs: number;
  /** The first reading of a clock that has jumped. */
  readonly jumpedToMs?: number;
}

/** Carries the trusted time from one run to the next. */
export interface TimeKeeper {
  readonly last: TrustedTime | undefined;
  save(time: TrustedTime): Promise<void>;
}

/** Drops what is older than `retentionMs`, now and from time to time. Resolves after the first pass, with a way to stop. */
export async function enforceRetention(
  store: Store,
  retentionMs: number,
  { clock, logger, keeper }: { clock: Clock; logger: Logger; keeper?: TimeKeeper },
): Promise<() => Promise<void>> {
  const maxJumpMs = Math.max(DAY_MS, Math.min(retentionMs, MAX_JUMP_MS));
  let time = keeper?.last ?? { trustedMs: clock.now() };
  let saved: TrustedTime | undefined;
  let lastPassMs = clock.monotonic();
  let isStopped = false;
  let cancel = ignore;

  const pass = async (): Promise<void> => {
    const nowMs = clock.now();
    time = follow(time, clock.monotonic() - lastPassMs, nowMs, maxJumpMs);
    lastPassMs = clock.monotonic();
    const isNews = saved === undefined || saved.jumpedToMs !== time.jumpedToMs;
    if (isNews && time.jumpedToMs !== undefined) logger.warn(describeJump(time.trustedMs, nowMs));
    if (isNews || Math.abs(time.trustedMs - (saved as TrustedTime).trustedMs) >= SAVE_EVERY_MS) {
      saved = time;
      // A full disk must not stand in the way of freeing space, and an older record only makes the guard stricter.
      await keeper?.save(time).catch(ignore);
    }
    try {
      const cutoffMs = Math.floor(time.trustedMs - retentionMs);
      if (cutoffMs > 0) await store.dropBefore(BigInt(cutoffMs) * 1_000_000n);
    } catch (error) {
      if (!isStopped)
        logger.warn(`Could not drop expired points: ${messageOf(error)}. It is tried again in ten minutes.`);
    }
    if (isStopped) return;
    cancel = clock.after(CHECK_EVERY_MS, () => {
      passing = pass();
    });
  };
  let passing = pass();
  await passing;
  return () => {
    isStopped = true;
    cancel();
    return passing;
  };
}

function follow(
  { trustedMs, jumpedToMs }: TrustedTime,
  elapsedMs: number,
  nowMs: number,
  maxJumpMs: number,
): TrustedTime {
  const expectedMs = trustedMs + elapsedMs;
  if (nowMs - expectedMs <= maxJumpMs) return { trustedMs: nowMs };
  const sinceJumpMs = nowMs - (jumpedToMs ?? Number.POSITIVE_INFINITY);
  if (sinceJumpMs < 0 || sinceJumpMs > DAY_MS + MAX_JUMP_MS) return { trustedMs: expectedMs, jumpedToMs: nowMs };
  return sinceJumpMs >= DAY_MS ? { trustedMs: nowMs } : { trustedMs: expectedMs, jumpedToMs };
}

function describeJump(trustedMs: number, nowMs: number): string {
  const [trusted, now] = [trustedMs, nowMs].map((ms) => new Date(ms).toISOString());
  return (
    `The clock says ${now}, but this vault last saw ${trusted}. In case the clock is wrong, retention uses the ` +
    'earlier time for the next day. If the clock is wrong, correct it before then.'
  );
}
