import type { Marquise, ReadOptions } from '@marquise/client';
import { type Address, KINDS, type Match, showTags } from '@marquise/types';
import { printable } from '../output.js';
import { type Dot, dotsAcross, drawChart } from './chart.js';

export const MAX_CHARTS = 12;
const NUMERIC = KINDS.filter((kind) => kind !== 'text' && kind !== 'binary');

/** A chart for each series, on one time axis. It is empty if there is nothing to draw. */
export async function plot(client: Marquise, subject: Match | Address, given: ReadOptions): Promise<string> {
  const columns = process.stdout.columns || 100;
  const options = { ...given, kinds: given.kinds ?? (given.agg === 'count' ? KINDS : NUMERIC) };
  const isRaw = options.every === undefined && options.agg === undefined && options.by === undefined && !options.limit;
  // The lowest and highest point behind each dot draw the same picture as all of them would.
  const thinning = isRaw && {
    every: await nanosecondsPerDot(client, subject, options, columns),
    agg: 'extremes' as const,
  };

  const charts = new Map<string, Dot[]>();
  let more = '';
  for await (const { tags, times, values } of client.readColumns(subject, { ...options, ...thinning })) {
    const title = showTags(tags);
    if (!charts.has(title) && charts.size === MAX_CHARTS) {
      more = `Only the first ${MAX_CHARTS} series are drawn. Add tags, or group them with --by.\n`;
      break;
    }
    const dots = charts.get(title) ?? [];
    for (const [at, time] of times.entries()) {
      if (Number.isFinite(Number(values[at]))) dots.push({ time, value: Number(values[at]) });
    }
    if (dots.length > 0) charts.set(title, dots);
  }
  for (const dots of charts.values()) dots.sort((a, b) => Number(a.time - b.time));
  const [from, to] = spanOf([...charts.values()].flatMap((dots) => [dots[0], dots.at(-1) as Dot]));
  return (
    [...charts].map(([title, dots]) => `${printable(title)}\n${drawChart(dots, from, to, columns)}`).join('\n') + more
  );
}

async function nanosecondsPerDot(
  client: Marquise,
  subject: Match | Address,
  options: ReadOptions,
  columns: number,
): Promise<bigint> {
  const ends: { time: bigint }[] = await client.latest(subject, options);
  for await (const first of client.read(subject, { ...options, descending: false, limit: 1 })) ends.push(first);
  const [from, to] = spanOf(ends);
  return (to - from) / BigInt(dotsAcross(columns)) + 1n;
}

function spanOf(points: readonly { time: bigint }[]): [from: bigint, to: bigint] {
  const times = BigUint64Array.from(points, ({ time }) => time).sort();
  return [times[0] ?? 0n, times.at(-1) ?? 0n];
}
