// Posts a body, and sorts the failures that bring no answer.
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import { TransportError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type Answer, readAnswer } from './answer.js';
import { type Connection, isHangUp, type Request } from './connection.js';
import type { Endpoint } from './endpoint.js';
import { explain, TLS_FAULT } from './problems.js';

const compress = promisify(gzip);
/** The fastest level already takes lines to about a fifth. The large chunk saves trips to the thread pool. */
const GZIP_OPTIONS = { level: constants.Z_BEST_SPEED, chunkSize: 256 * 1024 };
/** A server that refuses a body for its size may hang up while it is being sent, and then its 413 is lost. */
const SUSPECT_SIZE_BYTES = 128 * 1024;

export interface Post extends Request {
  /** Whether the client could send less at once. */
  readonly canSplit?: boolean;
}

export class Poster {
  constructor(
    private readonly endpoint: Endpoint,
    private readonly connection: Connection,
    private readonly usesGzip: boolean,
  ) {}

  /** Resolves with any answer. It throws if there is none. */
  async post({ url, headers, body, canSplit }: Post, signal: AbortSignal): Promise<Answer> {
    const request =
      body?.length && this.usesGzip
        ? { url, headers: { ...headers, 'content-encoding': 'gzip' }, body: await compress(body, GZIP_OPTIONS) }
        : { url, headers, body };
    try {
      return await readAnswer(await this.connection.request(request, signal));
    } catch (error) {
      signal.throwIfAborted();
      const code = codeOf(error) ?? '';
      if (code === 'CLOSED') throw error;
      const problem = `No answer from ${this.endpoint.destination}: ${explain(this.endpoint, error)}`;
      if (TLS_FAULT.test(code)) throw new TransportError('forbidden', problem, { cause: error });
      const mayBeTooLarge = canSplit && isHangUp(error) && (request.body?.length ?? 0) > SUSPECT_SIZE_BYTES;
      // A parser's error holds the bytes that it met, which may echo the request.
      const cause = code.startsWith('HPE_') ? undefined : error;
      throw new TransportError(mayBeTooLarge ? 'too-large' : 'try-again', problem, { cause });
    }
  }
}
