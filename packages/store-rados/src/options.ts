import { type Logger, silentLogger } from '@marquise/types';
import { describeValue, optionCheck, rangeError, typeError } from '@marquise/types/internal';
import type { Keep } from '@marquise/vault';
import { LAYOUTS, type Layout } from './pool-record.js';
import { MAX_BUCKETS } from './vaultaire/layout.js';

const MIB = 2 ** 20;
/** Vaultaire's default. */
export const DEFAULT_BUCKETS = 128;

export interface RadosStoreOptions {
  /** A replicated pool that exists already. */
  readonly pool: string;
  /** The cluster's `ceph.conf`. It must set `mon_host`. */
  readonly configFile: string;
  /** The Ceph user, with or without `client.`. Default `admin`. */
  readonly user?: string;
  /** Recorded when an empty pool is first opened, by default as `last`. A pool of Vaultaire's is `first`. It must agree. */
  readonly keep?: Keep;
  /**
   * Recorded when an empty pool is first opened, and it must agree after that. The default is `segments`, or `vaultaire`
   * if `buckets` or `rolloverBytes` is given.
   */
  readonly layout?: Layout;
  /** Writes nothing to the pool. */
  readonly readOnly?: boolean;
  /** In Vaultaire's layout, how many buckets new epochs get. By default an origin starts with 128, and keeps the count that it has. */
  readonly buckets?: number;
  /** In Vaultaire's layout, a new epoch starts when a bucket is past this size. Default 4 MiB. */
  readonly rolloverBytes?: number;
  /** How long one operation may take. Default 40000, since Ceph needs 25 s to give up on an OSD that hangs. */
  readonly timeoutMs?: number;
  /** The memory for what was read lately. Default 256 MiB, or 64 MiB in Vaultaire's layout. */
  readonly cacheBytes?: number;
  readonly logger?: Logger;
}

type Open = 'keep' | 'layout' | 'buckets' | 'cacheBytes';

/** The options with their defaults, but for those whose defaults depend on the pool. */
export type Settings = Required<Omit<RadosStoreOptions, Open>> &
  Pick<RadosStoreOptions, Open> & { readonly hasVaultaireOptions: boolean };

const checkOptionNames = optionCheck<RadosStoreOptions>()('RadosStore', [
  'pool',
  'configFile',
  'user',
  'keep',
  'layout',
  'readOnly',
  'buckets',
  'rolloverBytes',
  'timeoutMs',
  'cacheBytes',
  'logger',
]);

export function settingsOf(options: RadosStoreOptions): Settings {
  checkOptionNames(options);
  const { pool, configFile, user = 'admin', keep, buckets, readOnly = false, logger = silentLogger } = options;
  const { rolloverBytes = 4 * MIB, timeoutMs = 40_000, cacheBytes, layout } = options;
  for (const [name, text] of Object.entries({ pool, configFile, user })) {
    if (typeof text !== 'string' || text === '' || text.includes('\0')) {
      throw typeError('BAD_OPTION', `${name} must be a name, not ${describeValue(text)}.`);
    }
  }
  if (keep !== undefined && keep !== 'first' && keep !== 'last') {
    throw rangeError('BAD_OPTION', `keep must be "first" or "last", not ${describeValue(keep)}.`);
  }
  const hasVaultaireOptions = buckets !== undefined || options.rolloverBytes !== undefined;
  if (layout !== undefined && !LAYOUTS.includes(layout)) {
    throw rangeError('BAD_OPTION', `layout must be "segments" or "vaultaire", not ${describeValue(layout)}.`);
  }
  if (layout === 'segments' && hasVaultaireOptions) {
    throw rangeError('BAD_OPTION', 'layout "segments" has no buckets and no rollovers. Leave out those settings.');
  }
  return {
    layout,
    hasVaultaireOptions,
    pool,
    configFile,
    user: user.replace(/^client\./, ''),
    keep,
    readOnly,
    logger,
    buckets: buckets === undefined ? undefined : within('buckets', buckets, 1, MAX_BUCKETS),
    rolloverBytes: within('rolloverBytes', rolloverBytes, 1, 64 * MIB),
    timeoutMs: within('timeoutMs', timeoutMs, 1000, 3_600_000),
    cacheBytes: cacheBytes === undefined ? undefined : within('cacheBytes', cacheBytes, MIB, Number.MAX_SAFE_INTEGER),
  };
}

function within(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw rangeError(
    'BAD_OPTION',
    `${name} must be a whole number from ${least} to ${most}, not ${describeValue(value)}.`,
  );
}
