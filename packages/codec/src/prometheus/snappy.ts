// Snappy's block format, in which remote write and remote read travel.
import { MarquiseError } from '@marquise/types';
import { snappy } from '../binary/snappy.js';
import { ProtobufReader } from '../protobuf/reader.js';

/** The longest copy, 64 bytes, takes three. */
const MAX_EXPANSION = 22;

/** What a block says that it holds. The library allocates that much, so check it against a limit first. */
export function snappyLength(block: Uint8Array): number {
  const sizeBytes = new ProtobufReader(block, 'a snappy block').uint(block.length);
  if (sizeBytes > MAX_EXPANSION * block.length) throw notSnappy();
  return sizeBytes;
}

export function fromSnappy(block: Uint8Array): Uint8Array {
  if (snappyLength(block) === 0 && block.length === 1) return new Uint8Array();
  const { uncompressSync } = snappy();
  try {
    // A copy is freed by the next minor collection. The library's own buffers bring on major ones, which cost far more.
    return uncompressSync(block, { asBuffer: true, copyOutputData: true }) as Buffer;
  } catch (cause) {
    throw notSnappy({ cause });
  }
}

/** It works on another thread. */
export function toSnappy(bytes: Uint8Array): Promise<Uint8Array> {
  return snappy().compress(bytes);
}

function notSnappy(options?: ErrorOptions): MarquiseError {
  const message = 'The body is not whole snappy. Compress it in the block format, and not the framed one.';
  return new MarquiseError('BAD_WIRE', message, options);
}
