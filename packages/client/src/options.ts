import { type Clock, type CurveKeys, type Origin, originFor, systemClock, type TagsInput } from '@marquise/types';
import {
  describeValue,
  isOriginName,
  isPlainObject,
  optionCheck,
  rangeError,
  typeError,
} from '@marquise/types/internal';
import { type Disk, nodeDisk } from '@marquise/wal/log';
import type { TimePrecision } from './tell/default-times.js';

/** Which points go when there is no room for all of them. */
export type FullPolicy = 'drop-oldest' | 'drop-newest';

/** What an increment does to one that another client told for the same series at the same explicit time. */
export type RepeatPolicy = 'add' | 'replace';

/** An option for `marquise spool drain --to`: the directory of a spool to use, whatever its destination. */
export const FOREIGN_SPOOL: unique symbol = Symbol('foreign spool');

/** Options that go to the transport of an `http:` or `https:` URL. */
export interface HttpOptions {
  readonly token?: string;
  /** Basic credentials, which can also stand in the URL. */
  readonly username?: string;
  readonly password?: string;
  /** PEM text: an authority to trust, and a certificate and key of the client's own. */
  readonly tls?: { readonly ca?: string | Buffer; readonly cert?: string | Buffer; readonly key?: string | Buffer };
  /** Whether to compress request bodies. Default true. */
  readonly gzip?: boolean;
  /** For a `prometheus+http:` URL: the header `X-Scope-OrgID`, by which Mimir tells its tenants apart. */
  readonly tenant?: string;
}

export interface MarquiseOptions extends HttpOptions {
  /** Default: `MARQUISE_ORIGIN`, then `LIBMARQUISE_ORIGIN`, then `DEFAULT`. Any name will do. */
  readonly origin?: string;
  /** Tags for every point. Those of a call win over them. */
  readonly tags?: TagsInput;
  /** The longest that a point waits before it is synced and sent. Default 1000. */
  readonly batchPeriodMs?: number;
  /** The folder for unsent points, which any number of clients can share, or `false` to keep them in memory only. */
  readonly spool?: string | false;
  /** How much this client may keep in the spool. Default 1 GiB, about 44 million numbers. */
  readonly maxSpoolBytes?: number;
  /** How much may wait in memory when there is no spool, or its disk is full. Default 64 MiB. */
  readonly maxMemoryBytes?: number;
  /** What happens past those limits. Default `drop-oldest`. */
  readonly whenFull?: FullPolicy;
  /** How long one batch may take before it is tried again. Default 30000. */
  readonly sendTimeoutMs?: number;
  /** Rounds default times down, which makes them compress better. Increments are never rounded. Default `ns`. */
  readonly timePrecision?: TimePrecision;
  /**
   * Whether increments at explicit times add to those of other runs at the same times, or replace them. By default they
   * replace those of earlier runs that had the same slot of the spool, and add to the rest.
   */
  readonly repeatedIncrements?: RepeatPolicy;
  /** For a `tcp:` server with an access list: the JSON of a key file from `marquise keygen`. */
  readonly curve?: CurveKeys;
  /** The seams to the machine, for simulations. */
  readonly disk?: Disk;
  readonly clock?: Clock;
  readonly random?: () => number;
}

export interface Settings
  extends Required<
    Omit<MarquiseOptions, 'origin' | 'tags' | 'spool' | 'curve' | 'repeatedIncrements' | keyof HttpOptions>
  > {
  readonly origin: Origin;
  /** What the origin was derived from, if it was. */
  readonly originName: string | undefined;
  readonly spool: string | false | undefined;
  readonly foreignSpool: string | undefined;
  readonly repeatedIncrements: RepeatPolicy | undefined;
  /** The size at which a batch is full. */
  readonly batchBytes: number;
}

export const checkOptionNames = optionCheck<MarquiseOptions>()('Marquise', [
  'origin',
  'tags',
  'batchPeriodMs',
  'spool',
  'maxSpoolBytes',
  'maxMemoryBytes',
  'whenFull',
  'sendTimeoutMs',
  'timePrecision',
  'repeatedIncrements',
  'curve',
  'token',
  'username',
  'password',
  'tls',
  'gzip',
  'tenant',
  'disk',
  'clock',
  'random',
]);

