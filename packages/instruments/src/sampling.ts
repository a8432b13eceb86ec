import { optionCheck } from '@marquise/types/internal';
import { type InstanceOptions, instanceName } from './instance.js';
import { type Instrument, scopeOf, type Target, type Warn, warnerFor } from './instrument.js';
import { type Put, putter } from './samples.js';

export interface SamplingOptions extends InstanceOptions {
  /** The time between samples. Default 10000. */
  readonly everyMs?: number;
}

export interface Sampler {
  sample(put: Put, warn: Warn): Promise<void>;
  close?(): void;
}

/** A timer can fire this much before its time. */
const EARLY_MS = 2;

/** Samples now, at each multiple of the interval, and when stopped. `open` runs once the arguments are known to be right. */
export function startSampling(
  owner: string,
  target: Target,
  options: SamplingOptions,
  open: () => Sampler,
): Instrument {
  optionCheck<SamplingOptions>()(owner, ['everyMs', 'instance'])(options);
  const { everyMs = 10_000 } = options;
  const parent = scopeOf(owner, target);
  const scope = parent.child({ instance: instanceName(options.instance ?? parent.tags.instance) });
  const warn = warnerFor(owner);
  let lastMs = 0;
  let stopping: Promise<void> | undefined;

  const sampleAt = async (timeMs: number): Promise<undefined> => {
    // A total that was read later must not be dated earlier, which would pass for a reset.
    lastMs = timeMs < lastMs && lastMs - timeMs < everyMs ? lastMs : timeMs;
    await sampler.sample(putter(scope, new Date(lastMs), warn), warn).catch((error) => warn('a sample', error));
  };
  // Only for its ticks, which end with the client: it is never given a value.
  const ticks = parent.observe({}, () => sampleAt(Math.floor((Date.now() + EARLY_MS) / everyMs) * everyMs), {
    everyMs,
  });
  const sampler = open();
  const first = sampleAt(Date.now());

  const stop = async (): Promise<void> => {
    ticks.stop();
    await Promise.all([first, sampleAt(Date.now())]);
    sampler.close?.();
  };
  return { stop: () => (stopping ??= stop()) };
}
