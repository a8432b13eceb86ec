import { viewOf } from '@marquise/types/internal';
import { NEWLINE } from './grammar.js';

/** Bytes, with a view that reads several at a time. */
export class Text {
  readonly view: DataView;
  #lineEnd = -1;

  constructor(readonly bytes: Buffer) {
    this.view = viewOf(bytes);
  }

  static ofLatin1(text: string): Text {
    return new Text(Buffer.from(text, 'latin1'));
  }

  /** The first newline from `start` on. Calls must go from line to line, and then each line is searched once. */
  lineEndAfter(start: number): number {
    if (start > this.#lineEnd) this.#lineEnd = this.bytes.indexOf(NEWLINE, start);
    return this.#lineEnd;
  }

  /** The first space or control character from `start` on, or else `end`. */
  blankAfter(start: number, end: number): number {
    const { bytes, view } = this;
    let at = start;
    for (; at + 4 <= end; at += 4) {
      const word = view.getInt32(at, true);
      if (((word - 0x21212121) & ~word & 0x80808080) !== 0) break;
    }
    while (at < end && bytes[at] > 0x20) at++;
    return at;
  }
}

/** Compares eight bytes at a time, as doubles. The last read overlaps the one before. */
export function isSameText(a: DataView, atA: number, b: DataView, atB: number, length: number): boolean {
  if (length < 8) {
    if (length < 4) return isSameByBytes(a, atA, b, atB, length);
    const last = length - 4;
    return (
      a.getInt32(atA, true) === b.getInt32(atB, true) && a.getInt32(atA + last, true) === b.getInt32(atB + last, true)
    );
  }
  for (let at = 0, last = length - 8; ; at = Math.min(at + 8, last)) {
    const word = a.getFloat64(atA + at, true);
    // The same bytes can be unequal as NaN, and different ones equal as 0 and -0.
    if (!(word > 0 || word < 0)) return isSameByBytes(a, atA + at, b, atB + at, length - at);
    if (word !== b.getFloat64(atB + at, true)) return false;
    if (at === last) return true;
  }
}

function isSameByBytes(a: DataView, atA: number, b: DataView, atB: number, length: number): boolean {
  for (let at = 0; at < length; at++) if (a.getUint8(atA + at) !== b.getUint8(atB + at)) return false;
  return true;
}
