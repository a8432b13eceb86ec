import type { Keep } from '@marquise/columns';
import { type Clock, type Logger, silentLogger, systemClock } from '@marquise/types';
import { rangeError } from '@marquise/types/internal';
import { type Disk, nodeDisk } from '@marquise/wal';
import { MAX_FILE_BYTES } from '../format/tsm-layout.js';

export interface EngineOptions {
  readonly disk?: Disk;
  readonly clock?: Clock;
  /** Hears of damage in the log, and of failures in the background. */
  readonly logger?: Logger;
  /** Which of two points of one key and time survives: `last` by default. Give the same at every open. */
  readonly keep?: Keep;
  /** Shows the folder as it is now, beside any writer. It takes no lock and changes nothing. */
  readonly readOnly?: boolean;
  /** Where the log is, if not among the TSM files. InfluxDB keeps it apart. */
  readonly walDirectory?: string;
  /** A cache of this size is written to a file. 32 MiB by default. */
  readonly snapshotBytes?: number;
  /** At this size writers wait for a snapshot. Four times `snapshotBytes` by default. */
  readonly maxCacheBytes?: number;
  /** A cache is also written to a file after this long without a write. 10 minutes by default. */
  readonly snapshotColdMs?: number;
  /** Whether files are merged in the background. True by default. */
  readonly compactions?: boolean;
  /** All files become one generation after this long without a write. 4 hours by default. */
  readonly compactionColdMs?: number;
  /** How fast compactions may write. 48 MiB by default. */
  readonly compactionBytesPerSecond?: number;
  /** A file that has grown past this takes no more blocks. 2 GiB by default, and at most. */
  readonly maxFileBytes?: number;
}

export type Settings = Required<EngineOptions> & { readonly directory: string };

const MIB = 1024 * 1024;

export function settingsOf(directory: string, options: EngineOptions): Settings {
  const positive = (name: keyof EngineOptions & `${string}${'Bytes' | 'Ms' | 'Second'}`, fallback: number): number => {
    const value = options[name] ?? fallback;
    if (typeof value === 'number' && value > 0) return value;
    throw rangeError('BAD_OPTION', `${name} must be a number above 0, not ${String(value)}.`);
  };
  const { keep = 'last' } = options;
  if (keep !== 'first' && keep !== 'last') {
    throw rangeError('BAD_OPTION', `keep must be 'first' or 'last', not ${String(keep)}.`);
  }
  const snapshotBytes = positive('snapshotBytes', Math.min(32 * MIB, positive('maxCacheBytes', 128 * MIB) / 2));
  return {
    directory,
    disk: options.disk ?? nodeDisk,
    clock: options.clock ?? systemClock,
    logger: options.logger ?? silentLogger,
    keep,
    readOnly: options.readOnly ?? false,
    walDirectory: options.walDirectory ?? directory,
    snapshotBytes,
    maxCacheBytes: positive('maxCacheBytes', 4 * snapshotBytes),
    snapshotColdMs: positive('snapshotColdMs', 10 * 60_000),
    compactions: options.compactions ?? true,
    compactionColdMs: positive('compactionColdMs', 4 * 3_600_000),
    compactionBytesPerSecond: positive('compactionBytesPerSecond', 48 * MIB),
    maxFileBytes: Math.min(positive('maxFileBytes', MAX_FILE_BYTES), MAX_FILE_BYTES),
  };
}
