//   ReadRequest   | tag u8 | address u64 | start u64 | end u64 |
//   ReadStream    | tag u8 | for the two stream variants, a burst ... |
import { Address } from './address.js';
import { NS_PER_SECOND, TimeStamp } from './timestamp.js';
import { tagOf, takeKind } from './variant.js';
import { pack, unpack, type WireFormat } from './wire.js';

const REQUEST_KINDS = ['SimpleReadRequest', 'ExtendedReadRequest'] as const;
const STREAM_KINDS = ['InvalidReadOrigin', 'EndOfStream', 'SimpleStream', 'ExtendedStream'] as const;

/** Asks for the points of one address from `start` to `end`, both included. */
export interface ReadRequest {
  readonly kind: (typeof REQUEST_KINDS)[number];
  readonly address: Address;
  readonly start: TimeStamp;
  readonly end: TimeStamp;
}

export const ReadRequest = {
  toWire: ({ kind, address, start, end }: ReadRequest): Uint8Array =>
    pack([tagOf(REQUEST_KINDS, kind), Address.of(address), TimeStamp.of(start), TimeStamp.of(end)]),
  fromWire: (bytes: Uint8Array): ReadRequest =>
    unpack(bytes, 'a read request', (fields) => ({
      kind: takeKind(REQUEST_KINDS, fields),
      address: fields.word() as Address,
      start: fields.word() as TimeStamp,
      end: fields.word() as TimeStamp,
    })),
  show({ kind, address, start, end }: ReadRequest): string {
    const seconds = (time: TimeStamp): string => String(time / NS_PER_SECOND).padStart(10, '0');
    return `${Address.show(address)} (${kind === 'SimpleReadRequest' ? 's' : 'e'}) ${seconds(start)} to ${seconds(end)}`;
  },
};

/** One reply to a read request. The burst is not inspected here. */
export type ReadStream =
  | { readonly kind: 'InvalidReadOrigin' | 'EndOfStream' }
  | { readonly kind: 'SimpleStream' | 'ExtendedStream'; readonly burst: Uint8Array };

export const ReadStream: WireFormat<ReadStream> = {
  toWire: (reply) => pack([tagOf(STREAM_KINDS, reply.kind), ...('burst' in reply ? [reply.burst] : [])]),
  fromWire: (bytes) =>
    unpack(bytes, 'a reply to a read', (fields) => {
      const kind = takeKind(STREAM_KINDS, fields);
      return kind === 'SimpleStream' || kind === 'ExtendedStream' ? { kind, burst: fields.rest() } : { kind };
    }),
};
