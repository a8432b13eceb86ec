import { AddressMap, Batch, type Origin, RECORD_BYTES, type Source } from '@marquise/types';

/** 64 bits, as protobuf hands them over. */
export interface Word {
  readonly low: number;
  readonly high: number;
}

/** Gathers one origin's points of a libmarquise 1 burst. */
export class V1BatchBuilder {
  readonly #sources = new AddressMap<Source>();
  /** Where the count of each counter and time lies in the body. */
  readonly #counts = new Map<string, number>();
  #body = Buffer.alloc(0);
  #length = 0;

  add(source: Source, time: Word, payload: Word | Buffer): void {
    const isBytes = Buffer.isBuffer(payload);
    const end = this.#length + RECORD_BYTES + (isBytes ? payload.length : 0);
    if (end > this.#body.length) this.#body = Buffer.concat([this.#body], Math.max(end, 2 * this.#body.length));
    this.#sources.set(source.addressLow, source.addressHigh, source);
    this.#put(source.addressLow, source.addressHigh);
    this.#put(time.low, time.high);
    if (isBytes) this.#put(payload.length, 0);
    else this.#put(payload.low, payload.high);
    if (isBytes) payload.copy(this.#body, this.#length);
    this.#length = end;
  }

  /** Increments at one time become one point with their number. A resent burst makes that same point again. */
  increment(source: Source, time: Word): void {
    const key = `${source.addressLow} ${source.addressHigh} ${time.low} ${time.high}`;
    const at = this.#counts.get(key);
    if (at === undefined) {
      this.add(source, time, { low: 1, high: 0 });
      this.#counts.set(key, this.#length - 8);
    } else {
      this.#body.writeUInt32LE(this.#body.readUInt32LE(at) + 1, at);
    }
  }

  finish(origin: Origin): Batch {
    return new Batch(origin, this.#body.subarray(0, this.#length), this.#sources);
  }

  #put(low: number, high: number): void {
    this.#length = this.#body.writeInt32LE(high | 0, this.#body.writeInt32LE(low | 0, this.#length));
  }
}
