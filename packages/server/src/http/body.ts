import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { createGunzip } from 'node:zlib';
import { codeOf } from '@marquise/types/internal';
import { namingLimit, type ServerLimits } from '../limits.js';
import { type Call, HttpError } from './call.js';

interface BodyOptions {
  /** The caller sees to Content-Encoding. */
  readonly asSent?: boolean;
}

/**
 * Hands over a request's body, decompressed and within the limits. If `take` throws, the connection is kept, for the
 * refusal. It uses bare events: a pipe and an iterator were measured as a tenth of a write.
 */
export async function readBody(
  { request, limits, signal }: Call,
  take: (chunk: Buffer) => void,
  { asSent = false }: BodyOptions = {},
): Promise<void> {
  if (Number(request.headers['content-length']) > limits.messageBytes) throw tooLarge('messageBytes', limits);
  const gunzip = !asSent && isGzip(request) ? createGunzip({ chunkSize: 256 * 1024 }) : undefined;
  const body = gunzip ?? request;
  const { promise: refused, guard } = refusal();
  let sentBytes = 0;
  let inflatedBytes = 0;
  const onSent = guard((chunk) => {
    sentBytes += chunk.length;
    if (sentBytes > limits.messageBytes) throw tooLarge('messageBytes', limits);
  });
  const onInflated = guard((chunk) => {
    inflatedBytes += chunk.length;
    if (inflatedBytes > limits.inflatedBytes) throw tooLarge('inflatedBytes', limits);
    take(chunk);
  });
  request.on('data', onSent);
  body.on('data', onInflated);
  if (gunzip) request.pipe(gunzip);
  try {
    await Promise.race([refused, once(body, 'end', { signal })]);
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    if (sentBytes > 0) throw new HttpError(400, 'BAD_GZIP', 'The body is not whole gzip. Check Content-Encoding.');
  } finally {
    body.off('data', onInflated);
    request.off('data', onSent).unpipe().pause();
    gunzip?.destroy();
  }
}

/** `onSize` hears the size so far after each chunk, and may throw. */
export async function readWholeBody(
  call: Call,
  onSize: (sizeBytes: number) => void,
  options?: BodyOptions,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let sizeBytes = 0;
  const take = (chunk: Buffer): void => {
    chunks.push(chunk);
    sizeBytes += chunk.length;
    onSize(sizeBytes);
  };
  await readBody(call, take, options);
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}

type Listener = (chunk: Buffer) => void;

/** The first guarded listener that throws rejects the promise, and after that none is called. */
function refusal(): { promise: Promise<never>; guard: (listener: Listener) => Listener } {
  let refuse: ((error: unknown) => void) | undefined;
  const promise = new Promise<never>((_, reject) => {
    refuse = reject;
  });
  const guard =
    (listener: Listener): Listener =>
    (chunk) => {
      try {
        if (refuse) listener(chunk);
      } catch (error) {
        refuse?.(error);
        refuse = undefined;
      }
    };
  return { promise, guard };
}

function isGzip({ headers }: IncomingMessage): boolean {
  const encoding = headers['content-encoding']?.toLowerCase() || 'identity';
  if (encoding === 'identity') return false;
  if (encoding === 'gzip' || encoding === 'x-gzip') return true;
  throw new HttpError(415, 'BAD_ENCODING', 'That Content-Encoding is not understood. Send gzip, or none.');
}

export function tooLarge(limit: keyof ServerLimits, limits: ServerLimits): HttpError {
  return new HttpError(
    413,
    'TOO_LARGE',
    namingLimit(limit, `The body takes over ${limits[limit]} bytes. Send less at once.`),
  );
}
