// Lists of points that share their memory, so that a million short lists need no array of their own.
//
//   slab    | chunk | chunk | ... |
//   chunk   | next chunk, or 0 | 8 points |
//   point   | time low | time high | value low | value high |
//   header  | first chunk | last chunk in use | point count |     one for each slot
//
// All are 32-bit integers. Chunks are numbered from 1.
const POINT_WORDS = 4;
const CHUNK_POINTS = 8;
const CHUNK_WORDS = 1 + CHUNK_POINTS * POINT_WORDS;
const SLAB_SHIFT = 9;
const SLAB_MASK = (1 << SLAB_SHIFT) - 1;
const HEADER_WORDS = 3;
const FIRST = 0;
const LAST = 1;
const COUNT = 2;
/** A list grows by a quarter at a time, up to this. Neighbouring chunks are read several times faster than scattered ones. */
const MAX_GROWTH_CHUNKS = 16;

/** For each slot, its points in order of arrival. Times and values come and go as pairs of 32-bit halves. */
export class Chains {
  /** The most points that any slot has had, give or take a chunk. */
  longest = 0;
  /** How many slots have points. */
  usedSlots = 0;
  readonly #slabs: Int32Array[] = [];
  #headers = new Int32Array(0);
  #chunkCount = 0;

  get sizeBytes(): number {
    return this.#chunkCount * CHUNK_WORDS * 4;
  }

  count(slot: number): number {
    return slot * HEADER_WORDS < this.#headers.length ? this.#headers[slot * HEADER_WORDS + COUNT] : 0;
  }

  /** Makes room for slots below `slotCount`, which `append` takes for granted. */
  reserve(slotCount: number): void {
    if (slotCount * HEADER_WORDS <= this.#headers.length) return;
    const headers = new Int32Array(Math.max(slotCount * HEADER_WORDS, this.#headers.length * 2));
    headers.set(this.#headers);
    this.#headers = headers;
  }

  /** Adds point `index` of `times` and `values` to a slot. */
  append(slot: number, times: Int32Array, values: Int32Array, index: number): void {
    const headers = this.#headers;
    const header = slot * HEADER_WORDS;
    const count = headers[header + COUNT];
    const place = count & (CHUNK_POINTS - 1);
    const chunk = place === 0 ? this.#advance(header) : headers[header + LAST];
    const slab = this.#slabs[chunk >> SLAB_SHIFT];
    const at = startOf(chunk) + 1 + place * POINT_WORDS;
    slab[at] = times[2 * index];
    slab[at + 1] = times[2 * index + 1];
    slab[at + 2] = values[2 * index];
    slab[at + 3] = values[2 * index + 1];
    headers[header + COUNT] = count + 1;
  }

  /** Copies a slot's points out: all the times, and then all the values. */
  read(slot: number, into: Int32Array): void {
    const end = 2 * this.count(slot);
    let chunk = this.#headers[slot * HEADER_WORDS + FIRST];
    for (let out = 0; out < end; ) {
      const slab = this.#slabs[chunk >> SLAB_SHIFT];
      const start = startOf(chunk);
      const stop = Math.min(end, out + 2 * CHUNK_POINTS);
      chunk = slab[start];
      for (let at = start + 1; out < stop; out += 2, at += POINT_WORDS) {
        into[out] = slab[at];
        into[out + 1] = slab[at + 1];
        into[end + out] = slab[at + 2];
        into[end + out + 1] = slab[at + 3];
      }
    }
  }

  /** Empties a slot. It keeps its chunks for its next points. */
  clear(slot: number): void {
    if (this.count(slot) === 0) return;
    this.usedSlots--;
    this.#headers[slot * HEADER_WORDS + COUNT] = 0;
  }

  /** Moves on to the next chunk of a slot, whose last one is full. */
  #advance(header: number): number {
    const headers = this.#headers;
    const count = headers[header + COUNT];
    if (count === 0) {
      this.usedSlots++;
      headers[header + FIRST] ||= this.#allocate(1);
      headers[header + LAST] = headers[header + FIRST];
    } else {
      const last = headers[header + LAST];
      const slab = this.#slabs[last >> SLAB_SHIFT];
      slab[startOf(last)] ||= this.#allocate(Math.min(MAX_GROWTH_CHUNKS, Math.ceil(count / (4 * CHUNK_POINTS))));
      headers[header + LAST] = slab[startOf(last)];
      if (count > this.longest) this.longest = count;
    }
    return headers[header + LAST];
  }

  /** Returns the first of so many new chunks, each linked to the next. */
  #allocate(count: number): number {
    const first = this.#chunkCount + 1;
    this.#chunkCount += count;
    while (this.#chunkCount >> SLAB_SHIFT >= this.#slabs.length)
      this.#slabs.push(new Int32Array(CHUNK_WORDS << SLAB_SHIFT));
    for (let chunk = first; chunk < this.#chunkCount; chunk++)
      this.#slabs[chunk >> SLAB_SHIFT][startOf(chunk)] = chunk + 1;
    return first;
  }
}

/** Where a chunk starts in its slab. */
function startOf(chunk: number): number {
  return (chunk & SLAB_MASK) * CHUNK_WORDS;
}
