// Line protocol, and the file that `influx_inspect export` makes of it:
//
//   # DDL
//   CREATE DATABASE shop WITH NAME autogen
//   # DML
//   # CONTEXT-DATABASE:shop
//   # CONTEXT-RETENTION-POLICY:autogen
//   cpu,host=a idle=97.5 1790000000000000000
import { isPrecision, type Precision, parseLines } from '@marquise/codec';
import { LineBatcher, type RefusedLine } from '@marquise/codec/internal';
import type { Batch } from '@marquise/types';
import { counted } from '@marquise/types/internal';
import { type DatabaseAndPolicy, DatabaseFilter } from './database-filter.js';
import { ImportError } from './errors.js';
import type { ImportJob } from './job.js';
import { mostFrequent } from './most-frequent.js';
import { RepeatCounter } from './repeat-counter.js';
import { LINE_END, type TextInput } from './text/text-input.js';
import { likelyUnit, UNIT_NAMES } from './time/epoch.js';

export const STATEMENT = /^\s*(?:CREATE|ALTER|DROP) (?:DATABASE|RETENTION POLICY) /i;
/** Only nanoseconds make so large a count. */
const PLAINLY_NANOSECONDS = 1e16;
const CONTEXT = /^ ?CONTEXT-(DATABASE|RETENTION-POLICY):(.*)/;
/** The largest value, with every byte escaped. */
const MAX_LINE_BYTES = 33 * 1024 * 1024;

export async function* readLines(input: TextInput, job: ImportJob): AsyncGenerator<Batch> {
  const head = await input.head();
  const databases = new DatabaseFilter(job);
  if (preambleOf(head).includes('CONTEXT-')) for await (const place of placesIn(input, head)) databases.tagsOf(place);

  let place: DatabaseAndPolicy = {};
  let isWanted = (job.database ?? job.policy) === undefined;
  const batches: Batch[] = [];
  const repeats = new RepeatCounter();
  const cut = (): void => {
    const batch = batcher.take();
    if (!isWanted) return;
    repeats.add(batch);
    batches.push(batch);
  };
  const batcher = new LineBatcher({
    origin: job.origin,
    precision: precisionOf(head, job),
    defaultTime: job.defaultTime,
    maxLineBytes: MAX_LINE_BYTES,
    extraTags: job.tags,
    onError(error) {
      if (isWanted && !isStatement(error)) job.report.problem(withRemedy(error));
    },
    onComment(text) {
      const next = placeAfter(place, text);
      if (!next) return;
      cut();
      place = next;
      const tags = databases.tagsOf(place);
      isWanted = tags !== undefined;
      batcher.setExtraTags(tags ?? {});
    },
  });

  const hasMacLineEnds = !head.includes('\n');
  for await (const block of input.read()) {
    batcher.push(hasMacLineEnds ? block.map((byte) => (byte === 0x0d ? 0x0a : byte)) : block);
    cut();
    yield* batches.splice(0);
  }
  batcher.end();
  cut();
  yield* batches.splice(0);
  if (input.hasStrayBytes) {
    job.report.note(
      'Some bytes are not UTF-8, and read back as \ufffd. If the text is in a code page, give --encoding.',
    );
  }
  if (repeats.count > 0) {
    job.report.note(
      `${counted(repeats.count, 'point has', 'points have')} the series and time of an earlier one. ` +
        'A series keeps one value for each time. To keep them all, give such lines a tag or a finer time.',
    );
  }
  databases.finish();
}

/** The comments and statements before the first point. Later ones could be inside a string. */
export function preambleOf(head: string): string {
  const lines = head.split(LINE_END);
  const end = lines.findIndex((line) => !/^\s*(?:#|$)/.test(line) && !STATEMENT.test(line));
  return lines.slice(0, end < 0 ? undefined : end).join('\n');
}

/** Lines do not say their unit. Nanoseconds are the rule, but nobody means the first seconds of 1970. */
function precisionOf(head: string, { timeUnit, report }: ImportJob): Precision {
  if (timeUnit && !isPrecision(timeUnit))
    throw new ImportError('BAD_OPTION', 'The times of line protocol are in s, ms, us or ns.');
  const declared =
    timeUnit ?? /^# precision: (\w+)/m.exec(preambleOf(head))?.[1] ?? (/^# INFLUXDB EXPORT/.test(head) ? 'ns' : '');
  if (isPrecision(declared)) {
    report.reading('Times', `in ${declared}`);
    return declared;
  }
  const { points } = parseLines(head.includes('\n') ? head : head.replaceAll('\r', '\n'), { defaultTime: 'refuse' });
  const times = points.map(({ time }) => Number(time));
  const unit = times[0] >= PLAINLY_NANOSECONDS ? 'ns' : (mostFrequent(times.map(likelyUnit)) ?? 'ns');
  const odd = points.find((_, at) => (likelyUnit(times[at]) ?? unit) !== unit);
  if (odd || unit !== 'ns') {
    const doubt = odd ? `, though line ${odd.line} seems to have another unit` : '';
    report.note(`Times are read as ${UNIT_NAMES[unit]}${doubt}. If that is wrong, give --time-unit.`);
  }
  report.reading('Times', `in ${unit}`);
  return unit;
}

function placeAfter(place: DatabaseAndPolicy, comment: string): DatabaseAndPolicy | undefined {
  const [, part, name] = CONTEXT.exec(comment) ?? [];
  if (!part) return undefined;
  return part === 'DATABASE' ? { database: name.trim() } : { ...place, policy: name.trim() };
}

/** The places that a file's comments name. A pipe cannot be searched to its end, but its statements name them too. */
async function* placesIn(input: TextInput, head: string): AsyncGenerator<DatabaseAndPolicy> {
  for (const [, database, policy] of head.matchAll(/^CREATE DATABASE "?(.+?)"? WITH NAME "?(.+?)"?\r?$/gm)) {
    yield { database, policy };
  }
  for await (const block of input.peek()) {
    if (!block.includes('CONTEXT-')) continue;
    const pairs = /^# ?CONTEXT-DATABASE:(.*)(?:\s*^# ?CONTEXT-RETENTION-POLICY:(.*))?/gm;
    for (const [, database, policy] of block.toString().matchAll(pairs)) {
      yield { database: database.trim(), policy: policy?.trim() };
    }
  }
}

function isStatement(error: RefusedLine): boolean {
  return 'text' in error && STATEMENT.test(String(error.text));
}

function withRemedy({ reason, message }: RefusedLine): string {
  if (reason === 'missing timestamp') return message.replace(/\.$/, ', or give --default-time.');
  return reason === 'time outside range' ? `${message} --time-unit sets it.` : message;
}
