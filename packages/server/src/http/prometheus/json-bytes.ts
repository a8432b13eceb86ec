import { viewOf } from '@marquise/types/internal';
import { NUMBER_BYTES, writeAscii, writeNumber } from '../number-bytes.js';

const PART_BYTES = 64 * 1024;
const FIRST_BYTES = 1024;
/** A time, a value, and the punctuation around them. */
const SAMPLE_BYTES = 2 * NUMBER_BYTES + 8;
const [OPEN, COMMA] = Buffer.from('[,');
const [BEFORE_VALUE, AFTER_VALUE] = [',"', '"]'].map((text) => Buffer.from(text).readUInt16LE());

/** An answer's JSON as it is written, taken out in parts. */
export class JsonBytes {
  #bytes = Buffer.allocUnsafe(FIRST_BYTES);
  #view = viewOf(this.#bytes);
  #length = 0;

  /** It has enough for a part. */
  get isFull(): boolean {
    return this.#length >= PART_BYTES;
  }

  /** What has been written since the last call. The bytes are the caller's to keep. */
  take(): Uint8Array {
    const part = this.#bytes.subarray(0, this.#length);
    this.#bytes = this.#bytes.subarray(this.#length);
    this.#view = viewOf(this.#bytes);
    this.#length = 0;
    return part;
  }

  text(text: string): void {
    this.#reserve(3 * text.length);
    this.#length += this.#bytes.write(text, this.#length);
  }

  sample(timeMs: number, value: number): void {
    this.#reserve(SAMPLE_BYTES);
    this.#length = writeSample(this.#view, this.#length, timeMs, value);
  }

  /** Writes the samples of a list from `first` on, until it is full. Returns the index of the next. */
  samples(timesMs: Float64Array, values: Float64Array, first: number): number {
    const room = Math.min((timesMs.length - first) * SAMPLE_BYTES, Math.max(0, PART_BYTES - this.#length));
    this.#reserve(room + SAMPLE_BYTES);
    const view = this.#view;
    let at = this.#length;
    let index = first;
    for (; index < timesMs.length && at < PART_BYTES; index++) {
      if (index > 0) view.setUint8(at++, COMMA);
      at = writeSample(view, at, timesMs[index], values[index]);
    }
    this.#length = at;
    return index;
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#bytes.length) return;
    const bytes = Buffer.allocUnsafe(Math.max(this.#length + more, PART_BYTES) + FIRST_BYTES);
    this.#bytes.copy(bytes, 0, 0, this.#length);
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
  }
}

function writeSample(out: DataView, at: number, timeMs: number, value: number): number {
  out.setUint8(at, OPEN);
  const timeEnd = writeNumber(out, at + 1, timeMs / 1000);
  out.setUint16(timeEnd, BEFORE_VALUE, true);
  const end =
    Number.isFinite(value) && !Object.is(value, -0)
      ? writeNumber(out, timeEnd + 2, value)
      : writeAscii(out, timeEnd + 2, spellSpecial(value));
  out.setUint16(end, AFTER_VALUE, true);
  return end + 2;
}

function spellSpecial(value: number): string {
  return value === 0 ? '-0' : Number.isNaN(value) ? 'NaN' : value > 0 ? '+Inf' : '-Inf';
}
