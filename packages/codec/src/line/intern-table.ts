// Byte strings in one block of memory, each under a parent. Objects for a million names would take several times the
// room, and chasing their pointers was measured as most of the cost of a line.
//
//   entry   | next in its bucket | hash | parent | length | the owner's notes ... | bytes, padded to a word |
//
// All are 32-bit integers. An entry is known by the index of its first word, and 0 is none.

import { randomInt } from 'node:crypto';
import { isSameText, type Text } from './text.js';

const CHAIN = 0;
const HASH = 1;
const PARENT = 2;
const LENGTH = 3;
/** Where an entry's notes start. They are 0 at first. */
export const NOTES = 4;
const HEADER_WORDS = NOTES + 4;
/** An entry further down its bucket is taken to be missing, so no input can make a look-up slow. */
const MAX_CHAIN = 32;

export class InternTable {
  /** Both are replaced as it grows. */
  words = new Int32Array(256);
  bytes = Buffer.from(this.words.buffer);
  #view = new DataView(this.words.buffer);
  #end = HEADER_WORDS;
  #buckets = new Int32Array(16);
  #count = 0;
  readonly #seed = randomInt(2 ** 31);

  get sizeBytes(): number {
    return 4 * (this.#end + this.#buckets.length);
  }

  parentOf(entry: number): number {
    return this.words[entry + PARENT];
  }

  lengthOf(entry: number): number {
    return this.words[entry + LENGTH];
  }

  /** Where in `bytes` an entry's are. */
  startOf(entry: number): number {
    return 4 * (entry + HEADER_WORDS);
  }

  endOf(entry: number): number {
    return this.startOf(entry) + this.lengthOf(entry);
  }

  /** A character for each byte. */
  latin1Of(entry: number): string {
    return this.bytes.toString('latin1', this.startOf(entry), this.endOf(entry));
  }

  /** The text must have as many bytes from `start` on as the entry. */
  isAt(entry: number, { view }: Text, start: number): boolean {
    return isSameText(this.#view, this.startOf(entry), view, start, this.words[entry + LENGTH]);
  }

  find(parent: number, text: Text, start: number, end: number): number {
    const { words } = this;
    const hash = this.#hash(parent, text, start, end);
    let entry = this.#buckets[hash & (this.#buckets.length - 1)];
    for (let steps = 0; entry !== 0 && steps < MAX_CHAIN; steps++, entry = words[entry + CHAIN]) {
      const isAlike = words[entry + HASH] === hash && words[entry + PARENT] === parent;
      if (isAlike && words[entry + LENGTH] === end - start && this.isAt(entry, text, start)) return entry;
    }
    return 0;
  }

  add(parent: number, text: Text, start: number, end: number): number {
    if (++this.#count > this.#buckets.length) this.#growBuckets();
    const entry = this.#end;
    this.#end += sizeWords(end - start);
    if (this.#end > this.words.length) this.#growWords();
    let from = start;
    let to = this.startOf(entry);
    for (; from + 4 <= end; from += 4, to += 4) this.#view.setInt32(to, text.view.getInt32(from, true), true);
    while (from < end) this.bytes[to++] = text.bytes[from++];
    this.words[entry + HASH] = this.#hash(parent, text, start, end);
    this.words[entry + PARENT] = parent;
    this.words[entry + LENGTH] = end - start;
    this.#link(entry);
    return entry;
  }

  #hash(parent: number, { bytes, view }: Text, start: number, end: number): number {
    let hash = Math.imul(parent ^ this.#seed, 0x9e3779b1);
    let at = start;
    for (; at + 4 <= end; at += 4) {
      hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    return hash ^ (hash >>> 13);
  }

  #link(entry: number): void {
    const bucket = this.words[entry + HASH] & (this.#buckets.length - 1);
    this.words[entry + CHAIN] = this.#buckets[bucket];
    this.#buckets[bucket] = entry;
  }

  #growBuckets(): void {
    this.#buckets = new Int32Array(4 * this.#buckets.length);
    for (let entry = HEADER_WORDS; entry < this.#end; entry += sizeWords(this.lengthOf(entry))) this.#link(entry);
  }

  #growWords(): void {
    const words = new Int32Array(2 * this.#end);
    words.set(this.words);
    this.words = words;
    this.bytes = Buffer.from(words.buffer);
    this.#view = new DataView(words.buffer);
  }
}

function sizeWords(lengthBytes: number): number {
  return HEADER_WORDS + ((lengthBytes + 3) >> 2);
}
