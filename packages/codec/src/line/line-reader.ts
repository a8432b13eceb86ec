// One whole line into points.
import type { LineBatchBuilder } from './batch.js';
import { COMMA, HASH, isBlank, RETURN, SPACE } from './grammar.js';
import type { LineProblem } from './problems.js';
import type { Text } from './text.js';
import { ValueReader } from './values.js';

export class LineReader {
  private readonly value = new ValueReader();

  /** `defaultTime` is in halves. Without it, a line must have a time. */
  constructor(
    private readonly unitNs: number,
    private readonly defaultTime: Int32Array | undefined,
  ) {}

  /** Adds the points of a line to the batch. If it returns a problem, some of them may have been added. */
  read(batch: LineBatchBuilder, text: Text, lineStart: number, lineEnd: number, line: number): LineProblem | undefined {
    const { bytes } = text;
    const end = lineEnd > lineStart && bytes[lineEnd - 1] === RETURN ? lineEnd - 1 : lineEnd;
    let at = skipBlanks(bytes, lineStart, end);
    if (at === end) return undefined;
    if (bytes[at] === HASH) {
      batch.comments.push({ line, text: bytes.toString('utf8', at + 1, end) });
      return undefined;
    }

    const { names } = batch;
    const series = names.series(text, at, end);
    if (typeof series === 'string') return series;
    at = skipBlanks(bytes, at + names.lengthOf(series), end);
    if (at === end) return 'missing fields';

    const { value } = this;
    const firstPoint = batch.length;
    for (let previous = series; ; at++) {
      const key = names.fieldKey(series, previous, text, at, end);
      if (typeof key === 'string') return key;
      const problem = value.field(text, at + names.lengthOf(key) + 1, end);
      if (problem) return problem;
      const field = names.fieldOf(key);
      if (field !== 0) batch.setValue(batch.placeFor(firstPoint, field), value);
      previous = key;
      at = value.end;
      if (at === end || bytes[at] !== COMMA) break;
    }
    if (batch.length === firstPoint) return 'invalid field name';

    at = skipBlanks(bytes, at, end);
    let time = this.defaultTime;
    if (at < end) {
      const problem = value.time(text, at, end, this.unitNs);
      if (problem) return problem;
      if (skipBlanks(bytes, value.end, end) < end) return 'point is invalid';
      time = value.halves;
    }
    if (!time) return 'missing timestamp';
    batch.stamp(firstPoint, line, time);
    return undefined;
  }
}

function skipBlanks(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] <= SPACE && isBlank(bytes[at])) at++;
  return at;
}
