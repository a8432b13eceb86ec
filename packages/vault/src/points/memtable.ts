// The points that are in the log and not yet in a file.
import { AddressTable, eraOfHalves, offsetOfHalves, PointBuffer, withRoom } from '@marquise/columns/internal';
import { type Origin, RECORD_BYTES } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import type { Keep } from '../store.js';

// A cell is a point: its time as a double, and its word or the index of its text. A series fills a chunk of cells,
// and the cell after those holds where its next chunk starts and ends.
const CELL_BYTES = 16;
const SLAB_BITS = 14;
const SLAB_CELLS = 1 << SLAB_BITS;
const FIRST_CHUNK_POINTS = 3;
/** With its link it fills an odd number of cache lines. At a power of two, series in step evict each other's next cell. */
const MAX_CHUNK_POINTS = 59;
/** A series with this many points has them sorted and set aside, so that no read has much to sort or copy. */
const SEAL_POINTS = 2048;
/** Text counts as one more point for this many bytes. */
const TEXT_BYTES_PER_POINT = 128;
const TEXT_OVERHEAD_BYTES = 100;
const SERIES_BYTES = 32;

// What a table holds for each series.
const [NEXT, END, HEAD, WEIGHT, SLOT_WIDTH] = [0, 1, 2, 3, 4];

/** Keeps V8 from leaving out reads whose values nobody wants. */
const prefetched = new Int32Array(1);

/** Points in time order, which never change. */
export interface SortedPoints {
  readonly points: PointBuffer;
  readonly count: number;
}

/** Hears of an address when a table first has it. */
export type NewAddressListener = (origin: Origin, low: number, high: number) => void;

/** Memory in slabs, so that growing copies nothing. */
class Cells {
  readonly floats: Float64Array[] = [];
  readonly halves: Int32Array[] = [];
  readonly texts: Uint8Array[] = [];
  sizeBytes = 0;
  #next = 0;

  /** The start of a new chunk for this many points. */
  allocate(points: number): number {
    const capacity = this.floats.length * SLAB_CELLS;
    if (this.#next + points + 1 > capacity) {
      const slab = new ArrayBuffer(SLAB_CELLS * CELL_BYTES);
      this.floats.push(new Float64Array(slab));
      this.halves.push(new Int32Array(slab));
      this.#next = capacity;
    }
    this.#next += points + 1;
    this.sizeBytes += (points + 1) * CELL_BYTES;
    return this.#next - points - 1;
  }
}

/** The points of one origin in one era. */
export class EraTable {
  /** Its ids are the slots. */
  readonly addresses = new AddressTable();
  /** A bit for each week of the era that has a point. */
  weeks = 0;
  #slots = new Int32Array(4 * SLOT_WIDTH);
  readonly #sealed = new Map<number, SortedPoints[]>();

  constructor(
    readonly era: number,
    private readonly cells: Cells,
    private readonly keep: Keep,
  ) {}

  /** The slot of an address, or -1. Senders repeat their series in one order, so it is mostly the one after the last. */
  slotAfter(last: number, low: number, high: number): number {
    const { halves, count } = this.addresses;
    const next = last + 1;
    return next < count && halves[2 * next] === low && halves[2 * next + 1] === high
      ? next
      : this.addresses.find(low, high);
  }

  addSlot(low: number, high: number): number {
    const slot = this.addresses.add(low, high);
    const at = SLOT_WIDTH * slot;
    this.#slots = withRoom(this.#slots, at + SLOT_WIDTH);
    this.#slots[at + HEAD] = this.#slots[at + NEXT] = this.cells.allocate(FIRST_CHUNK_POINTS);
    this.#slots[at + END] = this.#slots[at + HEAD] + FIRST_CHUNK_POINTS;
    this.cells.sizeBytes += SERIES_BYTES;
    return slot;
  }

  add(slot: number, time: number, payloadLow: number, payloadHigh: number, weight: number): void {
    const slots = this.#slots;
    const at = SLOT_WIDTH * slot;
    if (slots[at + NEXT] === slots[at + END]) this.#nextChunk(at);
    const cell = slots[at + NEXT]++;
    const index = cell & (SLAB_CELLS - 1);
    const halves = this.cells.halves[cell >>> SLAB_BITS];
    this.cells.floats[cell >>> SLAB_BITS][2 * index] = time;
    halves[4 * index + 2] = payloadLow;
    halves[4 * index + 3] = payloadHigh;
    slots[at + WEIGHT] += weight;
    if (slots[at + WEIGHT] >= SEAL_POINTS) this.#seal(slot);
  }

  /**
   * Reads a little of each of these slots, so that the processor fetches them side by side. Met one at a time, each of a
   * million series waits for memory three times.
   */
  prefetch(slots: Uint32Array, start: number, end: number): void {
    let sum = 0;
    for (let i = start; i < end; i++) sum ^= this.#slots[SLOT_WIDTH * slots[i]] ^ this.addresses.halves[2 * slots[i]];
    for (let i = start; i < end; i++) {
      const head = this.#slots[SLOT_WIDTH * slots[i] + HEAD];
      const halves = this.cells.halves[head >>> SLAB_BITS];
      sum ^= halves[4 * (head & (SLAB_CELLS - 1))] ^ halves[4 * ((head & (SLAB_CELLS - 1)) + FIRST_CHUNK_POINTS)];
    }
    prefetched[0] = sum;
  }

