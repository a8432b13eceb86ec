import type { Column } from '@marquise/types';
import { halvesOf, typeError } from '@marquise/types/internal';
import { ByteWriter } from '../binary/byte-writer.js';
import { buildSeriesKey, parseSeriesKey, type TagPair } from '../series-key.js';
import {
  BACKSLASH,
  type FieldValue,
  isValidTime,
  KEY_SEPARATOR,
  MAX_KEY_BYTES,
  NEWLINE,
  nanosecondsOf,
  type Precision,
  QUOTE,
  SPACE,
  wholeUnits,
} from './grammar.js';
import { writeAscii, writeInteger } from './print.js';
import { type NamePart, nameProblem, UnwritableError, type UnwritableReason } from './unwritable.js';

export interface WritablePoint {
  readonly measurement: string;
  readonly tags?: Readonly<Record<string, string>> | Iterable<TagPair>;
  /** Bytes are written as a string. */
  readonly fields: Readonly<Record<string, FieldValue | Uint8Array>>;
  /** Nanoseconds since 1970. Without it, the server uses its own clock. */
  readonly time?: bigint;
}

export interface LineWriterOptions {
  /** The default is `ns`. Times are rounded down to it. */
  readonly precision?: Precision;
}

/** A point of a column that was left out. */
export interface SkippedPoint {
  readonly index: number;
  readonly part: 'field value' | 'time';
  readonly reason: UnwritableReason;
}

/** Collects lines as bytes. A call that throws has written nothing. */
export class LineWriter {
  readonly #out = new ByteWriter(256);
  readonly #unit: bigint;

  constructor({ precision = 'ns' }: LineWriterOptions = {}) {
    this.#unit = BigInt(nanosecondsOf(precision));
  }

  get byteLength(): number {
    return this.#out.length;
  }

  /** The lines so far, each ending in a newline. The writer is empty afterwards. */
  take(): Uint8Array {
    return this.#out.take();
  }

