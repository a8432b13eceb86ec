import { Address, type Point, pointToJson, showTags, TimeStamp } from '@marquise/types';
import { Command } from 'commander';
import { formatOption, parseTags, type RangeFlags, TIME_HELP, withRange } from '../arguments.js';
import { type ClientFlags, sayNoSeries, withClientFlags, withReader } from '../client.js';
import { asUsage, UsageError } from '../errors.js';
import { say, writeLines, writeTable } from '../output.js';

interface Flags extends ClientFlags, RangeFlags {
  readonly address?: Address;
  readonly format: 'table' | 'jsonl';
}

export function readCommand(): Command {
  return withRange(withClientFlags(new Command('read')))
    .description('print the points of the series that have the given tags')
    .argument('[key=value...]')
    .option('--address <base62>', 'read one Vaultaire address, in place of tags', (text) =>
      asUsage(() => Address.read(text)),
    )
    .addOption(formatOption('table', 'jsonl'))
    .addHelpText(
      'after',
      `
${TIME_HELP}

Examples:
  marquise read metric=answer --from -1h
  marquise read host=web01 --from 2026-09-21 --to 2026-09-22 --format jsonl
  marquise read --url file:./metrics`,
    )
    .action(read);
}

function read(words: string[], flags: Flags): Promise<void> {
  const { address, from, to } = flags;
  if (address !== undefined && words.length > 0) throw new UsageError('Give either tags or --address, not both.');
  const match = parseTags(words);
  return withReader(flags, async (client) => {
    const points = client.read(address ?? match, { from, to });
    const count = await (flags.format === 'jsonl'
      ? writeLines(points, pointToJson)
      : writeTable(['TIME', 'KIND', 'VALUE', 'TAGS'], points, cellsOf));
    if (count > 0) return;
    if (address === undefined && (await client.list(match)).length === 0) sayNoSeries(flags, match);
    else
      say(
        from === undefined && to === undefined
          ? 'There are no points.'
          : 'There are no points in that range. Widen --from and --to.',
      );
  });
}

function cellsOf({ tags, time, kind, value }: Point): string[] {
  const shown =
    value instanceof Uint8Array ? Buffer.from(value).toString('base64') : Object.is(value, -0) ? '-0' : String(value);
  return [TimeStamp.show(time), kind, shown, showTags(tags)];
}
