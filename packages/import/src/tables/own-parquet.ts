// The Parquet of `marquise read --format parquet`. Its columns are `time`, `tags` as JSON and `kind`, then `value` for
// floats and counters, and one named after each other kind.
import { type Batch, isKind, type Kind, type Tags, type Value } from '@marquise/types';
import { describeValue, isPlainObject } from '@marquise/types/internal';
import { ParseFailure } from '../errors.js';
import type { ImportJob } from '../job.js';
import { PointWriter } from '../point-writer.js';

/** The entry in the file's metadata that marks it, with the version of the layout. */
export const OWN_PARQUET = { key: 'marquise.export', value: '1' };

const TYPES: Record<Kind, string> = {
  float: 'number',
  counter: 'number',
  int: 'bigint',
  uint: 'bigint',
  bool: 'boolean',
  text: 'string',
  binary: 'object',
};
const BATCH_POINTS = 5000;

export async function* readOwnRows(
  groups: AsyncIterable<Record<string, unknown>[]>,
  job: ImportJob,
): AsyncGenerator<Batch> {
  const writer = new PointWriter(job);
  let count = 0;
  for await (const rows of groups) {
    for (const row of rows) {
      const failure = add(row, writer);
      count++;
      if (failure) job.report.problem(`Record ${count}: ${failure.message}`);
      if (count % BATCH_POINTS === 0) yield writer.take();
    }
    yield writer.take();
  }
}

function add(row: Record<string, unknown>, writer: PointWriter): ParseFailure | undefined {
  const { time, tags, kind } = row;
  const value = row[kind === 'float' || kind === 'counter' ? 'value' : String(kind)];
  const hasValue = isKind(kind) && value !== null && typeof value === TYPES[kind];
  if (!hasValue || typeof time !== 'bigint' || time < 0n || typeof tags !== 'string') {
    return new ParseFailure('it lacks a time, tags, a kind or a value of that kind. Export it again.');
  }
  return writer.add(writer.group(tags), 0, time, { kind, value: value as Value }, () => tagsIn(tags));
}

function tagsIn(text: string): Tags | ParseFailure {
  const failure = new ParseFailure(`its tags, ${describeValue(text)}, are not a JSON object. Export it again.`);
  try {
    const tags: unknown = JSON.parse(text);
    return isPlainObject(tags) ? (tags as Tags) : failure;
  } catch {
    return failure;
  }
}
