import type { IncomingMessage } from 'node:http';
import { addAbortSignal, PassThrough, type Transform } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf } from '@marquise/types';
import type { ServerLimits } from '../limits.js';
import { type Call, HttpError } from './call.js';

/** A request's body, decompressed and within the limits. Leaving early keeps the connection, for the refusal. */
export async function* bodyOf({ request, limits, signal }: Call): AsyncGenerator<Buffer> {
  if (Number(request.headers['content-length']) > limits.messageBytes) throw tooLarge('messageBytes', limits);
  const decoder = addAbortSignal(signal, decoderFor(request));
  let sentBytes = 0;
  const count = (chunk: Buffer): void => {
    sentBytes += chunk.length;
    if (sentBytes > limits.messageBytes) decoder.destroy(tooLarge('messageBytes', limits));
  };
  request.on('data', count).pipe(decoder);
  let inflatedBytes = 0;
  try {
    for await (const chunk of decoder) {
      inflatedBytes += chunk.length;
      if (inflatedBytes > limits.inflatedBytes) throw tooLarge('inflatedBytes', limits);
      yield chunk;
    }
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    if (sentBytes > 0) throw new HttpError(400, 'BAD_GZIP', 'The body is not whole gzip. Check Content-Encoding.');
  } finally {
    request.off('data', count).unpipe(decoder);
    decoder.destroy();
  }
}

function decoderFor({ headers }: IncomingMessage): Transform {
  const encoding = headers['content-encoding']?.toLowerCase() || 'identity';
  if (encoding === 'identity') return new PassThrough();
  if (encoding === 'gzip' || encoding === 'x-gzip') return createGunzip({ chunkSize: 256 * 1024 });
  throw new HttpError(415, 'BAD_ENCODING', 'That Content-Encoding is not understood. Send gzip, or none.');
}

export function tooLarge(limit: keyof ServerLimits, limits: ServerLimits): HttpError {
  return new HttpError(
    413,
    'TOO_LARGE',
    `The body takes over ${limits[limit]} bytes. Send less at once. (The limit is called ${limit}.)`,
  );
}
