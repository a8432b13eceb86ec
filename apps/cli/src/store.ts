// The flags that choose a store, and opening it.
import type { RadosStore, RadosStoreOptions } from '@marquise/store-rados';
import { codeOf, describeValue, messageOf } from '@marquise/types/internal';
import type { Vault, VaultOptions } from '@marquise/vault';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { bytesIn, dataOption, parseDuration } from './arguments.js';
import { UsageError } from './errors.js';
import { logger } from './output.js';

export const SCHEME = 'rados:';

export interface CephFlags {
  readonly cephConf?: string;
  readonly cephUser?: string;
  readonly cephLayout?: RadosStoreOptions['layout'];
  readonly cephBuckets?: number;
  readonly cephRollover?: number;
  readonly cephTimeout?: number;
  readonly cephCache?: number;
}

export interface StoreFlags extends CephFlags {
  readonly data?: string;
  /** The name of a pool. */
  readonly store?: string;
}

/** The flag for each option of the store, whose errors name options. */
const FLAGS: Record<string, string> = {
  configFile: '--ceph-conf',
  user: '--ceph-user',
  layout: '--ceph-layout',
  buckets: '--ceph-buckets',
  rolloverBytes: '--ceph-rollover, in bytes,',
  timeoutMs: '--ceph-timeout, in ms,',
  cacheBytes: '--ceph-cache, in bytes,',
};

/** The flags that say where a vault is: in a folder, or in a pool. */
export function withStoreFlags(command: Command): Command {
  command.addOption(dataOption().makeOptionMandatory(false));
  return withCephFlags(
    command.option('--store <rados:POOL>', "the vault's Ceph pool, instead of a folder", parseStore),
  );
}

export function withCephFlags(command: Command): Command {
  return command
    .option('--ceph-conf <file>', "the cluster's ceph.conf")
    .option('--ceph-user <id>', 'the Ceph user (default: admin)')
    .option('--ceph-timeout <duration>', 'how long one operation may take (default: 40s)', parseDuration)
    .option(
      '--ceph-cache <size>',
      "memory for data read from Ceph (default: 256MiB, or 64MiB in Vaultaire's layout)",
      parseSize,
    );
}

/** For the commands that can make a vault in an empty pool. */
export function withLayoutFlags(command: Command): Command {
  const layout = new Option(
    '--ceph-layout <layout>',
    'the layout of a new pool (default: segments, or vaultaire with the next two flags)',
  );
  return command
    .addOption(layout.choices(['segments', 'vaultaire']))
    .option(
      '--ceph-buckets <count>',
      "in Vaultaire's layout, buckets in each new epoch (default: as before, at first 128)",
      parseWhole,
    )
    .option(
      '--ceph-rollover <size>',
      "in Vaultaire's layout, the bucket size that starts a new epoch (default: 4MiB)",
      parseSize,
    );
}

/** The pool that text such as `rados:metrics` names, or undefined for a folder. */
export function poolOf(text: string): string | undefined {
  if (!text.startsWith(SCHEME)) return undefined;
  const pool = text.slice(SCHEME.length).replace(/^\/\//, '');
  if (pool === '') throw new UsageError(`${describeValue(text)} names no pool. Write it as in rados:metrics.`);
  return pool;
}

function parseStore(text: string): string {
  const pool = poolOf(text);
  if (pool !== undefined) return pool;
  throw new InvalidArgumentError('Write rados:POOL for a Ceph pool. For a folder, give --data.');
}

function parseWhole(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}

function parseSize(text: string): number {
  const bytes = bytesIn(text);
  if (bytes !== undefined) return bytes;
  throw new InvalidArgumentError('Give a number of bytes, or a size such as 512KiB or 16MiB.');
}

export async function openPool(
  pool: string,
  flags: CephFlags,
  options: Pick<RadosStoreOptions, 'keep' | 'readOnly'>,
): Promise<RadosStore> {
  const { cephConf: configFile, cephUser: user, cephLayout: layout, cephBuckets: buckets } = flags;
  const { cephRollover: rolloverBytes, cephTimeout: timeoutMs, cephCache: cacheBytes } = flags;
  if (configFile === undefined) {
    throw new UsageError('A pool needs --ceph-conf, as in --ceph-conf /etc/ceph/ceph.conf.');
  }
  const { RadosStore } = await import('@marquise/store-rados');
  const tuning = { layout, buckets, rolloverBytes, timeoutMs, cacheBytes };
  return RadosStore.open({ pool, configFile, user, logger, ...tuning, ...options }).catch((cause) => {
    if (codeOf(cause) !== 'BAD_OPTION') throw cause;
    throw new UsageError(
      messageOf(cause).replace(/^\w+/, (option) => FLAGS[option] ?? option),
      { cause },
    );
  });
}

/** The folder, if the flags choose one and not a pool. */
export function folderOf(flags: StoreFlags): string | undefined {
  const { data, store: pool } = flags;
  if (pool !== undefined) return undefined;
  if (data === undefined) throw new UsageError('Give a folder with --data, or a Ceph pool with --store rados:POOL.');
  if (poolOf(data) !== undefined || Object.keys(flags).some((name) => name.startsWith('ceph'))) {
    throw new UsageError('--data takes a folder. For Ceph, give --store rados:POOL and --ceph-conf.');
  }
  return data;
}

/** The vault that the flags choose, where that is, and its folder if it has one. */
export async function openVault(
  flags: StoreFlags,
  options: VaultOptions,
): Promise<{ vault: Vault; place: string; directory?: string }> {
  const { data, store: pool = '' } = flags;
  const folder = folderOf(flags);
  const { Vault } = await import('@marquise/vault');
  if (folder !== undefined) {
    const vault = await Vault.open(folder, options);
    return { vault, place: vault.store.directory, directory: vault.store.directory };
  }
  if (data !== undefined) logger.warn(`${data} is not used: with --store, a server holds nothing of its own.`);
  const store = await openPool(pool, flags, { keep: options.keep });
  try {
    if (options.retentionMs !== undefined && store.isAppendOnly) {
      throw new UsageError(
        `The pool ${pool} has Vaultaire's layout, which drops nothing. Leave out --retention, or copy the vault to a new pool with "marquise migrate".`,
      );
    }
    return { vault: await Vault.on(store, options), place: SCHEME + pool };
  } catch (error) {
    await store.close();
    throw error;
  }
}
