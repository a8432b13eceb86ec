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
  return new Command('compact')
    .description("merge a vault's files and free the space of deleted points; stop the server first")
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
    .description('check every checksum of a vault; the server may keep running')
    .addOption(dataOption())
    .addHelpText('after', '\nExample:\n  marquise verify --data ./metrics')
    .action(({ data }: Flags) =>
      withVault(data, 'read', async ({ store }) => {
        const problemCount = await writeLines(store.verify(), showProblem);
        if (problemCount === 0) return say(`${store.directory} is intact: ${describe(store)}.`);
        fail(
          `${store.directory} has ${counted(problemCount, 'problem')}. ` +
            'Restore a backup, or run "marquise compact", which keeps the intact data and moves damaged files to quarantine/. ' +
            'Delete that folder once you accept the loss.',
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

function describe(store: LocalStore): string {
  const { series, diskBytes } = store.stats();
  return `${counted(series, 'series', 'series')} with ${showBytes(diskBytes)} of points`;
}
