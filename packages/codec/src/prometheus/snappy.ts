// Snappy's block format, in which remote write and remote read travel.
//
//   block    | length varint | elements ... |
//   element  | tag, whose low two bits are its kind | more of its length, or how far back to copy from | literal bytes |
import { MarquiseError } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import { snappy } from '../binary/snappy.js';
import { ProtobufReader } from '../protobuf/reader.js';

/** The longest copy, 64 bytes, takes three. */
const MAX_EXPANSION = 22;
const [LITERAL, SHORT_COPY] = [0, 1];

/** What a block says that it holds. Check it against a limit before decompressing. */
export function snappyLength(block: Uint8Array): number {
  const sizeBytes = new ProtobufReader(block, 'a snappy block').uint(block.length);
  if (sizeBytes > MAX_EXPANSION * block.length) throw notSnappy();
  return sizeBytes;
}

/**
 * Decompresses into the start of `room`, or into new memory if that is too small. The library can only allocate, and a
 * buffer for each request was measured as a fifth of remote write, in major collections.
 */
export function fromSnappy(block: Uint8Array, room?: Uint8Array): Uint8Array {
  const sizeBytes = snappyLength(block);
  const out = room && room.length >= sizeBytes ? room.subarray(0, sizeBytes) : new Uint8Array(sizeBytes);
  const [input, output] = [viewOf(block), viewOf(out)];
  const end = block.length;
  let at = block.findIndex((byte) => byte < 0x80) + 1;
  let to = 0;
  while (at < end) {
    const tag = block[at++];
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    const extraBytes = kind === LITERAL ? Math.max(length - 60, 0) : 1 << (kind - 1);
    if (extraBytes > end - at) throw notSnappy();
    let extra = 0;
    for (let shift = 0; shift < 8 * extraBytes; shift += 8) extra |= block[at++] << shift;
    if (kind === SHORT_COPY) {
      length = 4 + ((tag >> 2) & 7);
      extra |= (tag >> 5) << 8;
    } else if (kind === LITERAL && extraBytes > 0) length = (extra >>> 0) + 1;
    if (length > sizeBytes - to) throw notSnappy();
    const stop = to + length;
    if (kind === LITERAL) {
      if (length > end - at) throw notSnappy();
      if (stop + 8 <= sizeBytes && at + length + 8 <= end) copyPast(input, at, output, to, stop);
      else out.set(block.subarray(at, at + length), to);
      at += length;
    } else {
      if (extra <= 0 || extra > to) throw notSnappy();
      // A nearer copy reads what it has just written.
      if (extra >= 4 && stop + 8 <= sizeBytes) copyPast(output, to - extra, output, to, stop);
      else for (; to < stop; to++) out[to] = out[to - extra];
    }
    to = stop;
  }
  if (to < sizeBytes) throw notSnappy();
  return out;
}

/** Writes up to seven bytes past `stop`, which the next element overwrites. That saves a loop over the last few. */
function copyPast(input: DataView, from: number, output: DataView, start: number, stop: number): void {
  for (let at = from, to = start; to < stop; at += 8, to += 8) {
    output.setInt32(to, input.getInt32(at, true), true);
    output.setInt32(to + 4, input.getInt32(at + 4, true), true);
  }
}

/** It works on another thread. */
export function toSnappy(bytes: Uint8Array): Promise<Uint8Array> {
  return snappy().compress(bytes);
}

function notSnappy(): MarquiseError {
  const message = 'The body is not whole snappy. Compress it in the block format, and not the framed one.';
  return new MarquiseError('BAD_WIRE', message);
}
