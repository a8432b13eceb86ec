// The payloads of the two delete entries, in both formats. Integers are big-endian.
//
//   delete        | keys, with a line feed between them |
//   delete range  | from i64 | to i64 | for each key: length u32, key |
import type { TimeRange } from '@marquise/types';
import { rangeError, typeError } from '@marquise/types/internal';
import { type EncodedEntry, encodedEntry, type KeyEncoding, type WalEntry } from './entry.js';

const ALL_TIME: TimeRange = { from: -(2n ** 63n), to: 2n ** 63n - 1n };
const RANGE_BYTES = 16;

export function encodeDelete(binaryKeys: readonly string[]): EncodedEntry {
  // A line feed would split its key in two. Deleting all time has the same effect, and can name any key.
  if (binaryKeys.some((key) => key.includes('\n'))) return encodeDeleteRange(binaryKeys, ALL_TIME);
  return encodedEntry('delete', Buffer.from(binaryKeys.join('\n'), 'latin1'));
}

export function decodeDelete(payload: Buffer, encoding: KeyEncoding): WalEntry {
  return { type: 'delete', keys: payload.length === 0 ? [] : payload.toString(encoding).split('\n') };
}

export function encodeDeleteRange(binaryKeys: readonly string[], range: TimeRange): EncodedEntry {
  checkRange(range);
  const payload = Buffer.allocUnsafe(binaryKeys.reduce((sum, key) => sum + 4 + key.length, RANGE_BYTES));
  payload.writeBigInt64BE(range.from, 0);
  payload.writeBigInt64BE(range.to, 8);
  let position = RANGE_BYTES;
  for (const key of binaryKeys) {
    payload.writeUInt32BE(key.length, position);
    position += 4 + payload.write(key, position + 4, 'latin1');
  }
  return encodedEntry('deleteRange', payload);
}

/** Undefined if the bytes are not such an entry. */
export function decodeDeleteRange(payload: Buffer, encoding: KeyEncoding): WalEntry | undefined {
  if (payload.length < RANGE_BYTES) return undefined;
  const keys: string[] = [];
  for (let position = RANGE_BYTES; position < payload.length; ) {
    if (position + 4 > payload.length) return undefined;
    const end = position + 4 + payload.readUInt32BE(position);
    if (end > payload.length) return undefined;
    keys.push(payload.toString(encoding, position + 4, end));
    position = end;
  }
  return { type: 'deleteRange', keys, range: { from: payload.readBigInt64BE(0), to: payload.readBigInt64BE(8) } };
}

function checkRange(range: TimeRange): void {
  if (typeof range?.from !== 'bigint' || typeof range.to !== 'bigint') {
    throw typeError('BAD_RANGE', 'A time range is { from, to }, both of them bigints.');
  }
  if (range.from > range.to || range.from < ALL_TIME.from || range.to > ALL_TIME.to) {
    throw rangeError(
      'BAD_RANGE',
      `${range.from} to ${range.to} is not a range: give signed 64-bit times, earliest first.`,
    );
  }
}
