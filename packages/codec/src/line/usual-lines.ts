// The short way through the lines that senders write: one pass, with no search for a line's end and no call for a number.
// It stops before a line that has anything else, such as a comment, extra blanks or a mistake. `LineReader` takes that.
import { POWERS_OF_TEN } from '../binary/powers.js';
import type { LineBatchBuilder } from './batch.js';
import { COMMA, FLOAT, HASH, INTEGER, MINUS, NEWLINE, RETURN, SPACE } from './grammar.js';
import { readLongDecimal } from './long-decimal.js';
import { isSameText, type Text } from './text.js';
import { ValueReader } from './values.js';

const ZERO = 0x30;
const POINT = 0x2e;
const LETTER_I = 0x69;

const value = new ValueReader();

export class UsualLines {
  /** The number of the line that it stopped before. */
  line = 0;
  /** The last time that was read, and where in this chunk it is spelled. Neighbouring lines mostly share theirs. */
  readonly #time = new Int32Array(2);
  #timeStart = 0;
  #timeBytes = 0;

  constructor(
    private readonly unitNs: number,
    private readonly defaultTime: Int32Array | undefined,
    private readonly maxLineBytes: number,
  ) {}

  /** Reads lines from `start` up to the newline at `last`, and returns the start of the first that it leaves. */
  read(batch: LineBatchBuilder, text: Text, start: number, last: number, line: number): number {
    this.line = line;
    this.#timeBytes = 0;
    let at = start;
    while (at < last) {
      const firstPoint = batch.length;
      const fieldsEnd = readFields(batch, text, at, last);
      const end = fieldsEnd < 0 ? -1 : this.#readTime(batch, firstPoint, text, fieldsEnd, last);
      if (end < 0 || end - at > this.maxLineBytes) {
        batch.truncate(firstPoint);
        break;
      }
      this.line++;
      at = end + 1;
    }
    return at;
  }

  /** Stamps the line's points, and returns where its newline is, or -1. */
  #readTime(batch: LineBatchBuilder, firstPoint: number, text: Text, fieldsEnd: number, last: number): number {
    const { bytes, view } = text;
    let end = fieldsEnd;
    let time = this.defaultTime;
    if (bytes[end] === SPACE) {
      const start = end + 1;
      const length = this.#timeBytes;
      time = this.#time;
      end = start + length;
      if (
        length === 0 ||
        end > last ||
        bytes[end] > RETURN ||
        !isSameText(view, this.#timeStart, view, start, length)
      ) {
        if (!value.plainTime(text, start, last, this.unitNs)) return -1;
        end = value.end;
        time[0] = value.halves[0];
        time[1] = value.halves[1];
        this.#timeStart = start;
        this.#timeBytes = end - start;
      }
    }
    if (bytes[end] === RETURN) end++;
    if (bytes[end] !== NEWLINE || time === undefined) return -1;
    batch.stamp(firstPoint, this.line, time);
    return end;
  }
}

/** Adds a point for each field, and returns where the last value ends, or -1. */
function readFields(batch: LineBatchBuilder, text: Text, start: number, last: number): number {
  const { bytes } = text;
  const { names, length: firstPoint } = batch;
  if (bytes[start] <= HASH) return -1;
  const series = names.series(text, start, last);
  if (typeof series === 'string') return -1;
  let at = start + names.lengthOf(series);
  if (bytes[at + 1] <= SPACE) return -1;
  for (let previous = series; ; ) {
    const key = names.fieldKey(series, previous, text, at + 1, last);
    if (typeof key === 'string') return -1;
    const field = names.fieldOf(key);
    if (field === 0) return -1;
    at = readValue(batch, batch.placeFor(firstPoint, field), text, at + names.lengthOf(key) + 2);
    if (at < 0 || bytes[at] !== COMMA) return at;
    previous = key;
  }
}

/** Sets the value of a point, and returns where it ends, or -1. The line's newline ends every loop. */
function readValue(batch: LineBatchBuilder, index: number, text: Text, start: number): number {
  const { bytes } = text;
  const { points } = batch;
  const isNegative = bytes[start] === MINUS;
  const first = isNegative ? start + 1 : start;
  let at = first;
  let digits = 0;
  let byte = bytes[at];
  for (; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) digits = digits * 10 + (byte - ZERO);
  if (at === first) return readOtherValue(batch, index, text, start);
  if (byte === LETTER_I && digits < 2 ** 53) {
    const integer = isNegative ? 0 - digits : digits;
    points.types[index] = INTEGER;
    points.values[2 * index] = integer;
    points.values[2 * index + 1] = Math.floor(integer / 2 ** 32);
    return at + 1;
  }
  let places = 0;
  if (byte === POINT) {
    const point = ++at;
    for (byte = bytes[at]; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) digits = digits * 10 + (byte - ZERO);
    places = at - point;
  }
  if (byte > COMMA) return readOtherValue(batch, index, text, start);
  // If both sides are exact, the quotient is correctly rounded.
  const size =
    digits < 2 ** 53 && places <= 22 ? digits / POWERS_OF_TEN[places] : readLongDecimal(bytes, first, at, places);
  if (Number.isNaN(size)) return readOtherValue(batch, index, text, start);
  points.types[index] = FLOAT;
  points.floats[index] = isNegative ? -size : size;
  return at;
}

function readOtherValue(batch: LineBatchBuilder, index: number, text: Text, start: number): number {
  const lineEnd = text.lineEndAfter(start);
  if (value.field(text, start, text.bytes[lineEnd - 1] === RETURN ? lineEnd - 1 : lineEnd)) return -1;
  batch.setValue(index, value);
  return value.end;
}
