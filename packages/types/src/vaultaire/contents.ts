// Each message has as much of this as its variant needs:
//
//   | tag u8 | address u64 | dict length u64 | dict ... |
import { Address } from './address.js';
import { SourceDict } from './source-dict.js';
import { tagOf, takeKind } from './variant.js';
import { pack, type Unpacker, unpack } from './wire.js';

const OPERATION_KINDS = ['ContentsListRequest', 'GenerateNewAddress', 'UpdateSourceTag', 'RemoveSourceTag'] as const;
const RESPONSE_KINDS = [
  'InvalidContentsOrigin',
  'RandomAddress',
  'ContentsListEntry',
  'EndOfContentsList',
  'UpdateSuccess',
  'RemoveSuccess',
] as const;

interface Entry {
  readonly address: Address;
  readonly dict: SourceDict;
}

export type ContentsOperation =
  | { readonly kind: 'ContentsListRequest' | 'GenerateNewAddress' }
  | ({ readonly kind: 'UpdateSourceTag' | 'RemoveSourceTag' } & Entry);

export type ContentsResponse =
  | { readonly kind: 'InvalidContentsOrigin' | 'EndOfContentsList' | 'UpdateSuccess' | 'RemoveSuccess' }
  | { readonly kind: 'RandomAddress'; readonly address: Address }
  | ({ readonly kind: 'ContentsListEntry' } & Entry);

/** A ContentsListEntry whose dict is already encoded, and goes out unchecked. It decodes as a ContentsResponse. */
export interface ContentsListBypass {
  readonly address: Address;
  readonly bytes: Uint8Array;
}

function packEntry(tag: number, address: Address, dictBytes: Uint8Array): Uint8Array {
  return pack([tag, Address.of(address), BigInt(dictBytes.length), dictBytes]);
}

function packMessage(tag: number, message: ContentsOperation | ContentsResponse): Uint8Array {
  if ('dict' in message) return packEntry(tag, message.address, SourceDict.toWire(message.dict));
  return pack('address' in message ? [tag, Address.of(message.address)] : [tag]);
}

function takeEntry(fields: Unpacker): Entry {
  return { address: fields.word() as Address, dict: SourceDict.fromWire(fields.bytes(fields.word())) };
}

function show(message: ContentsOperation | ContentsResponse): string {
  const words: string[] = [message.kind];
  if ('address' in message) words.push(Address.show(message.address));
  if ('dict' in message) words.push(SourceDict.show(message.dict));
  return words.join(' ');
}

export const ContentsOperation = {
  toWire: (operation: ContentsOperation): Uint8Array => packMessage(tagOf(OPERATION_KINDS, operation.kind), operation),
  fromWire: (bytes: Uint8Array): ContentsOperation =>
    unpack(bytes, 'a contents request', (fields) => {
      const kind = takeKind(OPERATION_KINDS, fields);
      return kind === 'UpdateSourceTag' || kind === 'RemoveSourceTag' ? { kind, ...takeEntry(fields) } : { kind };
    }),
  show,
};

export const ContentsResponse = {
  toWire: (response: ContentsResponse): Uint8Array => packMessage(tagOf(RESPONSE_KINDS, response.kind), response),
  fromWire: (bytes: Uint8Array): ContentsResponse =>
    unpack(bytes, 'a reply to a contents request', (fields) => {
      const kind = takeKind(RESPONSE_KINDS, fields);
      if (kind === 'ContentsListEntry') return { kind, ...takeEntry(fields) };
      return kind === 'RandomAddress' ? { kind, address: fields.word() as Address } : { kind };
    }),
  show,
};

export const ContentsListBypass = {
  toWire: ({ address, bytes }: ContentsListBypass): Uint8Array =>
    packEntry(tagOf(RESPONSE_KINDS, 'ContentsListEntry'), address, bytes),
};
