import { ByteReader } from '../binary/byte-reader.js';
import { POWERS_OF_TEN } from '../binary/powers.js';
import { readStrings } from '../tsm/strings.js';
import { EVEN, INTEGER } from '../word/head.js';
import { readSteps, readTotals } from '../word/steps.js';
import { readWords } from '../word/words.js';
import {
  EVEN_TIMES,
  IS_TEXT,
  LONG_STEPS,
  MAX_BLOCK_POINTS,
  NOT_NEGATIVE,
  OF_DECIMALS,
  OF_DOUBLES,
  OF_INTEGERS,
  SMALL,
  SUMMARY,
} from './flags.js';

interface Summary {
  min: number;
  max: number;
  last: number;
  sum: number;
}

/** Bit streams are read in whole words, so this many bytes of any content must follow a block. */
export const BLOCK_PADDING_BYTES = 16;

const oneStep = new Float64Array(1);
const input = new ByteReader().open(new Uint8Array(0), 'a block of points');

/** Reads a block where it lies, and only the parts that are asked for. It is used for one block after another. */
export class SeriesBlock {
  count = 0;
  firstTime = 0.5;
  lastTime = 0.5;
  /** The distance between its times if that is always the same, and otherwise 0. */
  step = 0.5;
  isText = false;
  #flags = 0;
  #bytes = input.bytes;
  #view = input.view;
  #start = 0;
  #timesAt = 0;
  #valuesAt = 0;
  #end = 0;
  readonly #summary: Summary = { min: 0.5, max: 0.5, last: 0.5, sum: 0.5 };

  /** Turns to the block from `start` up to `end` of `bytes`, of which `view` is a view. */
  open(bytes: Uint8Array, view: DataView, start: number, end: number, firstTime: number, lastTime: number): this {
    this.#bytes = bytes as Uint8Array<ArrayBuffer>;
    this.#view = view as DataView<ArrayBuffer>;
    this.#start = start;
    this.#end = end;
    this.firstTime = firstTime;
    this.lastTime = lastTime;
    const flags = this.#seek(start).u8();
    const count = input.uvarint();
    if (count < 1 || count > MAX_BLOCK_POINTS) throw input.damaged(`it claims ${count} points`);
    this.#flags = flags;
    this.count = count;
    this.isText = (flags & IS_TEXT) !== 0;
    if (flags & SUMMARY) this.#readSummary(flags & SUMMARY);
    const timeBytes = flags & EVEN_TIMES ? 0 : input.uvarint();
    input.need(timeBytes);
    this.step = flags & EVEN_TIMES && count > 1 ? (lastTime - firstTime) / (count - 1) : 0;
    this.#timesAt = input.offset;
    this.#valuesAt = input.offset + timeBytes;
    return this;
  }

  /** The block as it is stored. */
  get bytes(): Uint8Array {
    return this.#bytes.subarray(this.#start, this.#end);
  }

  readTimes(into: Float64Array): void {
    const { count, firstTime, step } = this;
    this.#seek(this.#timesAt);
    if (this.#flags & EVEN_TIMES) for (let i = 0; i < count; i++) into[i] = firstTime + i * step;
    else if (this.#flags & LONG_STEPS) {
      into[0] = firstTime;
      for (let i = 1; i < count; i++) into[i] = into[i - 1] + input.uvarint();
    } else readTotals(input, into, count, firstTime);
  }

  readWords(into: Int32Array): void {
    readWords(this.#seek(this.#valuesAt), into, this.count);
  }

  /** They are views of one new buffer. */
  readTexts(): Uint8Array[] {
    const texts = readStrings(this.#seek(this.#valuesAt));
    if (texts.length !== this.count) throw input.damaged(`it has ${this.count} times and ${texts.length} strings`);
    return texts;
  }

  /** Decodes small integers straight to doubles. False if the words are anything else. */
  readIntegers(into: Float64Array, isSigned: boolean): boolean {
    if (!(this.#flags & (isSigned ? SMALL : NOT_NEGATIVE))) return false;
    const head = this.#seek(this.#valuesAt).u8();
    if ((head & ~EVEN) !== INTEGER) return false;
    const first = input.svarint();
    if (head & EVEN) {
      const step = readSteps(input, oneStep, 1) * oneStep[0];
      for (let i = 0; i < this.count; i++) into[i] = first + i * step;
    } else readTotals(input, into, this.count, first);
    return true;
  }

  /** Good until the next block. */
  summaryOf(words: 'float' | 'signed' | 'unsigned'): Summary | undefined {
    const summary = this.#summary;
    const form = this.#flags & SUMMARY;
    if (form !== OF_INTEGERS) return form !== 0 && words === 'float' ? summary : undefined;
    // Zero is the one word that is the same number either way.
    const isFit = words === 'float' ? summary.min === 0 && summary.max === 0 : words === 'signed' || summary.min >= 0;
    return isFit ? summary : undefined;
  }

  #seek(offset: number): ByteReader {
    input.bytes = this.#bytes;
    input.view = this.#view;
    input.offset = offset;
    input.end = this.#end;
    return input;
  }

  #readSummary(form: number): void {
    const summary = this.#summary;
    if (form === OF_DOUBLES) {
      summary.min = readDouble();
      summary.max = readDouble();
      summary.last = readDouble();
    } else {
      const scale = form === OF_DECIMALS ? POWERS_OF_TEN[input.u8()] : 1;
      const min = input.svarint();
      summary.min = min / scale;
      summary.max = (min + input.uvarint()) / scale;
      summary.last = (min + input.uvarint()) / scale;
    }
    summary.sum = form === OF_INTEGERS ? input.svarint() : readDouble();
  }
}

function readDouble(): number {
  input.need(8);
  input.offset += 8;
  return input.view.getFloat64(input.offset - 8);
}
