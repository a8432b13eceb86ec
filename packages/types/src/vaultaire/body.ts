// Points in bulk. A write body mixes the simple and extended records of point.ts, told apart by bit 0.

import { halvesOfWord, viewOf, wordOfHalves } from '../bytes.js';
import type { PayloadColumn } from '../column.js';
import { WireError } from '../errors.js';
import { type Address, isAddressExtended } from './address.js';
import type { TimeStamp } from './timestamp.js';

/** The size of a simple record, and of an extended one before its payload. */
export const RECORD_BYTES = 24;

/** Steps through a write body. Only the getters allocate; hot loops use `view` and `offset`. */
export class PointReader {
  readonly view: DataView;
  /** Where the current record starts. */
  offset = 0;
  /** Where it ends. */
  end = 0;
  addressLow = 0;
  addressHigh = 0;

  constructor(readonly body: Uint8Array) {
    this.view = viewOf(body);
  }

  /** Moves to the next record, if there is one. Throws a `WireError` at a record that is cut. */
  next(): boolean {
    const { view, end: offset } = this;
    const size = this.body.length;
    if (offset === size) return false;
    let end = offset + RECORD_BYTES;
    if (end <= size) {
      this.addressLow = view.getInt32(offset, true);
      this.addressHigh = view.getInt32(offset + 4, true);
      if (this.addressLow & 1) end += view.getUint32(offset + 16, true) + view.getUint32(offset + 20, true) * 2 ** 32;
    }
    if (end > size) throw new WireError('a run of points', `the record at byte ${offset} is cut off at byte ${size}`);
    this.offset = offset;
    this.end = end;
    return true;
  }

  get isExtended(): boolean {
    return (this.addressLow & 1) === 1;
  }

  get address(): Address {
    return this.view.getBigUint64(this.offset, true) as Address;
  }

  get time(): TimeStamp {
    return this.view.getBigUint64(this.offset + 8, true) as TimeStamp;
  }

  /** A word, or for an extended point a view into the body. */
  get payload(): bigint | Uint8Array {
    return this.isExtended
      ? this.body.subarray(this.offset + RECORD_BYTES, this.end)
      : this.view.getBigUint64(this.offset + 16, true);
  }
}

/** Where the whole simple records that a body starts with end. Most bodies have no others, and this is quicker than a reader. */
export function endOfSimplePoints(body: Uint8Array): number {
  let end = 0;
  while (end + RECORD_BYTES <= body.length && (body[end] & 1) === 0) end += RECORD_BYTES;
  return end;
}

/** Also the check that a body is whole: throws a `WireError` if it is cut. */
export function countPoints(body: Uint8Array): number {
  const reader = new PointReader(body);
  reader.end = endOfSimplePoints(body);
  let count = reader.end / RECORD_BYTES;
  while (reader.next()) count++;
  return count;
}

/** The burst that carries a column. */
export function columnToBurst(address: Address, { times, payloads }: PayloadColumn): Uint8Array {
  const payloadBytes = Array.isArray(payloads) ? payloads.reduce((sum, payload) => sum + payload.length, 0) : 0;
  const burst = new Uint8Array(times.length * RECORD_BYTES + payloadBytes);
  const view = viewOf(burst);
  for (let i = 0, offset = 0; i < times.length; i++, offset += RECORD_BYTES) {
    view.setBigUint64(offset, address, true);
    view.setBigUint64(offset + 8, times[i], true);
    if (Array.isArray(payloads)) {
      view.setUint32(offset + 16, payloads[i].length, true);
      burst.set(payloads[i], offset + RECORD_BYTES);
      offset += payloads[i].length;
    } else {
      view.setBigUint64(offset + 16, payloads[i], true);
    }
  }
  return burst;
}

/** The column in a burst of one address. Throws a `WireError` if the burst is cut or holds another address. */
export function burstToColumn(address: Address, burst: Uint8Array): PayloadColumn {
  const times = new BigUint64Array(countPoints(burst));
  const payloads = isAddressExtended(address) ? ([] as Uint8Array[]) : new BigUint64Array(times.length);
  const [low, high] = addressHalves(address);
  const reader = new PointReader(burst);
  for (let i = 0; reader.next(); i++) {
    if (reader.addressLow !== low || reader.addressHigh !== high) {
      throw new WireError('a burst', `the record at byte ${reader.offset} belongs to another address`);
    }
    times[i] = reader.time;
    payloads[i] = reader.payload;
  }
  return { times, payloads };
}

/** An address as two signed 32-bit integers, the form that `PointReader` and `AddressMap` work in. */
export function addressHalves(address: Address): [low: number, high: number] {
  return halvesOfWord(address);
}

export function addressOfHalves(low: number, high: number): Address {
  return wordOfHalves(low, high) as Address;
}
