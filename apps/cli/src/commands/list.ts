import { showTags } from '@marquise/types';
import { Command } from 'commander';
import { formatOption, parseTags } from '../arguments.js';
import { type ClientFlags, sayNoSeries, withClientFlags, withReader } from '../client.js';
import { writeLines, writeTable } from '../output.js';

interface Flags extends ClientFlags {
  readonly format: 'table' | 'jsonl';
}

export function listCommand(): Command {
  return withClientFlags(new Command('list'))
    .description('show the series that have the given tags')
    .argument('[key=value...]')
    .addOption(formatOption('table', 'jsonl'))
    .addHelpText(
      'after',
      '\nExamples:\n  marquise list\n  marquise list host=web01 --format jsonl --url file:./metrics',
    )
    .action(list);
}

function list(words: string[], flags: Flags): Promise<void> {
  const match = parseTags(words);
  return withReader(flags, async (client) => {
    const series = await client.list(match);
    if (series.length === 0) sayNoSeries(flags, match);
    if (flags.format === 'jsonl') await writeLines(series, (info) => JSON.stringify(info));
    else await writeTable(['KINDS', 'TAGS'], series, ({ kinds, tags }) => [kinds.join(), showTags(tags)]);
  });
}
