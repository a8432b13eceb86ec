import { fromSnappy, snappyLength } from '@marquise/codec/internal';
import { readWholeBody, tooLarge } from '../body.js';
import { type Call, HttpError } from '../call.js';
import type { Hold } from '../write-memory.js';

/** The body of a remote write or read, decompressed. A header that is missing is taken to be the usual one. */
export async function readSnappyBody(call: Call, message: string, hold: Hold): Promise<Uint8Array> {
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
  return fromSnappy(block);
}
