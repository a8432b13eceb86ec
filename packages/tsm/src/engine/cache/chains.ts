// Lists of points that share their memory, so that a million short lists need no array of their own.
//
//   slab:   | chunk | chunk | ... | next chunk of each chunk, i32 |
//   chunk:  | point | point | ... |                                  8 points
//   point:  | time low | time high | value low | value high |        4 × i32
//   header: | first chunk | last chunk | point count |               one for each slot
const POINT_WORDS = 4;
const CHUNK_POINTS = 8;
const CHUNK_WORDS = CHUNK_POINTS * POINT_WORDS;
const SLAB_SHIFT = 9;
const SLAB_CHUNKS = 1 << SLAB_SHIFT;
const SLAB_MASK = SLAB_CHUNKS - 1;
const LINKS_AT = SLAB_CHUNKS * CHUNK_WORDS;
const CHUNK_BYTES = (CHUNK_WORDS + 1) * 4;
const HEADER_WORDS = 3;
const FIRST = 0;
const LAST = 1;
const COUNT = 2;

/** For each slot, its points in order of arrival. Times and values come and go as pairs of 32-bit halves. */
export class Chains {
  /** The most points that any slot has had. */
  longest = 0;
  /** How many slots have points. */
  usedSlots = 0;
  readonly #slabs: Int32Array[] = [];
  #headers = new Int32Array(0);
  #chunkCount = 0;

  get sizeBytes(): number {
    return this.#chunkCount * CHUNK_BYTES;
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
    const chunk = place === 0 ? this.#extend(header) : headers[header + LAST];
    const slab = this.#slabs[chunk >> SLAB_SHIFT];
    const at = (chunk & SLAB_MASK) * CHUNK_WORDS + place * POINT_WORDS;
    slab[at] = times[2 * index];
    slab[at + 1] = times[2 * index + 1];
    slab[at + 2] = values[2 * index];
    slab[at + 3] = values[2 * index + 1];
    headers[header + COUNT] = count + 1;
    if (count >= this.longest) this.longest = count + 1;
  }

  /** Copies a slot's points out. */
  read(slot: number, times: Int32Array, values: Int32Array): void {
    const end = 2 * this.count(slot);
    let chunk = this.#headers[slot * HEADER_WORDS + FIRST];
    for (let out = 0; out < end; ) {
      const slab = this.#slabs[chunk >> SLAB_SHIFT];
      const stop = Math.min(end, out + 2 * CHUNK_POINTS);
      for (let at = (chunk & SLAB_MASK) * CHUNK_WORDS; out < stop; out += 2, at += POINT_WORDS) {
        times[out] = slab[at];
        times[out + 1] = slab[at + 1];
        values[out] = slab[at + 2];
        values[out + 1] = slab[at + 3];
      }
      chunk = slab[LINKS_AT + (chunk & SLAB_MASK)];
    }
  }

  /** Empties a slot. Its chunks stay allocated, and count towards the size, until the whole is dropped. */
  clear(slot: number): void {
    if (this.count(slot) > 0) this.usedSlots--;
    this.#headers[slot * HEADER_WORDS + COUNT] = 0;
  }

  #extend(header: number): number {
    const headers = this.#headers;
    const chunk = this.#chunkCount++;
    if ((chunk & SLAB_MASK) === 0) this.#slabs.push(new Int32Array(LINKS_AT + SLAB_CHUNKS));
    if (headers[header + COUNT] === 0) {
      headers[header + FIRST] = chunk;
      this.usedSlots++;
    } else {
      const last = headers[header + LAST];
      this.#slabs[last >> SLAB_SHIFT][LINKS_AT + (last & SLAB_MASK)] = chunk;
    }
    headers[header + LAST] = chunk;
    return chunk;
  }
}
