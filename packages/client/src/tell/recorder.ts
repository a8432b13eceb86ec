import {
  type Clock,
  type Kind,
  RECORD_BYTES,
  rangeError,
  type Source,
  valueToPayload,
  WallClock,
} from '@marquise/types';
import type { Chunk } from '../queue/chunk.js';
import { type Tellable, type Time, toNanoseconds, toValue } from './arguments.js';
import { IncrementTimes } from './increment-times.js';
import { type SeriesState, SeriesTable, type Stream } from './series-table.js';

const MAX_VALUE_BYTES = 16 * 2 ** 20;
const TWO_32 = 2 ** 32;
/** What a source costs in memory beside its text. */
const SOURCE_BYTES = 150;

export interface ChunkListener {
  /** The open chunk has its first point. */
  opened(): void;
  /** The chunk's body is valid only during the call. */
  sealed(chunk: Chunk): void;
}

/** The hot path: lays told points out as Vaultaire records, in a buffer that is sealed into a chunk now and then. */
export class Recorder {
  readonly table = new SeriesTable();
  readonly #incrementTimes = new IncrementTimes();
  readonly #wallClock: WallClock;
  #buffer: Uint8Array;
  #view: DataView;
  #length = 0;
  #points = 0;
  #sources: Source[] = [];
  #sourceBytes = 0;
  #openedMs = 0;
  #chunk = 1;
  /** The start of the millisecond `#baseMs`, as the two halves of a time in nanoseconds. */
  #baseMs = 0;
  #baseLow = 0;
  #baseHigh = 0;

  constructor(
    private readonly chunkBytes: number,
    private readonly writer: string,
    private readonly clock: Clock,
    private readonly listener: ChunkListener,
  ) {
    this.#wallClock = new WallClock(clock);
    this.#buffer = new Uint8Array(chunkBytes + RECORD_BYTES);
    this.#view = new DataView(this.#buffer.buffer);
  }

  /** How many points the open chunk has. */
  get points(): number {
    return this.#points;
  }

  get openedMs(): number | undefined {
    return this.#points > 0 ? this.#openedMs : undefined;
  }

  /** A call that throws has recorded nothing. */
  record(series: SeriesState, kind: Kind, told: Tellable, time: Time | undefined): void {
    let at = time === undefined ? undefined : toNanoseconds(time);
    let size = RECORD_BYTES;
    if (kind === 'float' && typeof told === 'number') this.#view.setFloat64(this.#length + 16, told, true);
    else size = this.#putPayload(valueToPayload(kind, toValue(kind, told)));

    let stream = series.stream(kind, kind === 'counter' ? this.writer : undefined);
    if (at === undefined) {
      this.#putDefaultTime(series);
    } else {
      if (kind === 'counter') {
        at = this.#incrementTimes.claim(stream.source.address, at) as typeof at;
        // An address apart from the default times', which are not remembered and so could not be avoided.
        stream = series.stream(kind, `${this.writer}.${this.#incrementTimes.lap}`);
      }
      this.#view.setBigUint64(this.#length + 8, at, true);
    }
    this.#finish(stream, size);
  }

  /** Hands the open chunk to the listener, if it has points. */
  seal(): void {
    if (this.#points === 0) return;
    const body = this.#buffer.subarray(0, this.#length);
    const chunk = {
      body,
      sources: this.#sources,
      points: this.#points,
      toldMs: this.#openedMs,
      sourceBytes: this.#sourceBytes,
    };
    this.#length = 0;
    this.#points = 0;
    this.#sources = [];
    this.#sourceBytes = 0;
    this.#chunk++;
    if (this.#buffer.length > 2 * this.chunkBytes) this.#resize(this.chunkBytes + RECORD_BYTES);
    this.listener.sealed(chunk);
  }

  /** Returns the size of the record. */
  #putPayload(payload: bigint | Uint8Array): number {
    if (typeof payload === 'bigint') {
      this.#view.setBigUint64(this.#length + 16, payload, true);
      return RECORD_BYTES;
    }
    if (payload.length > MAX_VALUE_BYTES) {
      throw rangeError(
        'VALUE_TOO_LARGE',
        `The value has ${payload.length} bytes, and the limit is 16 MiB. Tell it in parts.`,
      );
    }
    const size = RECORD_BYTES + payload.length;
    if (this.#length + size > this.#buffer.length) this.#resize(this.#length + size);
    this.#view.setBigUint64(this.#length + 16, BigInt(payload.length), true);
    this.#buffer.set(payload, this.#length + RECORD_BYTES);
    return size;
  }

  /** The wall clock, or a nanosecond after the series' last default time if that is later. */
  #putDefaultTime(series: SeriesState): void {
    this.#wallClock.read();
    let { ms, ns } = this.#wallClock;
    if (ms < series.lastMs || (ms === series.lastMs && ns <= series.lastNs)) {
      ms = series.lastNs === 999_999 ? series.lastMs + 1 : series.lastMs;
      ns = (series.lastNs + 1) % 1_000_000;
    }
    series.lastMs = ms;
    series.lastNs = ns;

    if (ms !== this.#baseMs) {
      const base = BigInt(ms) * 1_000_000n;
      this.#baseMs = ms;
      this.#baseLow = Number(base & 0xffff_ffffn);
      this.#baseHigh = Number(base >> 32n);
    }
    const low = this.#baseLow + ns;
    this.#view.setUint32(this.#length + 8, low, true);
    this.#view.setUint32(this.#length + 12, low < TWO_32 ? this.#baseHigh : this.#baseHigh + 1, true);
  }

  #finish(stream: Stream, size: number): void {
    const { source } = stream;
    this.#view.setInt32(this.#length, source.addressLow, true);
    this.#view.setInt32(this.#length + 4, source.addressHigh, true);
    this.#length += size;
    if (stream.chunk !== this.#chunk) {
      if (stream.chunk === 0) this.#sourceBytes += SOURCE_BYTES + source.dictText.length;
      stream.chunk = this.#chunk;
      this.#sources.push(source);
    }
    if (this.#points++ === 0) {
      this.#openedMs = this.clock.now();
      this.listener.opened();
    }
    if (this.#length + this.#sourceBytes >= this.chunkBytes) this.seal();
  }

  #resize(bytes: number): void {
    const buffer = new Uint8Array(bytes);
    buffer.set(this.#buffer.subarray(0, this.#length));
    this.#buffer = buffer;
    this.#view = new DataView(buffer.buffer);
  }
}
