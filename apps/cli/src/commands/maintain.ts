import type { RadosStore } from '@marquise/store-rados';
import { Address, showTags } from '@marquise/types';
import type { LocalStore, Problem } from '@marquise/vault';
import { Command } from 'commander';
import { dataOption, parseFolder } from '../arguments.js';
import { UsageError } from '../errors.js';
import { counted, printable, say, showBytes, writeLines } from '../output.js';
import { SCHEME, type StoreFlags, withStoreFlags } from '../store.js';
import { withStoredVault, withVault } from '../vault-folder.js';

interface Flags {
  readonly data: string;
}

export function backupCommand(): Command {
  return new Command('backup')
    .description('copy a vault and verify the copy; the server may keep running')
    .addOption(dataOption())
    .argument('<backup>', 'a new or empty folder', parseFolder)
    .addHelpText(
      'after',
      '\nThe backup is a complete vault, which you can query or serve as it is.\n\nExample:\n  marquise backup --data ./metrics ./metrics-monday',
    )
    .action((backup: string, { data }: Flags) => copy(data, backup));
}

export function restoreCommand(): Command {
  return new Command('restore')
    .description('restore a backup into a new or empty folder')
    .addOption(dataOption())
    .argument('<backup>', 'a folder written by "marquise backup"', parseFolder)
    .addHelpText('after', '\nExample:\n  marquise restore ./metrics-monday --data ./metrics')
    .action((backup: string, { data }: Flags) => copy(backup, data));
}

export function compactCommand(): Command {
  return withStoreFlags(new Command('compact'))
    .description("merge a vault's files and free the space of deleted points")
    .option('--accept-loss', 'in a Ceph pool, keep the intact data of damaged objects and give up the rest')
    .addHelpText(
      'after',
      `
For a folder, stop its server first. A Ceph pool's servers may keep running.

Examples:
  marquise compact --data ./metrics
  marquise compact --store rados:metrics --ceph-conf /etc/ceph/ceph.conf`,
    )
    .action(compact);
}

export function verifyCommand(): Command {
  return withStoreFlags(new Command('verify'))
    .description('check every checksum of a vault; the server may keep running')
    .addHelpText('after', '\nExample:\n  marquise verify --data ./metrics')
    .action(verify);
}

function compact(flags: StoreFlags & { readonly acceptLoss?: boolean }): Promise<void> {
  const { acceptLoss } = flags;
  if (acceptLoss && flags.store === undefined) {
    throw new UsageError('--accept-loss is for a Ceph pool. In a folder, delete quarantine/ to accept a loss.');
  }
  return withStoredVault(flags, 'change', async ({ store }) => {
    const before = await sizeOf(store);
    await store.compact({ acceptLoss });
    say(`Compacted ${showBytes(before)} of points to ${showBytes(await sizeOf(store))}.`);
  });
}

function verify(flags: StoreFlags): Promise<void> {
  return withStoredVault(flags, 'read', async ({ store }) => {
    const problemCount = await writeLines(store.verify(), showProblem);
    const place = 'directory' in store ? store.directory : SCHEME + flags.store;
    if (problemCount === 0) return say(`${place} is intact: ${await describe(store)}.`);
    const remedy =
      'directory' in store
        ? 'Restore a backup, or run "marquise compact", which keeps the intact data and moves damaged files to quarantine/. ' +
          'Delete that folder once you accept the loss.'
        : 'Restore the objects from a snapshot and restart the servers, or run "marquise compact --accept-loss", which keeps the intact data.';
    fail(`${place} has ${counted(problemCount, 'problem')}. ${remedy}`);
  });
}

/** The copy is checked, since a backup that has never been read may be none. */
async function copy(from: string, to: string): Promise<void> {
  let problemCount = 0;
  await withVault(from, 'read', async ({ store }) => {
    problemCount = await writeLines(await store.copyTo(to), showProblem);
  });
  await withVault(to, 'read', async ({ store }) => {
    problemCount += await writeLines(store.verify(), showProblem);
    if (problemCount === 0) say(`Copied and checked ${await describe(store)} in ${store.directory}.`);
    else
      fail(
        `The copy in ${store.directory} is incomplete, with ${counted(problemCount, 'problem')}. Keep your previous backup.`,
      );
  });
}

function showProblem({ path, offset, problem, origin, address, tags }: Problem): string {
  const series =
    address === undefined ? '' : ` (origin ${origin}, ${tags ? showTags(tags) : `address ${Address.show(address)}`})`;
  return printable(`${path}, byte ${offset}${series}: ${problem}`);
}

function fail(message: string): void {
  say(message);
  process.exitCode = 1;
}

async function describe(store: LocalStore | RadosStore): Promise<string> {
  let count = 0;
  for (const origin of await store.origins()) {
    if ('stats' in store) count += store.countSources(origin);
    else for await (const _ of store.sources(origin, {})) count++;
  }
  return `${counted(count, 'series', 'series')} with ${showBytes(await sizeOf(store))} of points`;
}

async function sizeOf(store: LocalStore | RadosStore): Promise<number> {
  if ('stats' in store) return store.stats().diskBytes;
  const sizes = await Promise.all((await store.origins()).map((origin) => store.sizeOf(origin)));
  return sizes.reduce((sum, size) => sum + size, 0);
}