  /** Writes one line, or throws an `UnwritableError`. */
  write({ measurement, tags = [], fields, time }: WritablePoint): void {
    const pairs = Symbol.iterator in tags ? [...tags] : Object.entries(tags);
    checkSeries(measurement, pairs);
    const seriesKey = checkSeparator(buildSeriesKey(measurement, pairs));
    const entries = Object.entries(fields);
    if (entries.length === 0) throw new UnwritableError('no-fields', 'series', seriesKey);
    if (time !== undefined && typeof time !== 'bigint') {
      throw typeError('BAD_POINT', `The time has the type ${typeof time}. Give a bigint of nanoseconds.`);
    }
    if (time !== undefined && !this.#carries(time)) throw new UnwritableError('out-of-range', 'time', seriesKey);

    const keyBytes = Buffer.byteLength(seriesKey);
    const parts = entries.map(([field, value], index) => {
      checkField(field, keyBytes + Buffer.byteLength(field));
      return { before: `${index === 0 ? `${seriesKey} ` : ','}${escapeField(field)}=`, value: spell(field, value) };
    });
    for (const { before, value } of parts) {
      this.#out.append(Buffer.from(before));
      if (typeof value === 'string') writeAscii(this.#out, value);
      else this.#quote(value);
    }
    writeAscii(this.#out, time === undefined ? '\n' : ` ${wholeUnits(time, this.#unit)}\n`);
  }

  /**
   * Writes a line for each point of a column, and returns the points that it had to leave out. `seriesKey` is escaped,
   * as `buildSeriesKey` gives it and TSM files hold it, and `field` is not. If either cannot be carried, it throws an
   * `UnwritableError`.
   */
  writeColumn(seriesKey: string | Uint8Array, field: string | Uint8Array, column: Column): SkippedPoint[] {
    const prefix = columnPrefix(seriesKey, field);
    if (column.type === 'word') throw new UnwritableError('untyped', 'field value', textOf(field));
    if (column.times.length !== column.values.length) {
      throw typeError('BAD_COLUMN', 'A column has more times than values, or fewer. Give each time one value.');
    }
    const out = this.#out;
    const times = halvesOf(column.times);
    const writeValue = this.#valueWriter(column);
    const skipped: SkippedPoint[] = [];
    const isNanoseconds = this.#unit === 1n;
    for (let index = 0; index < column.times.length; index++) {
      const high = times[2 * index + 1];
      // Only times within some hours of either end of the range need a closer look.
      if (Math.abs(high) > 0x7fff0000 && !this.#carries(column.times[index])) {
        skipped.push({ index, part: 'time', reason: 'out-of-range' });
      } else if (column.type === 'float' && !Number.isFinite(column.values[index])) {
        skipped.push({ index, part: 'field value', reason: 'not-finite' });
      } else {
        out.append(prefix);
        writeValue(index);
        out.u8(SPACE);
        if (isNanoseconds) writeInteger(out, high, times[2 * index], true);
        else writeAscii(out, String(wholeUnits(column.times[index], this.#unit)));
        out.u8(NEWLINE);
      }
    }
    return skipped;
  }

  #valueWriter(column: Column): (index: number) => void {
    const out = this.#out;
    if (column.type === 'float') return (index) => writeAscii(out, spellFloat(column.values[index]));
    if (column.type === 'boolean') return (index) => writeAscii(out, column.values[index] ? 'true' : 'false');
    if (column.type === 'string') return (index) => this.#quote(column.values[index]);
    const halves = halvesOf(column.values);
    const isSigned = column.type === 'integer';
    return (index) => {
      writeInteger(out, halves[2 * index + 1], halves[2 * index], isSigned);
      writeAscii(out, isSigned ? 'i' : 'u');
    };
  }

  #carries(time: bigint): boolean {
    return isValidTime(wholeUnits(time, this.#unit) * this.#unit);
  }

  #quote(text: Uint8Array): void {
    const out = this.#out;
    out.reserve(2 * text.length + 2);
    out.bytes[out.length++] = QUOTE;
    for (let i = 0; i < text.length; i++) {
      if (text[i] === QUOTE || text[i] === BACKSLASH) out.bytes[out.length++] = BACKSLASH;
      out.bytes[out.length++] = text[i];
    }
    out.bytes[out.length++] = QUOTE;
  }
}

/** One line, without its newline. It throws an `UnwritableError` for what line protocol cannot carry. */
export function formatLine(point: WritablePoint, options?: LineWriterOptions): string {
  const writer = new LineWriter(options);
  writer.write(point);
  return textOf(writer.take()).slice(0, -1);
}

function textOf(name: string | Uint8Array): string {
  return typeof name === 'string' ? name : Buffer.from(name).toString();
}

/** Everything before a value. The checks see the names as text, but bytes that are not UTF-8 go out as they came. */
function columnPrefix(seriesKey: string | Uint8Array, field: string | Uint8Array): Uint8Array {
  const keyText = checkSeparator(textOf(seriesKey));
  const { measurement, tags } = parseSeriesKey(keyText);
  checkSeries(measurement, tags);
  if (
    /(?<!\\) /.test(keyText) ||
    keyText.split(/(?<!\\),/).some((tag, i) => i > 0 && tag.split(/(?<!\\)=/).length > 2)
  ) {
    throw new UnwritableError('malformed', 'series', keyText);
  }
  const [keyBytes, fieldBytes] = [Buffer.from(seriesKey), Buffer.from(field)];
  checkField(textOf(field), keyBytes.length + fieldBytes.length);
  return Buffer.from(`${keyBytes.toString('latin1')} ${escapeField(fieldBytes.toString('latin1'))}=`, 'latin1');
}

function checkName(part: NamePart, name: string, key: string): void {
  if (typeof name !== 'string') throw typeError('BAD_POINT', `A ${part} has the type ${typeof name}. Give a string.`);
  const problem = nameProblem(part, name);
  if (problem) throw new UnwritableError(problem, part, key);
}

function checkSeries(measurement: string, tags: readonly TagPair[]): void {
  checkName('measurement', measurement, measurement);
  const seen = new Set<string>();
  for (const [key, value] of tags) {
    checkName('tag key', key, key);
    checkName('tag value', value, key);
    if (seen.has(key)) throw new UnwritableError('duplicate', 'tag key', key);
    seen.add(key);
  }
}

function checkSeparator(seriesKey: string): string {
  if ((seriesKey + KEY_SEPARATOR).indexOf(KEY_SEPARATOR) === seriesKey.length) return seriesKey;
  throw new UnwritableError('key-separator', 'series', seriesKey);
}

function checkField(field: string, nameBytes: number): void {
  checkName('field key', field, field);
  if (nameBytes + KEY_SEPARATOR.length > MAX_KEY_BYTES) throw new UnwritableError('too-long', 'field key', field);
}

function escapeField(field: string): string {
  return field.replace(/[, ="]/g, '\\$&');
}

function spellFloat(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

/** The text of a value, or the bytes of a string that is still to be quoted. */
function spell(field: string, value: FieldValue | Uint8Array): string | Uint8Array {
  const refuse = (reason: UnwritableReason): never => {
    throw new UnwritableError(reason, 'field value', field);
  };
  if (typeof value === 'number') return Number.isFinite(value) ? spellFloat(value) : refuse('not-finite');
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? `${value}i` : refuse('out-of-range');
  if (typeof value === 'boolean') return String(value);
  if (typeof value === 'string') return value.isWellFormed() ? Buffer.from(value) : refuse('lone-surrogate');
  if (value instanceof Uint8Array) return value;
  if (typeof value?.unsigned === 'bigint') {
    return BigInt.asUintN(64, value.unsigned) === value.unsigned ? `${value.unsigned}u` : refuse('out-of-range');
  }
  throw typeError(
    'BAD_POINT',
    `The field ${JSON.stringify(field)} is no number, bigint, boolean, string, Uint8Array or { unsigned }. Give one of those.`,
  );
}
