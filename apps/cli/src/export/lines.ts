import { formatLine, UnwritableError } from '@marquise/codec';
import { lineOfTags } from '@marquise/codec/internal';
import { type Point, showTags, type Tags } from '@marquise/types';
import { counted, say, writeOut } from '../output.js';

const WRITE_CHARACTERS = 64 * 1024;
const MAX_SHOWN_LOSSES = 20;
/** A smaller count of nanoseconds, before April 1970, could pass for a recent time in a coarser unit. */
const PLAINLY_NANOSECONDS = 10n ** 16n;

/** Returns how many points there were, including those that it had to leave out. */
export async function writeLineProtocol(points: AsyncIterable<Point>): Promise<number> {
  const losses = new Losses();
  let tags: Tags | undefined;
  let head: string | UnwritableError = '';
  let text = '';
  let count = 0;
  let isFirstLine = true;
  try {
    for await (const point of points) {
      count++;
      if (point.tags !== tags) head = headOf(point.tags);
      tags = point.tags;
      const problem = typeof head === 'string' ? problemOf(point) : `the ${head.part} (${head.reason})`;
      if (problem) {
        losses.add(point.tags, `left out, since line protocol cannot represent ${problem}`);
        continue;
      }
      if (point.kind === 'counter') losses.add(point.tags, 'written as int, since line protocol has no counters');
      if (isFirstLine && point.time < PLAINLY_NANOSECONDS) text += '# precision: ns\n';
      isFirstLine = false;
      text += `${head}${spell(point)} ${point.time}\n`;
      if (text.length < WRITE_CHARACTERS) continue;
      await writeOut(text);
      text = '';
    }
  } finally {
    await writeOut(text);
    losses.report();
  }
  return count;
}

/** All of a series' lines up to the value. */
function headOf(seriesTags: Tags): string | UnwritableError {
  const { measurement, tags, field } = lineOfTags(seriesTags);
  try {
    return formatLine({ measurement, tags, fields: { [field]: 0 } }).slice(0, -1);
  } catch (error) {
    if (error instanceof UnwritableError) return error;
    throw error;
  }
}

function problemOf({ time, kind, value }: Point): string | undefined {
  if (kind === 'binary') return 'binary values';
  if (kind === 'float' && !Number.isFinite(value)) return 'NaN and infinities';
  return time > 2n ** 63n - 2n ? 'times after 11 April 2262' : undefined;
}

function spell({ kind, value }: Point): string {
  if (kind === 'text') return `"${value.replace(/["\\]/g, '\\$&')}"`;
  if (kind === 'int' || kind === 'counter') return `${value}i`;
  if (kind === 'uint') return `${value}u`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Points that would not import back as they are, by series and cause. */
class Losses {
  readonly #counts = new Map<string, number>();
  #others = 0;

  add(tags: Tags, fate: string): void {
    const key = `of ${showTags(tags) || 'the series with no tags'} ${fate}`;
    const count = this.#counts.get(key);
    if (count === undefined && this.#counts.size === MAX_SHOWN_LOSSES) this.#others++;
    else this.#counts.set(key, (count ?? 0) + 1);
  }

  report(): void {
    if (this.#counts.size === 0) return;
    for (const [key, count] of this.#counts) say(`${counted(count, 'point')} ${key}.`);
    if (this.#others > 0) say(`${counted(this.#others, 'more point')} left out or changed.`);
    say('Use --format jsonl or --format csv to export every point unchanged.');
    process.exitCode = 1;
  }
}
