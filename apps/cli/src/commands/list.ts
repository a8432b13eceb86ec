import { showTags } from '@marquise/types';
import { Command, Option } from 'commander';
import { formatOption } from '../arguments.js';
import { type ClientFlags, withClientFlags, withReader } from '../client.js';
import { printable, say, writeLines, writeTable } from '../output.js';
import { MATCH_HELP, type MatchFlags, parseMatch, withMatch } from '../query/match.js';

interface Flags extends ClientFlags, MatchFlags {
  readonly format: 'table' | 'jsonl';
  readonly keys?: boolean;
  readonly values?: string;
}

export function listCommand(): Command {
  return withMatch(withClientFlags(new Command('list')))
    .description('show the series that have the given tags')
    .option('--keys', 'show their tag keys instead')
    .addOption(new Option('--values <key>', 'show the values of one of their tags instead').conflicts('keys'))
    .addOption(formatOption('table', 'jsonl'))
    .addHelpText(
      'after',
      `
${MATCH_HELP}

Examples:
  marquise list
  marquise list host^=web --values metric
  marquise list host=web01 --format jsonl --url file:./metrics`,
    )
    .action(list);
}

function list(words: string[], flags: Flags): Promise<void> {
  const { keys, values, format } = flags;
  const match = parseMatch(words, flags);
  return withReader(flags, async (client) => {
    const show = format === 'jsonl' ? (item: unknown): string => JSON.stringify(item) : undefined;
    let count: number;
    if (keys) count = await writeLines(await client.tagKeys(match), show ?? printable);
    else if (values !== undefined) count = await writeLines(await client.tagValues(values, match), show ?? printable);
    else if (show) count = await writeLines(await client.list(match), show);
    else
      count = await writeTable(['KINDS', 'TAGS'], await client.list(match), ({ kinds, tags }) => [
        kinds.join(),
        showTags(tags),
      ]);
    if (count > 0) return;
    const { whyNoSeries } = await import('../query/explain.js');
    say(
      await whyNoSeries(client, flags.origin, values === undefined ? match : { [values]: { present: true }, ...match }),
    );
  });
}
