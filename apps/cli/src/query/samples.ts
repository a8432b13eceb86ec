// Prints the results of PromQL.
import type { QuerySample, QuerySeries } from '@marquise/client';
import { type Point, type Tags, TimeStamp } from '@marquise/types';
import { compareText, NAME_LABEL, showSignedTime } from '@marquise/types/internal';
import { writePoints } from '../export/formats.js';
import { printable, writeTable } from '../output.js';
import { drawChart } from './chart.js';
import { MAX_CHARTS } from './plot.js';

export type SampleFormat = 'table' | 'jsonl' | 'csv';

export function* samplesOf(series: readonly QuerySeries[]): Generator<QuerySample> {
  for (const { tags, times, values } of series) {
    for (const [at, time] of times.entries()) yield { tags, time, value: values[at] };
  }
}

/** Returns how many there were. CSV and JSON lines have the columns that `read` gives them. */
export function writeSamples(samples: Iterable<QuerySample>, format: SampleFormat): Promise<number> {
  if (format === 'table') {
    const cells = ({ tags, time, value }: QuerySample) => [showSignedTime(time), String(value), showSeries(tags)];
    return writeTable(['TIME', 'VALUE', 'SERIES'], samples, cells);
  }
  async function* points(): AsyncGenerator<Point> {
    for (const { tags, time, value } of samples) yield { tags, time: TimeStamp.of(time), kind: 'float', value };
  }
  return writePoints(points(), format);
}

/** A chart for each series, on one time axis. It is empty if there is nothing to draw. */
export function plotSeries(series: readonly QuerySeries[], from: bigint, to: bigint): string {
  const columns = process.stdout.columns || 100;
  const drawable = series.filter(({ values }) => values.some(Number.isFinite));
  // The first step is `from` cut to a millisecond.
  const start = from - (from % 1_000_000n);
  const charts = drawable.slice(0, MAX_CHARTS).map((one) => {
    const dots = [...samplesOf([one])].filter(({ value }) => Number.isFinite(value));
    return `${printable(showSeries(one.tags))}\n${drawChart(dots, start, to, columns)}`;
  });
  const more = `Only the first ${MAX_CHARTS} of ${drawable.length} series are drawn. Choose some with topk, or add them up with sum.\n`;
  return charts.join('\n') + (drawable.length > MAX_CHARTS ? more : '');
}

/** As a selector, which can be pasted into a query. */
function showSeries({ [NAME_LABEL]: name = '', ...labels }: Tags): string {
  const parts = Object.keys(labels)
    .sort(compareText)
    .map((key) => `${/^[a-z_]\w*$/i.test(key) ? key : JSON.stringify(key)}=${JSON.stringify(labels[key])}`);
  if (!/^([a-z_:][\w:]*)?$/i.test(name)) return `{${[JSON.stringify(name), ...parts].join(', ')}}`;
  return name && parts.length === 0 ? name : `${name}{${parts.join(', ')}}`;
}
