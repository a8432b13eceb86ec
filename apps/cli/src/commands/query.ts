import type { Marquise, QuerySample } from '@marquise/client';
import { getCurrentTimeNanoseconds, readDuration } from '@marquise/types';
import { codeOf, INCOMPLETE, messageOf } from '@marquise/types/internal';
import { Command, Option } from 'commander';
import { formatOption, parseTime, type RangeFlags, TIME_HELP, withRange } from '../arguments.js';
import { type ClientFlags, withClientFlags, withReader } from '../client.js';
import { asFlagValue, UsageError } from '../errors.js';
import { say, writeOut } from '../output.js';
import { plotSeries, type SampleFormat, samplesOf, writeSamples } from '../query/samples.js';

interface Flags extends ClientFlags, RangeFlags {
  readonly time?: bigint;
  readonly step?: bigint;
  readonly format: SampleFormat;
  readonly plot?: boolean;
}

const HOUR_NS = 3_600_000_000_000n;

export function queryCommand(): Command {
  const time = new Option('--time <time>', 'evaluate at this one time (default: now)').argParser(parseTime);
  return withRange(withClientFlags(new Command('query')))
    .description('evaluate PromQL, at one time or over a range')
    .argument('<expr>', 'the expression, in quotes')
    .option(
      '--step <duration>',
      'the time between evaluations in a range (default: chosen to give up to 250 steps)',
      (text) => asFlagValue(() => readDuration(text)),
    )
    .addOption(time.conflicts(['from', 'to', 'step', 'plot']))
    .addOption(formatOption('table', 'jsonl', 'csv'))
    .addOption(new Option('--plot', 'draw a chart of each series').conflicts('format'))
    .addHelpText(
      'after',
      `
Any of --from, --to, --step and --plot makes it a range query, by default over the last hour.
${TIME_HELP}

Examples:
  marquise query 'sum by (route) (rate(requests_total[5m]))'
  marquise query 'quantile_over_time(0.99, latency[5m])' --from -6h --plot
  marquise query 'up == 0' --url file:./metrics --from -1d --step 1m --format csv`,
    )
    .action(query);
}

function query(expr: string, flags: Flags): Promise<void> {
  if (expr.trim() === '') throw new UsageError("The expression is empty. Give one such as 'rate(requests_total[5m])'.");
  return withReader(flags, async (client) => {
    try {
      await print(client, expr, flags);
    } catch (error) {
      throw codeOf(error) === 'BAD_QUERY' && !(error instanceof RangeError)
        ? new UsageError(messageOf(error), { cause: error })
        : error;
    }
  });
}

async function print(client: Marquise, expr: string, flags: Flags): Promise<void> {
  const { time, step, format, plot } = flags;
  const onWarning = (message: string): void => {
    say(message);
    if (message.includes(INCOMPLETE)) process.exitCode = 1;
  };
  let samples: Iterable<QuerySample>;
  if ([flags.from, flags.to, step, plot].every((flag) => flag === undefined)) {
    samples = await client.query(expr, { time, onWarning });
  } else {
    const { to = getCurrentTimeNanoseconds(), from = to > HOUR_NS ? to - HOUR_NS : 0n } = flags;
    const series = await client.queryRange(expr, { from, to, step, onWarning });
    if (plot && series.length > 0) {
      const charts = plotSeries(series, from, to);
      return charts ? writeOut(charts) : say('No value is finite. Leave out --plot to see them.');
    }
    samples = samplesOf(series);
  }
  if ((await writeSamples(samples, format)) > 0) return;
  say(`The result is empty. A selector looks back 5 minutes, and "marquise list" shows the series of ${flags.origin}.`);
}
