// A blob that is not a segment is records end to end. Integers are little-endian.
//
//   record | length u32 | CRC u32, which starts from the length | payload |
import { crc32 } from 'node:zlib';
import { viewOf } from '@marquise/types/internal';

const HEAD_BYTES = 8;

export function encodeRecord(parts: readonly Uint8Array[]): Uint8Array {
  const record = Buffer.concat([new Uint8Array(HEAD_BYTES), ...parts]);
  const length = record.length - HEAD_BYTES;
  record.writeUInt32LE(length);
  record.writeUInt32LE(crc32(record.subarray(HEAD_BYTES), length), 4);
  return record;
}

/** The payloads that are sound. After a damaged one it goes on, if the length of that still makes sense. */
export function* decodeRecords(bytes: Uint8Array, onDamage: (offset: number) => void): Generator<Uint8Array> {
  const view = viewOf(bytes);
  for (let at = 0; at < bytes.length; ) {
    const length = at + HEAD_BYTES <= bytes.length ? view.getUint32(at, true) : 0;
    const end = at + HEAD_BYTES + length;
    if (length === 0 || end > bytes.length) return onDamage(at);
    const payload = bytes.subarray(at + HEAD_BYTES, end);
    if (crc32(payload, length) === view.getUint32(at + 4, true)) yield payload;
    else onDamage(at);
    at = end;
  }
}
