import { showTags } from '@marquise/types';
import { Command, Option } from 'commander';
import { formatOption, parseCount, type RangeFlags, TIME_HELP, withRange } from '../arguments.js';
import { type ClientFlags, withClientFlags, withReader } from '../client.js';
import { printable, say, writeLines, writeTable } from '../output.js';
import { MATCH_HELP, type MatchFlags, parseMatch, withMatch } from '../query/match.js';

interface Flags extends ClientFlags, MatchFlags, RangeFlags {
  readonly limit?: number;
  readonly format: 'table' | 'jsonl';
  readonly keys?: boolean;
  readonly values?: string;
}

export function listCommand(): Command {
  return withMatch(withRange(withClientFlags(new Command('list'))))
    .description('show the series that have the given tags')
    .option('--keys', 'show their tag keys instead')
    .addOption(new Option('--values <key>', 'show the values of one of their tags instead').conflicts('keys'))
    .option('--limit <count>', 'the maximum number of results', parseCount)
    .addOption(formatOption('table', 'jsonl'))
    .addHelpText(
      'after',
      `
${MATCH_HELP}
With --from or --to, only series with a point in that range are included.
${TIME_HELP}

Examples:
  marquise list
  marquise list host^=web --values metric
  marquise list --regex 'host=(web|db)[0-9]+' --from -1h --limit 20
  marquise list host=web01 --format jsonl --url file:./metrics`,
    )
    .action(list);
}

function list(words: string[], flags: Flags): Promise<void> {
  const { keys, values, format, from, to, limit } = flags;
  const options = { from, to, limit };
  const match = parseMatch(words, flags);
  return withReader(flags, async (client) => {
    const show = format === 'jsonl' ? (item: unknown): string => JSON.stringify(item) : undefined;
    let count: number;
    if (keys) count = await writeLines(await client.tagKeys(match, options), show ?? printable);
    else if (values !== undefined)
      count = await writeLines(await client.tagValues(values, match, options), show ?? printable);
    else if (show) count = await writeLines(await client.list(match, options), show);
    else
      count = await writeTable(['KINDS', 'TAGS'], await client.list(match, options), ({ kinds, tags }) => [
        kinds.join(),
        showTags(tags),
      ]);
    if (count > 0) return;
    const { whyNotListed } = await import('../query/explain.js');
    const wanted = values === undefined ? match : { [values]: { present: true }, ...match };
    say(await whyNotListed(client, flags.origin, wanted, { from, to }));
  });
}
