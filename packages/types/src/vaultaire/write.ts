import { tagOf, takeKind } from './variant.js';
import { pack, unpack } from './wire.js';

const KINDS = ['OnDisk', 'InvalidWriteOrigin'] as const;

/** The reply to a write body: one byte. */
export interface WriteResult {
  readonly kind: (typeof KINDS)[number];
}

export const WriteResult = {
  toWire: (result: WriteResult): Uint8Array => pack([tagOf(KINDS, result.kind)]),
  fromWire: (bytes: Uint8Array): WriteResult =>
    unpack(bytes, 'a write result', (fields) => ({ kind: takeKind(KINDS, fields) })),
  show: (result: WriteResult): string => result.kind,
};