  /** The earlier points of a slot, as they were written. */
  sealedOf(slot: number): readonly SortedPoints[] | undefined {
    return this.#sealed.size > 0 ? this.#sealed.get(slot) : undefined;
  }

  /** Copies the later points from `from` to `to`, in time order, and says how many they are. */
  gather(slot: number, into: PointBuffer, from: number, to: number): number {
    const at = SLOT_WIDTH * slot;
    const last = this.#slots[at + NEXT];
    const { times, halves: payloads } = into.reserve(Math.min(this.#slots[at + WEIGHT], SEAL_POINTS));
    let count = 0;
    for (let start = this.#slots[at + HEAD], end = start + FIRST_CHUNK_POINTS; ; ) {
      const floats = this.cells.floats[start >>> SLAB_BITS];
      const halves = this.cells.halves[start >>> SLAB_BITS];
      const isLast = start <= last && last <= end;
      const stop = (isLast ? last : end) & (SLAB_CELLS - 1);
      // A read of each cache line first lets the processor fetch them side by side.
      for (let index = start & (SLAB_CELLS - 1); index < stop; index += 4) prefetched[0] = halves[4 * index];
      for (let index = start & (SLAB_CELLS - 1); index < stop; index++) {
        const time = floats[2 * index];
        if (time < from || time > to) continue;
        times[count] = time;
        payloads[2 * count] = halves[4 * index + 2];
        payloads[2 * count++ + 1] = halves[4 * index + 3];
      }
      if (isLast) break;
      start = halves[4 * stop];
      end = halves[4 * stop + 1];
    }
    const isText = (this.addresses.halves[2 * slot] & 1) === 1;
    if (isText) into.texts = Array.from({ length: count }, (_, i) => this.cells.texts[payloads[2 * i]]);
    return into.sort(count, isText, this.keep);
  }

  /** After a seal the series goes through its old chunks again. */
  #nextChunk(at: number): void {
    const slots = this.#slots;
    const halves = this.cells.halves[slots[at + END] >>> SLAB_BITS];
    const link = 4 * (slots[at + END] & (SLAB_CELLS - 1));
    if (halves[link + 1] === 0) {
      const points = Math.min(MAX_CHUNK_POINTS, slots[at + WEIGHT] + 4);
      halves[link] = this.cells.allocate(points);
      halves[link + 1] = halves[link] + points;
    }
    slots[at + NEXT] = halves[link];
    slots[at + END] = halves[link + 1];
  }

  #seal(slot: number): void {
    const at = SLOT_WIDTH * slot;
    const points = new PointBuffer();
    const sealed = { points, count: this.gather(slot, points, 0, Number.POSITIVE_INFINITY) };
    if (!this.#sealed.get(slot)?.push(sealed)) this.#sealed.set(slot, [sealed]);
    this.cells.sizeBytes += SEAL_POINTS * CELL_BYTES;
    this.#slots[at + NEXT] = this.#slots[at + HEAD];
    this.#slots[at + END] = this.#slots[at + HEAD] + FIRST_CHUNK_POINTS;
    this.#slots[at + WEIGHT] = 0;
  }
}

export class Memtable {
  readonly origins = new Map<Origin, Map<number, EraTable>>();
  /** How many tables it has, which tells readers when to look for new ones. */
  tableCount = 0;
  readonly #cells = new Cells();

  constructor(
    private readonly keep: Keep,
    private readonly onNewAddress?: NewAddressListener,
  ) {}

  get sizeBytes(): number {
    return this.#cells.sizeBytes;
  }

  /** Takes a write body that is known to be whole, and keeps no part of it. */
  add(origin: Origin, body: Uint8Array): void {
    const view = viewOf(body);
    const cells = this.#cells;
    let table: EraTable | undefined;
    let slot = -1;
    for (let at = 0; at < body.length; at += RECORD_BYTES) {
      const low = view.getInt32(at, true);
      const high = view.getInt32(at + 4, true);
      const timeHigh = view.getInt32(at + 12, true);
      const time = offsetOfHalves(view.getInt32(at + 8, true), timeHigh);
      if (table?.era !== eraOfHalves(timeHigh)) table = this.#tableOf(origin, eraOfHalves(timeHigh));
      table.weeks |= 1 << ((timeHigh >>> 17) & 15);
      slot = table.slotAfter(slot, low, high);
      if (slot < 0) {
        slot = table.addSlot(low, high);
        this.onNewAddress?.(origin, low, high);
      }
      if ((low & 1) === 0) {
        table.add(slot, time, view.getInt32(at + 16, true), view.getInt32(at + 20, true), 1);
        continue;
      }
      const length = view.getUint32(at + 16, true);
      const text = Buffer.from(body.subarray(at + RECORD_BYTES, at + RECORD_BYTES + length));
      cells.sizeBytes += length + TEXT_OVERHEAD_BYTES;
      table.add(slot, time, cells.texts.push(text) - 1, 0, 1 + Math.floor(length / TEXT_BYTES_PER_POINT));
      at += length;
    }
  }

  #tableOf(origin: Origin, era: number): EraTable {
    const tables = this.origins.get(origin) ?? new Map<number, EraTable>();
    let table = tables.get(era);
    if (table) return table;
    table = new EraTable(era, this.#cells, this.keep);
    this.origins.set(origin, tables.set(era, table));
    this.tableCount++;
    return table;
  }
}
