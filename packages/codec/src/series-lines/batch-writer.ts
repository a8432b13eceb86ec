// Points into a Vaultaire write body. Integers are little-endian.
//
//   | address u64 | time u64 | word u64 |                 at an even address
//   | address u64 | time u64 | length u64 | bytes ... |   at an odd one
import {
  AddressMap,
  Batch,
  type Column,
  type Origin,
  RECORD_BYTES,
  type Source,
  TimeStamp,
  type Value,
  valueToPayload,
} from '@marquise/types';
import { halvesOf, typeError } from '@marquise/types/internal';
import { ByteWriter } from '../binary/byte-writer.js';

/** What a batch is collected in. */
interface Room {
  readonly body: ByteWriter;
  readonly sources: AddressMap<Source>;
}

/** Rooms that have already grown, and that no writer is using. A server has a new writer for each request. */
const spares: Room[] = [];
const MAX_SPARES = 8;
const MAX_SPARE_SOURCES = 16_000;
/** That of a writer with no points. */
const NO_ROOM: Room = { body: new ByteWriter(0), sources: new AddressMap() };

let lastSerial = 0;

/** From 1, and a 32-bit integer. */
function nextSerial(): number {
  lastSerial = (lastSerial % 0x7fffffff) + 1;
  return lastSerial;
}

/** Collects points of any series into a `Batch`, without an object for each. */
export class BatchWriter {
  /** @internal Tells the batch that is being collected from all others. */
  serial = nextSerial();
  #body = NO_ROOM.body;
  #sources = NO_ROOM.sources;
  #size = 0;
  #lastSource: Source | undefined;
  /** The size of the first so many sources. */
  #sourceBytes = 0;
  #measuredSources = 0;

  /** The size of the points so far and of their sources. */
  get pendingBytes(): number {
    // Each text is a wait for memory, and in a loop of their own the waits overlap.
    const sources = this.#sources.values();
    while (this.#measuredSources < sources.length)
      this.#sourceBytes += sources[this.#measuredSources++].dictText.length;
    return this.#body.length + this.#sourceBytes;
  }

  /** Adds one point. It throws, and adds nothing, if the time is out of range or the value is not of the source's kind. */
  add(source: Source, time: bigint, value: Value): void {
    TimeStamp.of(time);
    const payload = typeof value === 'number' && source.kind === 'float' ? value : valueToPayload(source.kind, value);
    const at = this.#begin(source);
    this.#body.view.setBigUint64(at + 8, time, true);
    if (typeof payload === 'number') this.#body.view.setFloat64(at + 16, payload, true);
    else if (typeof payload === 'bigint') this.#body.view.setBigUint64(at + 16, payload, true);
    else this.#endWithBytes(at, payload);
  }

  /** Adds the points of a column whose type is the source's kind. Those before 1970 are left out, and it returns how many. */
  addColumn(source: Source, column: Column): number {
    if (Boolean(source.addressLow & 1) !== (column.type === 'string')) {
      throw typeError('BAD_COLUMN', `A series of kind ${source.kind} cannot take a column of type ${column.type}.`);
    }
    const times = halvesOf(column.times);
    const words = wordsOf(column);
    let early = 0;
    for (let index = 0; index < column.times.length; index++) {
      if (times[2 * index + 1] < 0) early++;
      else if (words) this.addWord(source, times, words, index);
      else this.addBytes(source, times, column.values[index] as Uint8Array, index);
    }
    return early;
  }

  /** @internal Adds element `index` of two arrays of halves. */
  addWord(source: Source, times: Int32Array, words: Int32Array, index: number): void {
    this.addSource(source);
    this.addWordAt(source.addressLow, source.addressHigh, times, words, index);
  }

  /** @internal A point of it must follow. */
  addSource(source: Source): void {
    if (source === this.#lastSource) return;
    if (this.#body === NO_ROOM.body) this.#takeRoom();
    this.#sources.add(source.addressLow, source.addressHigh, source);
    this.#lastSource = source;
  }

  /** @internal As `addWord`, for the address of a source that this batch has. */
  addWordAt(low: number, high: number, times: Int32Array, words: Int32Array, index: number): void {
    const at = this.#beginAt(low, high);
    const { view } = this.#body;
    view.setInt32(at + 8, times[2 * index], true);
    view.setInt32(at + 12, times[2 * index + 1], true);
    view.setInt32(at + 16, words[2 * index], true);
    view.setInt32(at + 20, words[2 * index + 1], true);
  }

  /** @internal */
  addBytes(source: Source, times: Int32Array, bytes: Uint8Array, index: number): void {
    const at = this.#begin(source);
    this.#body.view.setInt32(at + 8, times[2 * index], true);
    this.#body.view.setInt32(at + 12, times[2 * index + 1], true);
    this.#endWithBytes(at, bytes);
  }

  /** The points so far. The writer is empty afterwards. */
  take(origin: Origin): Batch {
    if (this.#size === 0) return Batch.ofParts(origin, new Uint8Array(), 0, []);
    const room = { body: this.#body, sources: this.#sources };
    const batch = Batch.ofParts(origin, room.body.take(), this.#size, room.sources.take());
    if (spares.length < MAX_SPARES && batch.sources.length <= MAX_SPARE_SOURCES) spares.push(room);
    ({ body: this.#body, sources: this.#sources } = NO_ROOM);
    this.serial = nextSerial();
    this.#size = this.#sourceBytes = this.#measuredSources = 0;
    this.#lastSource = undefined;
    return batch;
  }

  /** Starts a record, and returns its offset. */
  #begin(source: Source): number {
    this.addSource(source);
    return this.#beginAt(source.addressLow, source.addressHigh);
  }

  #beginAt(low: number, high: number): number {
    const body = this.#body;
    const at = body.length;
    body.reserve(RECORD_BYTES);
    body.view.setInt32(at, low, true);
    body.view.setInt32(at + 4, high, true);
    body.length = at + RECORD_BYTES;
    this.#size++;
    return at;
  }

  #takeRoom(): void {
    const room = spares.pop();
    this.#body = room?.body ?? new ByteWriter(1024);
    this.#sources = room?.sources ?? new AddressMap();
  }

  #endWithBytes(at: number, bytes: Uint8Array): void {
    this.#body.view.setUint32(at + 16, bytes.length, true);
    this.#body.view.setUint32(at + 20, 0, true);
    this.#body.append(bytes);
  }
}

function wordsOf({ type, values }: Column): Int32Array | undefined {
  if (type === 'string') return undefined;
  if (type !== 'boolean') return halvesOf(values);
  const halves = new Int32Array(2 * values.length);
  for (let index = 0; index < values.length; index++) halves[2 * index] = values[index];
  return halves;
}
