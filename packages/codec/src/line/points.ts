// The easy form of parsed lines: an object for each.
import { parseSeriesKey } from '../series-key.js';
import type { LineBatch } from './batch.js';
import type { FieldValue } from './grammar.js';
import { LineParser, type LineParserOptions } from './parser.js';
import type { BadLine } from './problems.js';

/** What one line says. `formatLine` takes it as it is. */
export interface LinePoint {
  readonly measurement: string;
  readonly tags: Record<string, string>;
  readonly fields: Record<string, FieldValue>;
  /** Nanoseconds since 1970. */
  readonly time: bigint;
  /** Counted from 1. */
  readonly line: number;
}

/** Parses a whole text. A bad line is listed in `errors`, and costs no other. */
export function parseLines(
  input: string | Uint8Array,
  options?: LineParserOptions,
): { points: LinePoint[]; errors: BadLine[] } {
  const parser = new LineParser(options);
  const batches = [parser.push(typeof input === 'string' ? Buffer.from(input) : input), parser.end()];
  return { points: batches.flatMap(linePointsOf), errors: batches.flatMap(({ errors }) => errors) };
}

/** The lines of a batch as objects, with names and strings read as UTF-8. */
export function linePointsOf(batch: LineBatch): LinePoint[] {
  const points: LinePoint[] = [];
  for (let index = 0; index < batch.length; ) {
    const line = batch.lines[index];
    const time = batch.times[index];
    const { measurement, tags } = parseSeriesKey(batch.fields[index].seriesKey);
    const fields: [string, FieldValue][] = [];
    for (; batch.lines[index] === line; index++) fields.push([batch.fields[index].name, valueAt(batch, index)]);
    points.push({ measurement, tags: Object.fromEntries(tags), fields: Object.fromEntries(fields), time, line });
  }
  return points;
}

function valueAt(batch: LineBatch, index: number): FieldValue {
  switch (batch.fields[index].type) {
    case 'float':
      return batch.floats[index];
    case 'integer':
      return batch.integers[index];
    case 'unsigned':
      return { unsigned: batch.words[index] };
    case 'boolean':
      return batch.words[index] === 1n;
    case 'string':
      return Buffer.from(batch.strings.get(index) as Uint8Array).toString();
  }
}
