import { ByteWriter, type SeriesBlock, writeSeriesBlock } from '@marquise/codec/internal';
import { PointBuffer, type Run } from '@marquise/columns/internal';
import type { Origin } from '@marquise/types';
import { copyNumbers, type Pacer } from '@marquise/types/internal';
import { encodeFileHead, IndexBuilder } from './file-index.js';
import { Page, PageBuilder } from './page.js';

export const BLOCK_POINTS = 1024;
const BLOCK_TEXT_BYTES = 256 * 1024;
/** A read takes a whole page, so a larger one slows the queries that want one series of many. */
const PAGE_BYTES = 16 * 1024;
const WRITE_BYTES = 256 * 1024;
/** The work between two looks at the clock, in points. A block costs as much as a few dozen. */
const WORK_PER_LOOK = 8192;
const BLOCK_WORK = 32;

/** Takes the next bytes of a file, and keeps no part of them. */
export type ByteSink = (bytes: Uint8Array) => Promise<void>;

/** Writes a file of points. Origins, their addresses and each one's times must come in ascending order. */
export class FileWriter {
  readonly #out = new ByteWriter();
  readonly #page = new PageBuilder();
  readonly #index = new IndexBuilder();
  #writtenBytes = 0;
  #work = 0;
  #origin = '' as Origin;
  #low = 0;
  #high = 0;
  /** The points that wait for their block to fill. */
  readonly #points = new PointBuffer(BLOCK_POINTS);
  #count = 0;
  #isText = false;
  #textBytes = 0;

  constructor(
    private readonly sink: ByteSink,
    private readonly pacer: Pacer,
  ) {
    this.#out.append(encodeFileHead());
  }

  /** Whether it is time to await `pause`. */
  get isDue(): boolean {
    return this.#work >= WORK_PER_LOOK || this.#out.length >= WRITE_BYTES;
  }

  async pause(): Promise<void> {
    this.#work = 0;
    if (this.#out.length >= WRITE_BYTES) {
      await this.#drain();
      this.pacer.restart();
    } else if (this.pacer.isDue) await this.pacer.pause();
  }

  beginSeries(origin: Origin, low: number, high: number): void {
    this.#endPoints();
    if (origin !== this.#origin) this.#endPage(false);
    this.#origin = origin;
    this.#low = low;
    this.#high = high;
    this.#work += BLOCK_WORK;
  }

  /** A whole block is copied as it is if it is large enough, or if `isAlone` says that nothing could join it. */
  add(run: Run, isAlone = false): void {
    const { start, end, isText } = run;
    const block = run.block as SeriesBlock | undefined;
    const isWhole = block !== undefined && start === 0 && end === block.count;
    const isLarge = 4 * end >= 3 * BLOCK_POINTS && (this.#count === 0 || 2 * this.#count >= BLOCK_POINTS);
    if (isWhole && (isAlone || isLarge)) {
      this.#endPoints();
      this.#beginBlock().append(block.bytes);
      this.#page.endBlock(this.#low, this.#high, block.firstTime, block.lastTime);
      return;
    }
    this.#isText = isText;
    if (isText) this.#addTexts(run.times(), run.payloads().texts, start, end);
    else this.#addWords(run.times(), run.payloads().halves, start, end);
  }

  /** Hands over the rest of the file, and resolves with its index. */
  async finish(): Promise<Uint8Array> {
    this.#endPoints();
    this.#endPage(true);
    const index = this.#index.finish();
    this.#out.append(index);
    await this.#drain();
    return index;
  }

  #addTexts(times: Float64Array, texts: readonly Uint8Array[], start: number, end: number): void {
    for (let i = start; i < end; i++) {
      this.#points.times[this.#count] = times[i];
      this.#points.texts[this.#count++] = texts[i];
      this.#textBytes += texts[i].length;
      if (this.#count === BLOCK_POINTS || this.#textBytes >= BLOCK_TEXT_BYTES) this.#endPoints();
    }
  }

  #addWords(times: Float64Array, halves: Int32Array, start: number, end: number): void {
    const points = this.#points;
    for (let from = start; from < end; ) {
      const to = Math.min(end, from + BLOCK_POINTS - this.#count);
      copyNumbers(times, from, to, points.times, this.#count);
      copyNumbers(halves, 2 * from, 2 * to, points.halves, 2 * this.#count);
      this.#count += to - from;
      if (this.#count === BLOCK_POINTS) this.#endPoints();
      from = to;
    }
  }

  #beginBlock(): ByteWriter {
    if (this.#page.sizeBytes >= PAGE_BYTES) this.#endPage(false);
    this.#work += BLOCK_WORK + this.#count;
    return this.#page.blocks;
  }

  #endPoints(): void {
    const count = this.#count;
    if (count === 0) return;
    const { times, halves, texts } = this.#points;
    writeSeriesBlock(this.#beginBlock(), times, this.#isText ? texts : halves, count);
    this.#page.endBlock(this.#low, this.#high, times[0], times[count - 1]);
    this.#count = this.#textBytes = 0;
  }

  #endPage(isLast: boolean): void {
    if (this.#page.count === 0) return;
    const out = this.#out;
    const start = out.length;
    const offset = this.#writtenBytes + start;
    this.#page.writeTo(out, this.#origin, offset, isLast);
    this.#index.add(new Page(out.bytes.subarray(start), out.length - start, offset), this.#origin);
  }

  async #drain(): Promise<void> {
    const out = this.#out;
    await this.sink(out.bytes.subarray(0, out.length));
    this.#writtenBytes += out.length;
    out.reset();
  }
}
