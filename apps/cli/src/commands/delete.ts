import { Address, originFor, showTags } from '@marquise/types';
import { Command } from 'commander';
import { originOption, parseAddress, parseTags, type RangeFlags, TIME_HELP, withRange } from '../arguments.js';
import { asUsage, UsageError } from '../errors.js';
import { counted, printable, say, writeLines } from '../output.js';
import { type StoreFlags, withStoreFlags } from '../store.js';
import { withStoredVault } from '../vault-folder.js';

interface Flags extends RangeFlags, StoreFlags {
  readonly origin: string;
  readonly address?: Address;
  readonly all?: boolean;
  readonly dryRun?: boolean;
}

export function deleteCommand(): Command {
  return withRange(withStoreFlags(new Command('delete')).addOption(originOption()))
    .description('delete the series that have the given tags, or a range of their points')
    .argument('[key=value...]')
    .option('--address <base62>', 'select one Vaultaire address instead of tags', parseAddress)
    .option('--all', 'select every series of the origin')
    .option('--dry-run', 'list the matching series without deleting anything')
    .addHelpText(
      'after',
      `
For a folder, stop its server first. A Ceph pool's servers may keep running.
Without --from or --to, whole series are deleted.
${TIME_HELP}

Examples:
  marquise delete --data ./metrics host=web01 --dry-run
  marquise delete --data ./metrics --all --to -90d`,
    )
    .action(remove);
}

function remove(words: string[], flags: Flags): Promise<void> {
  const { address, from, to } = flags;
  if ([words.length > 0, address !== undefined, flags.all].filter(Boolean).length !== 1) {
    throw new UsageError('Select the series with exactly one of: tags such as host=web01, --address, or --all.');
  }
  const match = parseTags(words);
  const origin = asUsage(() => originFor(flags.origin));
  return withStoredVault(flags, flags.dryRun ? 'read' : 'change', async (vault) => {
    const { findSeriesToDelete } = await import('@marquise/vault/internal');
    const { sources, addresses } =
      address === undefined ? await findSeriesToDelete(vault, origin, match) : { sources: [], addresses: [address] };
    const names =
      address === undefined ? [...new Set(sources.map(({ tags }) => showTags(tags)))].sort() : [Address.show(address)];
    if (names.length === 0 && Object.keys(match).some((key) => /[!^]$/.test(key)))
      throw new UsageError('delete accepts only key=value. key!=value and key^=prefix work in list and read.');
    if (names.length === 0)
      return say(
        `No series of the origin ${flags.origin} matches, so nothing is deleted. Check the tags and --origin.`,
      );

    const isWhole = from === undefined && to === undefined;
    const what = `${isWhole ? '' : 'the points in that range from '}${counted(names.length, 'series', 'series')}`;
    if (flags.dryRun) {
      await writeLines(names, printable);
      return say(`This would delete ${what}.`);
    }
    await (isWhole ? vault.deleteSeries(origin, addresses) : vault.deletePoints(origin, addresses, { from, to }));
    say(`Deleted ${what}. Run "marquise compact" to free the disk space now.`);
  });
}
