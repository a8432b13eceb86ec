import { fromSnappy, snappyLength } from '@marquise/codec/internal';
import { readWholeBody, tooLarge } from '../body.js';
import { type Call, HttpError } from '../call.js';
import type { Hold } from '../write-memory.js';

const MIN_ROOM_BYTES = 2 ** 19;
const MAX_SPARE_BYTES = 8 * 2 ** 20;
const MAX_SPARES = 8;

/** Buffers that no request is using. */
const spares: Uint8Array[] = [];

/**
 * Lends `use` the body of a remote write or read, decompressed. It must keep no part of it. A header that is missing is
 * taken to be the usual one.
 */
export async function withSnappyBody<T>(
  call: Call,
  message: string,
  hold: Hold,
  use: (body: Uint8Array) => T | Promise<T>,
): Promise<T> {
  const { request, limits } = call;
  const [type, ...parameters] = (request.headers['content-type'] || 'application/x-protobuf').split(/\s*;\s*/);
  const named = parameters
    .find((parameter) => /^proto=/i.test(parameter))
    ?.slice('proto='.length)
    .replaceAll('"', '');
  // On a 415, a sender of remote write 2.0 or of zstd can fall back.
  if (type.toLowerCase() !== 'application/x-protobuf' || (named ?? message) !== message) {
    const problem = `That Content-Type is not understood. Send application/x-protobuf with a ${message} of version 1.0.`;
    throw new HttpError(415, 'BAD_CONTENT_TYPE', problem);
  }
  if ((request.headers['content-encoding'] || 'snappy').toLowerCase() !== 'snappy') {
    throw new HttpError(415, 'BAD_ENCODING', 'That Content-Encoding is not understood. Send snappy.');
  }
  const block = await readWholeBody(call, hold, { asSent: true });
  const sizeBytes = snappyLength(block);
  if (sizeBytes > limits.inflatedBytes) throw tooLarge('inflatedBytes', limits);
  hold(block.length + sizeBytes);
  let room = spares.pop();
  if (!room || room.length < sizeBytes) room = new Uint8Array(Math.max(sizeBytes + (sizeBytes >> 3), MIN_ROOM_BYTES));
  try {
    return await use(fromSnappy(block, room));
  } finally {
    if (room.length <= MAX_SPARE_BYTES && spares.length < MAX_SPARES) spares.push(room);
  }
}
