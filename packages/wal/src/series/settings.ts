import { type Clock, type Logger, silentLogger, systemClock } from '@marquise/types';
import { optionCheck, rangeError, typeError } from '@marquise/types/internal';
import type { Disk } from '../disk/disk.js';
import { nodeDisk } from '../disk/node-disk.js';
import type { WalFormat } from '../entries/entry.js';

export interface SeriesWalOptions {
  /** Holds `checkpoint.log`. By default, the directory of the segments. */
  readonly checkpointDirectory?: string;
  /** The longest that an added point waits for its write to begin. 1 s by default. */
  readonly syncIntervalMs?: number;
  /** How often changed checkpoints are saved. 10 s by default. */
  readonly checkpointIntervalMs?: number;
  /** How often saved segments are removed. 1 minute by default. */
  readonly cleanupIntervalMs?: number;
  /** So many points are written without waiting for the interval, and so many more can queue. 10,000 by default. */
  readonly maxBufferPoints?: number;
  /** 64 MiB by default. */
  readonly segmentBytes?: number;
  /** With `influxdb`, segments and checkpoints are laid out as Mycenae's are. Both formats are always read. */
  readonly format?: WalFormat;
  /** Hears of damage, and of failures in the background. */
  readonly logger?: Logger;
  readonly disk?: Disk;
  readonly clock?: Clock;
}

export type Settings = Required<SeriesWalOptions> & { readonly directory: string };

const DEFAULT_AMOUNTS = {
  syncIntervalMs: 1000,
  checkpointIntervalMs: 10_000,
  cleanupIntervalMs: 60_000,
  maxBufferPoints: 10_000,
  segmentBytes: 64 * 1024 * 1024,
};

const checkOptionNames = optionCheck<SeriesWalOptions>()('SeriesWal', [
  'checkpointDirectory',
  'syncIntervalMs',
  'checkpointIntervalMs',
  'cleanupIntervalMs',
  'maxBufferPoints',
  'segmentBytes',
  'format',
  'logger',
  'disk',
  'clock',
]);

export function settingsOf(directory: string, options: SeriesWalOptions): Settings {
  checkOptionNames(options);
  if (typeof directory !== 'string' || directory === '') throw typeError('BAD_OPTION', 'Name a directory for the log.');
  const amounts = { ...DEFAULT_AMOUNTS };
  for (const name of Object.keys(amounts) as (keyof typeof amounts)[]) {
    const amount = options[name] ?? amounts[name];
    if (!Number.isFinite(amount) || amount < 1) {
      throw rangeError('BAD_OPTION', `${name} must be a number of at least 1, not ${String(amount)}.`);
    }
    amounts[name] = amount;
  }
  const { checkpointDirectory = directory, format = 'marquise', logger = silentLogger } = options;
  const { disk = nodeDisk, clock = systemClock } = options;
  return { ...amounts, directory, checkpointDirectory, format, logger, disk, clock };
}
