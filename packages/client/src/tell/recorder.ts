import { type Kind, RECORD_BYTES, type Source, valueToPayload } from '@marquise/types';
import { checkValueLimit } from '@marquise/types/internal';
import type { Settings } from '../options.js';
import type { Chunk } from '../queue/chunk.js';
import type { OpenBatch } from '../spool/open-batch.js';
import { wordsOf } from '../spool/open-batch-format.js';
import { type Tellable, type Time, toNanoseconds, toValue } from './arguments.js';
import { DefaultTimes } from './default-times.js';
import { IncrementTimes } from './increment-times.js';
import { SeriesCache, type SeriesState, type Stream } from './series-cache.js';

/** Where they lie in a record, after its address. */
const TIME_OFFSET = 8;
const PAYLOAD_OFFSET = 16;
/** The open batch copies whole words, and so may read this far past a record. */
const SLACK_BYTES = 3;
/** Text below this length is far inside the limit for a value. */
const SHORT_TEXT = 65_536;
/** What a source costs in memory beside its text. */
const SOURCE_BYTES = 150;

export interface ChunkListener {
  /** The open chunk has its first point. */
  opened(toldMs: number): void;
  /** The chunk's body is valid only during the call. */
  sealed(chunk: Chunk): void;
  clockSteppedBack(backMs: number): void;
}

/** The names under which increments count, by where their times come from. */
export interface Writers {
  readonly defaultTimes: string;
  readonly explicitTimes: string;
}

/**
 * The hot path: lays told points out as Vaultaire records, in a buffer that is sealed into a chunk now and then.
 * What is rare has methods of its own, which leaves the rest small enough for V8 to inline into the caller.
 */
export class Recorder {
  readonly seriesCache = new SeriesCache();
  readonly #incrementTimes = new IncrementTimes();
  readonly #defaultTimes: DefaultTimes;
  readonly #chunkBytes: number;
  #buffer: Buffer;
  #view: DataView;
  #words: Int32Array;
  #length = 0;
  #points = 0;
  #sources: Source[] = [];
  #sourceBytes = 0;
  #openedMs = Number.NaN;
  #chunk = 1;

