// InfluxDB's strings.
//
//   | 0x10 | one snappy block of: | length uvarint | bytes | length uvarint | bytes | ... |

import { messageOf, rangeError, typeError } from '@marquise/types/internal';
import { ByteReader } from '../binary/byte-reader.js';
import { ByteWriter } from '../binary/byte-writer.js';
import { snappy } from '../binary/snappy.js';
import { checkStoredCount } from '../limits.js';
import { expectPacked, PACKED } from './encoding.js';

/** Snappy's densest element turns 3 bytes into 64. */
const MAX_EXPANSION = 22;
const MAX_PLAIN_BYTES = 2 ** 31 - 1;

const plainOut = new ByteWriter();
const plainInput = new ByteReader();

export function writeStrings(out: ByteWriter, values: readonly (Uint8Array | string)[]): void {
  plainOut.reset();
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const bytes = typeof value === 'string' ? Buffer.from(value) : value;
    if (!(bytes instanceof Uint8Array)) {
      throw typeError('BAD_COLUMN', `Value ${i} has the type ${typeof value}. Give a string or a Uint8Array.`);
    }
    if (plainOut.length + bytes.length + 10 > MAX_PLAIN_BYTES) {
      throw rangeError('BLOCK_TOO_LARGE', `The strings pass 2 GiB at value ${i}. Put fewer in a block.`);
    }
    plainOut.uvarint(bytes.length);
    plainOut.append(bytes);
  }
  out.u8(PACKED);
  out.append(snappy().compressSync(plainOut.bytes.subarray(0, plainOut.length)));
  plainOut.reset();
}

/** The values are views of one new buffer. */
export function readStrings(input: ByteReader): Uint8Array[] {
  expectPacked(input, 'strings');
  const plain = uncompress(input);
  const { buffer, byteOffset } = plain;
  const values: Uint8Array[] = [];
  plainInput.open(plain, 'strings');
  while (plainInput.remaining > 0) {
    const sizeBytes = plainInput.uvarint();
    plainInput.need(sizeBytes);
    checkStoredCount(values.push(new Uint8Array(buffer, byteOffset + plainInput.offset, sizeBytes)), input);
    plainInput.offset += sizeBytes;
  }
  return values;
}

function uncompress(input: ByteReader): Uint8Array {
  const compressed = input.bytes.subarray(input.offset, input.end);
  // The library allocates whatever the first bytes claim.
  const claimedBytes = input.uvarint();
  if (claimedBytes > Math.min(MAX_EXPANSION * compressed.length, MAX_PLAIN_BYTES)) {
    throw input.damaged(`${compressed.length} bytes of strings claim to hold ${claimedBytes}`);
  }
  const { uncompressSync } = snappy();
  try {
    return uncompressSync(compressed, { asBuffer: true }) as Buffer;
  } catch (cause) {
    throw input.damaged(`its strings do not decompress (${messageOf(cause)})`, { cause });
  }
}
