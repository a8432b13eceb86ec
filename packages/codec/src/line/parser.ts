// Cuts a stream of bytes into lines, holding back only the one that is unfinished.

import { systemClock } from '@marquise/types';
import { asBuffer, halvesOf, rangeError, typeError } from '@marquise/types/internal';
import { ByteWriter } from '../binary/byte-writer.js';
import { type LineBatch, LineBatchBuilder, PointArrays } from './batch.js';
import { isValidTime, NEWLINE, nanosecondsOf, type Precision, wholeUnits } from './grammar.js';
import { LineEnds } from './line-ends.js';
import { LineReader } from './line-reader.js';
import { LineNameCache } from './names.js';
import { badLine, EXCERPT_BYTES, type LineProblem } from './problems.js';
import { Text } from './text.js';
import { UsualLines } from './usual-lines.js';

export interface LineParserOptions {
  /** The unit of the times in the lines. The default is `ns`. */
  readonly precision?: Precision;
  /**
   * The time of lines that have none, in nanoseconds, which is rounded down to the precision. The default is when the
   * parser was made. With `'refuse'`, such lines are errors.
   */
  readonly defaultTime?: bigint | 'refuse';
  /** A longer line is an error, and is never held in memory. The default is 4 MiB. */
  readonly maxLineBytes?: number;
  /** To share with other parsers. By default each has its own. */
  readonly names?: LineNameCache;
}

const BYTE_ORDER_MARK = Buffer.of(0xef, 0xbb, 0xbf);
/** For a first guess at the size of a batch. */
const USUAL_POINT_BYTES = 48;

/** Parses one stream of line protocol. How the stream is cut into chunks makes no difference to what comes out. */
export class LineParser {
  readonly #reader: LineReader;
  readonly #usual: UsualLines;
  readonly #names: LineNameCache;
  readonly #maxLineBytes: number;
  readonly #ends = new LineEnds();
  /** The unfinished line, or as much of it as could be wanted. */
  readonly #held = new ByteWriter(256);
  #line = 1;
  /** How much of a byte-order mark the stream has begun with, until that is settled. */
  #markBytes: number | undefined = 0;

  constructor(options: LineParserOptions = {}) {
    const { precision = 'ns', maxLineBytes = 4 * 1024 * 1024, names = new LineNameCache() } = options;
    if (!(Number.isInteger(maxLineBytes) && maxLineBytes > 0 && maxLineBytes <= 2 ** 28)) {
      throw rangeError('BAD_OPTION', `maxLineBytes cannot be ${maxLineBytes}. Give a whole number from 1 to 2^28.`);
    }
    const unitNs = nanosecondsOf(precision);
    const defaultTime = defaultTimeOf(options, BigInt(unitNs));
    this.#reader = new LineReader(unitNs, defaultTime);
    this.#usual = new UsualLines(unitNs, defaultTime, maxLineBytes);
    this.#names = names;
    this.#maxLineBytes = maxLineBytes;
  }

  /** The points and errors of the lines that this chunk completes. The chunk can be reused afterwards. */
  push(chunk: Uint8Array): LineBatch {
    return this.pushInto(chunk, new PointArrays(0)).finish();
  }

  /** What is left at the end of the stream: a last line that has no newline. The parser can then take a new stream. */
  end(): LineBatch {
    return this.endInto(new PointArrays(0)).finish();
  }

  /** @internal */
  pushInto(chunk: Uint8Array, points: PointArrays): LineBatchBuilder {
    if (!(chunk instanceof Uint8Array)) {
      throw typeError('BAD_BYTES', 'A parser takes bytes. Give it a Uint8Array, or give text to parseLines.');
    }
    const text = new Text(asBuffer(chunk));
    const { bytes } = text;
    const batch = new LineBatchBuilder(this.#names.current(), points, Math.ceil(chunk.length / USUAL_POINT_BYTES));
    const lastNewline = bytes.lastIndexOf(NEWLINE);
    for (let start = this.#skipMark(bytes); start < bytes.length; ) {
      const isContinued = this.#held.length > 0;
      if (!isContinued) {
        start = this.#usual.read(batch, text, start, lastNewline, this.#line);
        this.#line = this.#usual.line;
      }
      const end = this.#ends.find(bytes, start);
      if (end < 0 || isContinued) this.#hold(bytes.subarray(start, end < 0 ? bytes.length : end));
      if (end < 0) break;
      if (isContinued) this.#readHeld(batch);
      else this.#read(batch, text, start, end);
      start = end + 1;
    }
    return batch;
  }

  /** @internal */
  endInto(points: PointArrays): LineBatchBuilder {
    const batch = new LineBatchBuilder(this.#names.current(), points, 1);
    this.#giveUpMark();
    this.#readHeld(batch);
    this.#line = 1;
    this.#markBytes = 0;
    return batch;
  }

  /** Adds all the points of a line, or none and says why. */
  #attempt(batch: LineBatchBuilder, text: Text, start: number, end: number): LineProblem | undefined {
    if (end - start > this.#maxLineBytes) return 'line too long';
    const firstPoint = batch.length;
    const problem = this.#reader.read(batch, text, start, end, this.#line);
    if (problem) batch.truncate(firstPoint);
    return problem;
  }

  /** Reads a line whose end `#ends` has found. */
  #read(batch: LineBatchBuilder, text: Text, start: number, end: number): void {
    const lastLine = this.#line + this.#ends.innerNewlines;
    const problem = this.#attempt(batch, text, start, end);
    if (problem) {
      const excerpt = text.bytes.toString('utf8', start, Math.min(end, start + EXCERPT_BYTES));
      batch.errors.push(badLine(problem, this.#line, lastLine, excerpt));
    }
    this.#line = lastLine + 1;
    this.#ends.reset();
  }

  #hold(bytes: Uint8Array): void {
    // One byte past the limit shows that the line is too long.
    const room = Math.max(this.#maxLineBytes + 1, EXCERPT_BYTES) - this.#held.length;
    this.#held.append(bytes.subarray(0, room));
  }

  #readHeld(batch: LineBatchBuilder): void {
    this.#read(batch, new Text(Buffer.from(this.#held.bytes.buffer)), 0, this.#held.length);
    this.#held.reset();
  }

  /** Returns where the lines start in this chunk. */
  #skipMark(bytes: Buffer): number {
    let at = 0;
    while (this.#markBytes !== undefined && at < bytes.length) {
      if (bytes[at] !== BYTE_ORDER_MARK[this.#markBytes]) this.#giveUpMark();
      else {
        at++;
        if (++this.#markBytes === BYTE_ORDER_MARK.length) this.#markBytes = undefined;
      }
    }
    return at;
  }

  /** What looked like the start of a mark was the start of the first line. */
  #giveUpMark(): void {
    const bytes = BYTE_ORDER_MARK.subarray(0, this.#markBytes ?? 0);
    this.#markBytes = undefined;
    this.#ends.find(bytes, 0);
    this.#hold(bytes);
  }
}

function defaultTimeOf(options: LineParserOptions, unit: bigint): Int32Array | undefined {
  const { defaultTime = BigInt(systemClock.now()) * 1_000_000n } = options;
  if (defaultTime === 'refuse') return undefined;
  const time = typeof defaultTime === 'bigint' ? wholeUnits(defaultTime, unit) * unit : undefined;
  if (time === undefined || !isValidTime(time)) {
    throw rangeError('BAD_OPTION', `defaultTime cannot be ${defaultTime}. Give a bigint of nanoseconds, or "refuse".`);
  }
  return halvesOf(BigInt64Array.of(time));
}