  constructor(
    private readonly settings: Settings,
    private readonly writers: Writers,
    private readonly openBatch: OpenBatch,
    private readonly listener: ChunkListener,
  ) {
    const { clock, timePrecision, batchBytes } = settings;
    this.#defaultTimes = new DefaultTimes(clock, timePrecision, (backMs) => {
      this.seriesCache.forgetTimes();
      listener.clockSteppedBack(backMs);
    });
    this.#chunkBytes = batchBytes;
    this.#buffer = Buffer.alloc(batchBytes + RECORD_BYTES + SLACK_BYTES);
    this.#view = new DataView(this.#buffer.buffer);
    this.#words = wordsOf(this.#buffer);
  }

  /** How many points the open chunk has. */
  get points(): number {
    return this.#points;
  }

  get openedMs(): number | undefined {
    return this.#points > 0 ? this.#openedMs : undefined;
  }

  /** A call that throws has recorded nothing. */
  record(series: SeriesState, kind: Kind | 'fraction', told: Tellable, time: Time | undefined): void {
    if (kind === 'fraction') {
      this.#recordFraction(series, told as number, time);
      return;
    }
    let size = RECORD_BYTES;
    if (kind === 'float' && typeof told === 'number') this.#view.setFloat64(this.#length + PAYLOAD_OFFSET, told, true);
    else size = this.#putValue(kind, told);
    this.#finish(time === undefined ? this.#putDefaultTime(series, kind) : this.#putTime(series, kind, time), size);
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
    if (this.#buffer.length > 2 * this.#chunkBytes) this.#resize(this.#chunkBytes + RECORD_BYTES);
    this.listener.sealed(chunk);
    this.openBatch.clear();
  }

  /** Increments that are no whole number are a float, under the writer that a counter would have. */
  #recordFraction(series: SeriesState, count: number, time: Time | undefined): void {
    const { writer } =
      time === undefined ? this.#putDefaultTime(series, 'counter') : this.#putTime(series, 'counter', time);
    this.#view.setFloat64(this.#length + PAYLOAD_OFFSET, count, true);
    this.#finish(series.stream('float', writer), RECORD_BYTES);
  }

  /** Returns the size of the record. */
  #putValue(kind: Kind, told: Tellable): number {
    if (kind === 'text' && typeof told === 'string') return this.#putText(told);
    const isCount = typeof told === 'number' && told >>> 0 === told;
    if (!isCount || (kind !== 'counter' && kind !== 'int' && kind !== 'uint')) {
      return this.#putPayload(valueToPayload(kind, toValue(kind, told)));
    }
    this.#view.setUint32(this.#length + PAYLOAD_OFFSET, told, true);
    this.#view.setUint32(this.#length + PAYLOAD_OFFSET + 4, 0, true);
    return RECORD_BYTES;
  }

  #putText(text: string): number {
    const textAt = this.#length + RECORD_BYTES;
    const surelyFits = text.length < SHORT_TEXT && textAt + 3 * text.length + SLACK_BYTES <= this.#buffer.length;
    if (!surelyFits) return this.#putPayload(valueToPayload('text', text));
    const textBytes = this.#buffer.write(text, textAt);
    this.#view.setUint32(this.#length + PAYLOAD_OFFSET, textBytes, true);
    this.#view.setUint32(this.#length + PAYLOAD_OFFSET + 4, 0, true);
    return RECORD_BYTES + textBytes;
  }

  #putPayload(payload: bigint | Uint8Array): number {
    if (typeof payload === 'bigint') {
      this.#view.setBigUint64(this.#length + PAYLOAD_OFFSET, payload, true);
      return RECORD_BYTES;
    }
    checkValueLimit(payload.length);
    const size = RECORD_BYTES + payload.length;
    if (this.#length + size + SLACK_BYTES > this.#buffer.length) this.#resize(this.#length + size);
    this.#view.setBigUint64(this.#length + PAYLOAD_OFFSET, BigInt(payload.length), true);
    this.#buffer.set(payload, this.#length + RECORD_BYTES);
    return size;
  }

  /** Returns the stream that the point belongs to, as does `#putTime`. */
  #putDefaultTime(series: SeriesState, kind: Kind): Stream {
    const isCounter = kind === 'counter';
    // Increments are never rounded: a slot's next client counts under the same name, and must not land on these.
    this.#defaultTimes.put(series, this.#view, this.#length + TIME_OFFSET, isCounter);
    return series.stream(kind, isCounter ? this.writers.defaultTimes : undefined);
  }

  #putTime(series: SeriesState, kind: Kind, time: Time): Stream {
    let at: bigint = toNanoseconds(time);
    let writer: string | undefined;
    if (kind === 'counter') {
      at = this.#incrementTimes.claim(series.stream(kind, this.writers.explicitTimes).source.address, at);
      // An address apart from the default times', which are not remembered and so could not be avoided.
      writer = `${this.writers.explicitTimes}.${this.#incrementTimes.lap}`;
    }
    this.#view.setBigUint64(this.#length + TIME_OFFSET, at, true);
    return series.stream(kind, writer);
  }

  #finish(stream: Stream, size: number): void {
    const view = this.#view;
    const offset = this.#length;
    view.setInt32(offset, stream.addressLow, true);
    view.setInt32(offset + 4, stream.addressHigh, true);
    this.#length = offset + size;
    this.#points++;
    if (stream.chunk !== this.#chunk) this.#enter(stream);
    const isSimple = size === RECORD_BYTES && (offset & 3) === 0;
    const isKept = isSimple
      ? this.openBatch.addSimple(this.#words, offset >> 2)
      : this.openBatch.add(view, offset, size);
    if (!isKept || this.#length + this.#sourceBytes >= this.#chunkBytes) this.seal();
  }

  /** The stream has its first point in this chunk. */
  #enter(stream: Stream): void {
    if (stream.chunk === 0) this.#sourceBytes += SOURCE_BYTES + stream.source.dictText.length;
    stream.chunk = this.#chunk;
    if (this.#sources.push(stream.source) === 1) {
      this.#openedMs = this.settings.clock.now();
      this.listener.opened(this.#openedMs);
    }
    this.openBatch.addSource(stream);
  }

  #resize(bytes: number): void {
    const buffer = Buffer.alloc(bytes + SLACK_BYTES);
    buffer.set(this.#buffer.subarray(0, this.#length));
    this.#buffer = buffer;
    this.#view = new DataView(buffer.buffer);
    this.#words = wordsOf(buffer);
  }
}
