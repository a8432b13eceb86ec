import { Address, showTags } from '@marquise/types';
import type { LocalStore, Problem } from '@marquise/vault';
import { Command } from 'commander';
import { dataOption, parseFolder } from '../arguments.js';
import { counted, printable, say, showBytes, writeLines } from '../output.js';
import { withVault } from '../vault-folder.js';

interface Flags {
  readonly data: string;
}

export function backupCommand(): Command {
  return new Command('backup')
    .description('copy a vault, also while it is in use')
    .addOption(dataOption())
    .argument('<backup>', 'a new or empty folder', parseFolder)
    .addHelpText(
      'after',
      '\nThe copy is a vault itself.\n\nExample:\n  marquise backup --data ./metrics ./metrics-monday',
    )
    .action((backup: string, { data }: Flags) => copy(data, backup));
}

export function restoreCommand(): Command {
  return new Command('restore')
    .description('make a vault from a backup, in a new or empty folder')
    .addOption(dataOption())
    .argument('<backup>', 'what "marquise backup" wrote', parseFolder)
    .addHelpText('after', '\nExample:\n  marquise restore ./metrics-monday --data ./metrics')
    .action((backup: string, { data }: Flags) => copy(backup, data));
}

export function compactCommand(): Command {
  return new Command('compact')
    .description("merge a stopped vault's files, and free the space of deleted points")
    .addOption(dataOption())
    .addHelpText('after', '\nExample:\n  marquise compact --data ./metrics')
    .action(({ data }: Flags) =>
      withVault(data, 'change', async ({ store }) => {
        const before = store.stats().diskBytes;
        await store.compact();
        say(`Compacted ${showBytes(before)} of points to ${showBytes(store.stats().diskBytes)}.`);
      }),
    );
}

export function verifyCommand(): Command {
  return new Command('verify')
    .description('check every checksum of a vault, also while it is in use')
    .addOption(dataOption())
    .addHelpText('after', '\nExample:\n  marquise verify --data ./metrics')
    .action(({ data }: Flags) =>
      withVault(data, 'read', async ({ store }) => {
        const problemCount = await writeLines(store.verify(), showProblem);
        if (problemCount === 0) return say(`${store.directory} is sound: ${describe(store)}.`);
        fail(
          `${store.directory} has ${counted(problemCount, 'problem')}. ` +
            'Restore a backup, or run "marquise compact", which keeps what is sound and moves damaged files to quarantine/. ' +
            'Removing that folder accepts the loss.',
        );
      }),
    );
}

/** The copy is checked, since a backup that has never been read may be none. */
async function copy(from: string, to: string): Promise<void> {
  let problemCount = 0;
  await withVault(from, 'read', async ({ store }) => {
    problemCount = await writeLines(await store.copyTo(to), showProblem);
  });
  await withVault(to, 'read', async ({ store }) => {
    problemCount += await writeLines(store.verify(), showProblem);
    if (problemCount === 0) say(`Copied and checked ${describe(store)} in ${store.directory}.`);
    else
      fail(
        `The copy in ${store.directory} is not whole, with ${counted(problemCount, 'problem')}. Keep any earlier backup.`,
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

function describe(store: LocalStore): string {
  const { series, diskBytes } = store.stats();
  return `${counted(series, 'series', 'series')} with ${showBytes(diskBytes)} of points`;
}
