import { showTags } from '@marquise/types';
import { messageOf, optionCheck, rangeError } from '@marquise/types/internal';
import { atLeast } from './options.js';
import type { ScopeHost } from './scope.js';
import type { Series } from './series.js';
import type { Tellable } from './tell/arguments.js';

/** With `undefined`, nothing is recorded this time. */
export type Observable = () => Tellable | undefined | PromiseLike<Tellable | undefined>;

export interface ObserveOptions {
  /** Default 10000. */
  readonly everyMs?: number;
}

export interface Observation {
  stop(): void;
}

const checkOptions = optionCheck<ObserveOptions>()('observe', ['everyMs']);

/** Each point has the time of its tick, which compresses to nothing and lines up with those of other processes. */
export function observe(
  series: Series,
  read: Observable,
  options: ObserveOptions,
  { clock, closed, warn }: ScopeHost,
): Observation {
  checkOptions(options);
  const everyMs = atLeast(1, 'everyMs', options.everyMs ?? 10_000);
  if (!Number.isSafeInteger(everyMs)) throw rangeError('BAD_OPTION', `everyMs must be a whole number, not ${everyMs}.`);
  let cancel: (() => void) | undefined;
  let isReading = false;

  const poll = async (tickMs: number): Promise<void> => {
    isReading = true;
    try {
      const result = read();
      const value =
        typeof (result as PromiseLike<unknown> | undefined)?.then === 'function' ? await result : (result as Tellable);
      if (value !== undefined && cancel) series.tell(value, new Date(tickMs));
    } catch (error) {
      const name = showTags(series.tags);
      warn(`observe ${name}`, `Could not observe ${name}, which is tried again each time: ${messageOf(error)}`);
    } finally {
      isReading = false;
    }
  };
  const schedule = (lastTickMs: number): void => {
    const nextMs = (Math.floor(clock.now() / everyMs) + 1) * everyMs;
    // A timer can fire a moment early.
    const tickMs = nextMs === lastTickMs ? nextMs + everyMs : nextMs;
    cancel = clock.after(tickMs - clock.now(), () => {
      // After a sleep or a step of the clock, the tick is the one that has just passed.
      const dueMs = Math.abs(clock.now() - tickMs) < everyMs ? tickMs : Math.floor(clock.now() / everyMs) * everyMs;
      schedule(dueMs);
      if (!isReading) void poll(dueMs);
    });
  };
  const stop = (): void => {
    cancel?.();
    cancel = undefined;
    closed.removeEventListener('abort', stop);
  };
  closed.addEventListener('abort', stop);
  schedule(-1);
  return { stop };
}
