// One whole line into points.
import type { BatchBuilder } from './batch.js';
import { BACKSLASH, COMMA, EQUALS, HASH, isBlank, RETURN, SPACE } from './grammar.js';
import { type FieldSlot, fieldOf, isSpelledAt, type LineNameCache, type Series } from './names.js';
import type { LineProblem } from './problems.js';
import { ValueReader } from './values.js';

export class LineReader {
  private readonly value = new ValueReader();

  /** `defaultTime` is in halves. Without it, a line must have a time. */
  constructor(
    private readonly names: LineNameCache,
    private readonly unitNs: number,
    private readonly defaultTime: Int32Array | undefined,
  ) {}

  /** Adds the points of a line to the batch. If it returns a problem, some of them may have been added. */
  read(batch: BatchBuilder, bytes: Buffer, lineStart: number, lineEnd: number, line: number): LineProblem | undefined {
    const end = lineEnd > lineStart && bytes[lineEnd - 1] === RETURN ? lineEnd - 1 : lineEnd;
    let at = skipBlanks(bytes, lineStart, end);
    if (at === end) return undefined;
    if (bytes[at] === HASH) {
      batch.comments.push({ line, text: bytes.toString('utf8', at + 1, end) });
      return undefined;
    }

    const series = this.names.series(bytes, at, end);
    if (typeof series === 'string') return series;
    at = skipBlanks(bytes, at + series.spelling.length, end);
    if (at === end) return 'missing fields';

    const { value } = this;
    const firstPoint = batch.fields.length;
    for (let position = 0; ; position++, at++) {
      const slot = this.slot(series, position, bytes, at, end);
      if (typeof slot === 'string') return slot;
      const problem = value.field(bytes, at + slot.spelling.length + 1, end);
      if (problem) return problem;
      // InfluxDB ignores a field of this name.
      if (slot.rawName !== 'time') this.store(batch, series, slot);
      at = value.end;
      if (at === end || bytes[at] !== COMMA) break;
    }
    if (batch.fields.length === firstPoint) return 'invalid field name';

    at = skipBlanks(bytes, at, end);
    let time = this.defaultTime;
    if (at < end) {
      const problem = value.time(bytes, at, end, this.unitNs);
      if (problem) return problem;
      if (skipBlanks(bytes, value.end, end) < end) return 'point is invalid';
      time = value.halves;
    }
    if (!time) return 'missing timestamp';
    batch.stamp(firstPoint, line, time);
    return undefined;
  }

  private slot(series: Series, position: number, bytes: Buffer, start: number, end: number): FieldSlot | LineProblem {
    if (position < series.recent.length) {
      const likely = series.recent[position];
      const equals = start + likely.spelling.length;
      if (equals < end && bytes[equals] === EQUALS && isSpelledAt(likely.spelling, bytes, start)) return likely;
    }
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if ((byte !== EQUALS && byte !== SPACE && byte !== COMMA) || bytes[at - 1] === BACKSLASH) continue;
      if (byte !== EQUALS) break;
      return at === start
        ? 'missing field key'
        : this.names.slot(series, bytes.toString('latin1', start, at), position);
    }
    return 'invalid field format';
  }

  private store(batch: BatchBuilder, series: Series, slot: FieldSlot): void {
    const { type, halves, text } = this.value;
    const field = fieldOf(series, slot, type);
    if (slot.lastUse === this.names.uses) {
      // Of a field that a line repeats, the last value counts.
      batch.fields[slot.lastIndex] = field;
      batch.strings.delete(slot.lastIndex);
    } else {
      slot.lastUse = this.names.uses;
      slot.lastIndex = batch.add(field);
    }
    const index = slot.lastIndex;
    const isString = type === 'string';
    if (isString) batch.strings.set(index, text);
    batch.values[2 * index] = isString ? 0 : halves[0];
    batch.values[2 * index + 1] = isString ? 0 : halves[1];
  }
}

function skipBlanks(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && isBlank(bytes[at])) at++;
  return at;
}
