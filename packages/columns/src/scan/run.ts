import { KINDS } from '@marquise/types';
import { PointBuffer } from './point-buffer.js';

/** Kinds by their index in `KINDS`, which is how the read path holds them. */
export const [FLOAT, INT, UINT, BOOL, COUNTER, TEXT, BINARY] = KINDS.keys();

/** What a block says of its values without being decoded. None of them is NaN, and integers among them are exact. */
export interface Summary {
  readonly min: number;
  readonly max: number;
  readonly last: number;
  /** NaN if it is not known. */
  readonly sum: number;
}

/** A compressed block. Its times and values are decoded apart, and only if they are wanted. */
export interface Block {
  readonly count: number;
  readonly firstTime: number;
  readonly lastTime: number;
  /** The distance between its times if that is always the same, and otherwise 0. */
  readonly step: number;
  readonly isText: boolean;
  readTimes(into: Float64Array): void;
  readWords(into: Int32Array): void;
  readTexts(): Uint8Array[];
  /** A quicker way to the numbers, which works only if all are integers that a double holds. */
  readIntegers(into: Float64Array, isSigned: boolean): boolean;
  summaryOf(words: 'float' | 'signed' | 'unsigned'): Summary | undefined;
}

/**
 * A stretch of one address's points, in one era and in ascending time: those from `start` up to but not including
 * `end`. A cursor shows one after another in the same `Run`, so nothing in it may be kept.
 */
export class Run {
  era = 0;
  start = 0;
  end = 0;
  isText = false;
  block: Block | undefined;
  #own: PointBuffer | undefined;
  #points = NO_POINTS;
  #numbers = NO_POINTS.times;
  /** `start` and `end` before anyone narrowed them. */
  #shownStart = 0;
  #shownEnd = 0;
  #hasTimes = false;
  #hasPayloads = false;
  #numbersKind = -1;

  showBlock(era: number, block: Block): void {
    this.#own ??= new PointBuffer();
    this.#show(era, 0, block.count, this.#own, block.isText);
    this.block = block;
    this.#hasTimes = this.#hasPayloads = false;
  }

  showPoints(era: number, start: number, end: number, points: PointBuffer, isText: boolean): void {
    this.#show(era, start, end, points, isText);
    this.block = undefined;
    this.#hasTimes = this.#hasPayloads = true;
  }

  timeAt(index: number): number {
    const { block } = this;
    if (block && !this.#hasTimes) {
      if (block.step > 0 || index === 0) return block.firstTime + index * block.step;
      if (index === block.count - 1) return block.lastTime;
    }
    return this.times()[index];
  }

  /** The first index from `start` on whose time is not before `time`, or else `end`. */
  indexOf(time: number, start = this.start, end = this.end): number {
    if (start === end || this.timeAt(start) >= time) return start;
    if (this.timeAt(end - 1) < time) return end;
    const { block } = this;
    if (block && block.step > 0) {
      const index = Math.floor((time - block.firstTime) / block.step);
      return block.firstTime + index * block.step < time ? index + 1 : index;
    }
    const times = this.times();
    let low = start + 1;
    let high = low;
    // It gallops, since windows are mostly short.
    for (let step = 2; times[high] < time; step *= 2) {
      low = high + 1;
      high = Math.min(end - 1, high + step);
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (times[middle] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Leaves out what is not from `low` to `high`, and says whether anything is left. */
  trim(low: number, high: number): boolean {
    this.start = this.indexOf(low);
    this.end = this.indexOf(high + 1);
    return this.start < this.end;
  }

  times(): Float64Array {
    if (!this.#hasTimes) this.block?.readTimes(this.#points.reserve(this.block.count).times);
    this.#hasTimes = true;
    return this.#points.times;
  }

  /** The buffer with the payloads. Its times are good only after `times`. */
  payloads(): PointBuffer {
    const { block } = this;
    if (block && !this.#hasPayloads) {
      if (block.isText) this.#points.texts = block.readTexts();
      else block.readWords(this.#points.reserve(block.count).halves);
    }
    this.#hasPayloads = true;
    return this.#points;
  }

  /** The nearest doubles to the values, if the words are of this kind. */
  numbers(kind: number): Float64Array {
    if (kind === FLOAT) return this.payloads().floats;
    if (this.#numbersKind === kind) return this.#numbers;
    const { block } = this;
    const start = this.#shownStart;
    const end = this.#shownEnd;
    if (this.#numbers.length < end) this.#numbers = new Float64Array(Math.max(end, 2 * this.#numbers.length));
    const numbers = this.#numbers;
    if (!block?.readIntegers(numbers, kind === INT)) {
      const { halves } = this.payloads();
      for (let i = start; i < end; i++) {
        numbers[i] = (kind === INT ? halves[2 * i + 1] : halves[2 * i + 1] >>> 0) * 2 ** 32 + (halves[2 * i] >>> 0);
      }
    }
    if (kind === BOOL) for (let i = start; i < end; i++) numbers[i] = Math.sign(numbers[i]);
    this.#numbersKind = kind;
    return numbers;
  }

  /** The exact value of an integer. */
  integerAt(index: number, kind: number): bigint {
    const { halves } = this.payloads();
    const high = kind === INT ? halves[2 * index + 1] : halves[2 * index + 1] >>> 0;
    return (BigInt(high) << 32n) + BigInt(halves[2 * index] >>> 0);
  }

  /** The summary of the block, if that has one, and these are all of its points. */
  summaryOf(kind: number, start: number, end: number): Summary | undefined {
    const { block } = this;
    if (!block || start > 0 || end < block.count || kind === BOOL || kind >= TEXT) return undefined;
    return block.summaryOf(kind === FLOAT ? 'float' : kind === INT ? 'signed' : 'unsigned');
  }

  #show(era: number, start: number, end: number, points: PointBuffer, isText: boolean): void {
    this.era = era;
    this.start = this.#shownStart = start;
    this.end = this.#shownEnd = end;
    this.isText = isText;
    this.#points = points;
    this.#numbersKind = -1;
  }
}

const NO_POINTS = new PointBuffer();
