// Points, one object each. A burst is such records end to end, with no header. Integers are little-endian.
//
//   simple     | address u64, bit 0 clear | time u64 | payload u64 |
//   extended   | address u64, bit 0 set   | time u64 | length u64 | payload ... |
import { Address } from './address.js';
import { TimeStamp } from './timestamp.js';
import { checkWord, pack, type Unpacker, unpack, unpackAll, type WireFormat } from './wire.js';

export interface SimplePoint {
  readonly address: Address;
  readonly time: TimeStamp;
  readonly payload: bigint;
}

export interface ExtendedPoint {
  readonly address: Address;
  readonly time: TimeStamp;
  readonly payload: Uint8Array;
}

export type SimpleBurst = readonly SimplePoint[];
export type ExtendedBurst = readonly ExtendedPoint[];

function takeSimple(fields: Unpacker): SimplePoint {
  return { address: fields.word() as Address, time: fields.word() as TimeStamp, payload: fields.word() };
}

function takeExtended(fields: Unpacker): ExtendedPoint {
  return { address: fields.word() as Address, time: fields.word() as TimeStamp, payload: fields.bytes(fields.word()) };
}

/** Encoding clears bit 0 of the address, which is how a reader of a write body knows the record's shape. */
export const SimplePoint: WireFormat<SimplePoint> = {
  toWire: ({ address, time, payload }) =>
    pack([Address.simple(address), TimeStamp.of(time), checkWord(payload, 'A simple payload')]),
  fromWire: (bytes) => unpack(bytes, 'a simple point', takeSimple),
};

/** Encoding sets bit 0 of the address. */
export const ExtendedPoint: WireFormat<ExtendedPoint> = {
  toWire: ({ address, time, payload }) =>
    pack([Address.extended(address), TimeStamp.of(time), BigInt(payload.length), payload]),
  fromWire: (bytes) => unpack(bytes, 'an extended point', takeExtended),
};

export const SimpleBurst: WireFormat<SimpleBurst> = {
  toWire: (points) => pack(points.map(SimplePoint.toWire)),
  fromWire: (bytes) => unpackAll(bytes, 'a simple burst', takeSimple),
};

export const ExtendedBurst: WireFormat<ExtendedBurst> = {
  toWire: (points) => pack(points.map(ExtendedPoint.toWire)),
  fromWire: (bytes) => unpackAll(bytes, 'an extended burst', takeExtended),
};
