// Posts a body in a size and an encoding that the server takes, and sorts the failures that bring no answer.
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import { failureOf, TransportError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type Answer, failureOfAnswer, readAnswer, refusalInPacket } from './answer.js';
import { type Connection, isHangUp, type Request } from './connection.js';
import type { Endpoint } from './endpoint.js';
import { explain, TLS_FAULT } from './problems.js';
import { SizeLimit } from './size-limit.js';

const compress = promisify(gzip);
/** The fastest level already takes lines to about a fifth. The large chunk saves trips to the thread pool. */
const GZIP_OPTIONS = { level: constants.Z_BEST_SPEED, chunkSize: 256 * 1024 };
/** A server that refuses a body for its size may hang up while it is being sent, and then its 413 is lost. */
const SUSPECT_SIZE_BYTES = 128 * 1024;
const BAD_HEADER = /^HPE_(INVALID_HEADER_TOKEN|(CR|LF)_EXPECTED)$/;

export interface Post extends Request {
  /** Whether the client could send less at once. */
  readonly canSplit?: boolean;
}

export class Poster {
  readonly #sizeLimit = new SizeLimit();
  #gzip: 'off' | 'untried' | 'taken';

  constructor(
    private readonly endpoint: Endpoint,
    private readonly connection: Connection,
    usesGzip: boolean,
  ) {
    this.#gzip = usesGzip ? 'untried' : 'off';
  }

  /** Resolves with any answer. It throws if there is none, or if the body is known to be too large. */
  async post(post: Post, signal: AbortSignal): Promise<Answer> {
    const sizeBytes = post.body?.length ?? 0;
    if (post.canSplit && this.#sizeLimit.excludes(sizeBytes)) {
      throw new TransportError('too-large', `${this.endpoint.destination} has refused a body of about this size.`);
    }
    const answer = await this.#postEncoded(post, signal).catch((error) => {
      if (failureOf(error) === 'too-large') this.#sizeLimit.refused(sizeBytes);
      throw error;
    });
    const failure = failureOfAnswer(answer);
    if (failure === undefined) this.#sizeLimit.taken(sizeBytes);
    else if (failure === 'too-large' && post.canSplit) this.#sizeLimit.refused(sizeBytes);
    return answer;
  }

  async #postEncoded(post: Post, signal: AbortSignal): Promise<Answer> {
    if (!post.body?.length || this.#gzip === 'off') return this.#exchange(post, signal);
    const headers = { ...post.headers, 'content-encoding': 'gzip' };
    const answer = await this.#exchange({ ...post, headers, body: await compress(post.body, GZIP_OPTIONS) }, signal);
    if (failureOfAnswer(answer) === undefined) this.#gzip = 'taken';
    if (!this.#mayObjectToGzip(answer)) return answer;
    const plain = await this.#exchange(post, signal);
    if (failureOfAnswer(plain) === undefined) this.#gzip = 'off';
    return plain;
  }

  #mayObjectToGzip({ status, message }: Answer): boolean {
    if (status === 415) return true;
    // A server that overlooks the encoding quotes gzip's first byte as a line.
    const isNamed = /gzip|content.encoding/i.test(message) || message.includes('\x1f');
    return this.#gzip === 'untried' && status >= 400 && isNamed;
  }

  async #exchange(post: Post, signal: AbortSignal): Promise<Answer> {
    try {
      return await readAnswer(await this.connection.request(post, signal));
    } catch (error) {
      signal.throwIfAborted();
      const code = codeOf(error) ?? '';
      if (code === 'CLOSED') throw error;
      // InfluxDB quotes a user's names in a header, control characters and all, and would do so at every try.
      if (BAD_HEADER.test(code)) {
        if (!post.isLenient) return this.#exchange({ ...post, isLenient: true }, signal);
        const answer = refusalInPacket(error);
        if (answer) return answer;
      }
      const problem = `No answer from ${this.endpoint.destination}: ${explain(this.endpoint, error)}`;
      if (TLS_FAULT.test(code)) throw new TransportError('forbidden', problem, { cause: error });
      const mayBeTooLarge = post.canSplit && isHangUp(error) && (post.body?.length ?? 0) > SUSPECT_SIZE_BYTES;
      // A parser's error holds the bytes that it met, which may echo the request.
      const cause = code.startsWith('HPE_') ? undefined : error;
      throw new TransportError(mayBeTooLarge ? 'too-large' : 'try-again', problem, { cause });
    }
  }
}
