import type { Marquise } from '@marquise/client';
import {
  type Address,
  type Aggregate,
  getCurrentTimeNanoseconds,
  KINDS,
  type Kind,
  type Match,
  type Point,
  readDuration,
  readTime,
} from '@marquise/types';
import { readEvery, Zone } from '@marquise/types/internal';
import { Command, Option } from 'commander';
import { formatOption, parseAddress, parseCount, type RangeFlags, TIME_HELP, withRange } from '../arguments.js';
import { type ClientFlags, withClientFlags, withReader } from '../client.js';
import { asFlagValue, UsageError } from '../errors.js';
import { type ExportFormat, writePoints } from '../export/formats.js';
import { cellsOf, POINT_COLUMNS } from '../export/table.js';
import { say, writeOut, writeTable } from '../output.js';
import { freshPoints, LOOK_BACK_NS, repeat } from '../query/follow.js';
import { MATCH_HELP, type MatchFlags, parseMatch, withMatch } from '../query/match.js';
import { plot } from '../query/plot.js';

interface Flags extends ClientFlags, RangeFlags, MatchFlags {
  readonly address?: Address;
  readonly every?: string;
  readonly timezone?: string;
  readonly agg?: Aggregate;
  readonly by?: string[];
  readonly limit?: number;
  readonly kind?: Kind;
  readonly desc?: boolean;
  readonly latest?: boolean;
  readonly format: 'table' | ExportFormat;
  readonly plot?: boolean;
  readonly follow?: boolean;
}

const CLEAR_SCREEN = '\x1b[H\x1b[2J';

export function readCommand(): Command {
  const typed: { from?: string; to?: string } = {};
  const follow = new Option('--follow', 'keep printing new points as they arrive (default --from: -1m)');
  return withMatch(withRange(withClientFlags(new Command('read'))))
    .description('print the points of the series that have the given tags')
    .option('--address <base62>', 'select one Vaultaire address instead of tags', parseAddress)
    .option('--every <duration>', 'aggregate over windows of this length, such as 1m, 1d or 1mo', (text) =>
      asFlagValue(() => readEvery(text, undefined) && text),
    )
    .option(
      '--timezone <zone>',
      'the time zone for dates and for windows of a day or longer, such as Europe/Berlin',
      (text) => asFlagValue(() => new Zone(text) && text),
    )
    .on('option:from', (text) => (typed.from = text))
    .on('option:to', (text) => (typed.to = text))
    .option(
      '--agg <name>',
      'mean (the default), sum, min, max, count, first, last, rate, extremes, or a percentile such as p99',
    )
    .option('--by <a,b>', 'group series by these tags; "" puts all in one group', (text) =>
      text.split(',').filter(Boolean),
    )
    .option('--limit <count>', 'the maximum number of points per series', parseCount)
    .addOption(new Option('--kind <kind>', 'only points of this kind').choices(KINDS))
    .option('--desc', 'newest first')
    .addOption(new Option('--latest', 'only the newest point of each series').conflicts(['limit', 'desc']))
    .addOption(formatOption('table', 'jsonl', 'csv', 'line', 'parquet'))
    .addOption(new Option('--plot', 'draw a chart of each series').conflicts('format'))
    .addOption(follow.conflicts(['to', 'limit', 'desc', 'latest', 'timezone']))
    .addHelpText(
      'after',
      `
${MATCH_HELP}
${TIME_HELP}

Examples:
  marquise read metric=answer --from -1h
  marquise read metric=latency host^=web --every 5m --agg p99 --by region --plot
  marquise read metric=energy --every 1mo --agg sum --timezone Europe/Berlin
  marquise read metric=events --follow
  marquise read --url file:./metrics --format csv > all.csv`,
    )
    .action((words: string[], flags: Flags) => {
      // The times were read before the zone was known.
      const inZone = (text: string | undefined): bigint | undefined =>
        text === undefined ? undefined : readTime(text, undefined, flags.timezone);
      return read(words, flags.timezone ? { ...flags, from: inZone(typed.from), to: inZone(typed.to) } : flags);
    });
}

function read(words: string[], flags: Flags): Promise<void> {
  const match = parseMatch(words, flags);
  const { address, from, to, every, timezone, agg, by, kind, latest } = flags;
  if (address !== undefined && Object.keys(match).length > 0)
    throw new UsageError('Give either tags or --address, not both.');
  if (flags.follow && agg && !every) throw new UsageError('With --follow, --agg needs --every.');
  if (flags.follow && every?.endsWith('mo'))
    throw new UsageError('--follow does not support months. Give --every a fixed length, such as 30d.');
  if (flags.follow && flags.format === 'parquet')
    throw new UsageError('Parquet cannot be streamed, so it does not work with --follow. Use --format jsonl.');
  const options = {
    from,
    to,
    every,
    timezone,
    agg,
    by,
    kinds: kind && [kind],
    limit: latest ? 1 : flags.limit,
    descending: latest || flags.desc,
  };
  const subject = address ?? match;

  return withReader(flags, async (client) => {
    if (flags.follow && flags.plot) return followPlot(client, subject, options);
    const print = printer(flags.format);
    if (flags.follow) {
      const fresh = freshPoints(client, subject, {
        ...options,
        every: every === undefined ? undefined : readDuration(every),
      });
      if (process.stderr.isTTY) say('Waiting for new points. Press Ctrl-C to stop.');
      return repeat(async () => void (await print(fresh())));
    }
    const charts = flags.plot ? await plot(client, subject, options) : '';
    if (charts) return writeOut(charts);
    if (!flags.plot && (await print(client.read(subject, options))) > 0) return;
    if (flags.plot && (await client.latest(subject, { from, to })).length > 0) {
      return say('There are no numbers to draw. Leave out --plot to see the points.');
    }
    const { whyNoPoints } = await import('../query/explain.js');
    say(
      address === undefined
        ? await whyNoPoints(client, flags.origin, match, options)
        : 'That address has no matching points.',
    );
  });
}

/** The range slides, and keeps its length. */
function followPlot(client: Marquise, subject: Match | Address, options: RangeFlags): Promise<never> {
  const lengthNs = options.from === undefined ? LOOK_BACK_NS : getCurrentTimeNanoseconds() - options.from;
  return repeat(async () => {
    const charts = await plot(client, subject, { ...options, from: getCurrentTimeNanoseconds() - lengthNs });
    await writeOut((process.stdout.isTTY ? CLEAR_SCREEN : '\n') + (charts || 'No numbers yet.\n'));
  });
}

/** The result can be called again for more points, and then repeats no header. */
function printer(format: Flags['format']): (points: AsyncIterable<Point>) => Promise<number> {
  const widths: number[] = [];
  if (format === 'table') return (points) => writeTable(POINT_COLUMNS, points, cellsOf, widths);
  let calls = 0;
  return (points) => writePoints(points, format, calls++ === 0);
}