const { hrtime } = process;
const MIB = 2 ** 20;
/** About 11,000 numbers: large enough to spread the cost of a round trip, small enough to leave the event loop free. */
const BATCH_BYTES = MIB / 4;
const MIN_LIMIT_BYTES = 1024;

/** Measured on Node 20: `performance.now()` leaves a number on the heap at each call, and this leaves nothing. */
const quickClock: Clock = {
  ...systemClock,
  monotonic(): number {
    const time = hrtime();
    return time[0] * 1e3 + time[1] * 1e-6;
  },
};

export function settingsOf(options: MarquiseOptions): Settings {
  if (!isPlainObject(options as unknown)) {
    throw typeError(
      'BAD_OPTION',
      `The options are an object such as { batchPeriodMs: 5000 }, not ${describeValue(options)}.`,
    );
  }
  const { spool, whenFull = 'drop-oldest', disk = nodeDisk, clock = quickClock, random = Math.random } = options;
  if (spool !== undefined && spool !== false && (typeof spool !== 'string' || spool === '')) {
    throw typeError('BAD_OPTION', `spool must be a folder or false, not ${describeValue(spool)}.`);
  }
  if (whenFull !== 'drop-oldest' && whenFull !== 'drop-newest') {
    throw rangeError('BAD_OPTION', `whenFull must be "drop-oldest" or "drop-newest", not ${describeValue(whenFull)}.`);
  }
  const { timePrecision = 'ns' } = options;
  if (timePrecision !== 'ns' && timePrecision !== 'ms' && timePrecision !== 's') {
    throw rangeError('BAD_OPTION', `timePrecision must be "ns", "ms" or "s", not ${describeValue(timePrecision)}.`);
  }
  const { repeatedIncrements } = options;
  if (repeatedIncrements !== undefined && repeatedIncrements !== 'add' && repeatedIncrements !== 'replace') {
    const message = `repeatedIncrements must be "add" or "replace", not ${describeValue(repeatedIncrements)}.`;
    throw rangeError('BAD_OPTION', message);
  }
  const maxSpoolBytes = atLeast(MIN_LIMIT_BYTES, 'maxSpoolBytes', options.maxSpoolBytes ?? 1024 * MIB);
  const maxMemoryBytes = atLeast(
    MIN_LIMIT_BYTES,
    'maxMemoryBytes',
    options.maxMemoryBytes ?? Math.min(64 * MIB, maxSpoolBytes),
  );
  const name = options.origin ?? (process.env.MARQUISE_ORIGIN || process.env.LIBMARQUISE_ORIGIN || 'DEFAULT');
  return {
    origin: originFor(name),
    originName: isOriginName(name) ? name : undefined,
    batchPeriodMs: atLeast(0, 'batchPeriodMs', options.batchPeriodMs ?? 1000),
    sendTimeoutMs: atLeast(1, 'sendTimeoutMs', options.sendTimeoutMs ?? 30_000),
    // Points are dropped a batch or a segment at a time, so under a small limit those must be small too.
    batchBytes: Math.min(BATCH_BYTES, Math.floor(Math.min(maxSpoolBytes, maxMemoryBytes) / 16)),
    spool,
    foreignSpool: (options as { [FOREIGN_SPOOL]?: string })[FOREIGN_SPOOL],
    repeatedIncrements,
    maxSpoolBytes,
    maxMemoryBytes,
    whenFull,
    timePrecision,
    disk,
    clock,
    random,
  };
}

export function atLeast(minimum: number, name: string, value: number): number {
  if (typeof value !== 'number')
    throw typeError('BAD_OPTION', `${name} must be a number, not ${describeValue(value)}.`);
  if (!(value >= minimum)) throw rangeError('BAD_OPTION', `${name} must be at least ${minimum}, not ${value}.`);
  return value;
}
