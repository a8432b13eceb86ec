// libmarquise 1: typed, tagged points, which the library's own threads batch and send over ZeroMQ.
import { isMainThread } from 'node:worker_threads';
import { MarquiseError } from '@marquise/types';
import { rangeError } from '@marquise/types/internal';
import { type NativeTags, toBytes, toDouble, toSigned, toTags, toText, toUnsigned } from './arguments.js';
import { type LibraryOptions, libraryLoader, type Pointer, systemError, withSignalsBlocked } from './library.js';

const TAGGED = 'void *connection, const char **keys, const char **values, size_t count';

export const loadVersion1 = libraryLoader('libmarquise.so.1', {
  consumerNew: 'void *marquise_consumer_new(const char *url, double period)',
  consumerShutdown: 'void marquise_consumer_shutdown(void *consumer)',
  connect: 'void *marquise_connect(void *consumer)',
  close: 'void marquise_close(void *connection)',
  counter: `int marquise_send_counter(${TAGGED}, uint64_t time)`,
  int: `int marquise_send_int(${TAGGED}, int64_t value, uint64_t time)`,
  real: `int marquise_send_real(${TAGGED}, double value, uint64_t time)`,
  text: `int marquise_send_text(${TAGGED}, const char *text, size_t length, uint64_t time)`,
  binary: `int marquise_send_binary(${TAGGED}, const uint8_t *bytes, size_t length, uint64_t time)`,
});

type Functions = ReturnType<typeof loadVersion1>;

export interface ConsumerOptions extends LibraryOptions {
  /** Sets `LIBMARQUISE_ORIGIN` for the process, since that is where the library reads it. */
  readonly origin?: string;
  /** The longest that a point waits for others, from 1 ms to a day. Default 5000. */
  readonly batchPeriodMs?: number;
}

/** A queue to a consumer. Each send returns the encoded size of its point, which says nothing about delivery. */
export interface Connection {
  sendCounter(tags: NativeTags, time: bigint): number;
  sendInt(tags: NativeTags, value: bigint, time: bigint): number;
  sendReal(tags: NativeTags, value: number, time: bigint): number;
  sendText(tags: NativeTags, value: string, time: bigint): number;
  sendBinary(tags: NativeTags, value: Uint8Array, time: bigint): number;
  /** A second close is harmless. */
  close(): void;
}

const DAY_MS = 86_400_000;
/** Marks that a consumer is live. It is global, so that two copies of this package see each other. */
const LIVE = Symbol.for('marquise.libmarquise.consumer');
const processState = globalThis as { [LIVE]?: boolean };

/** The library's batcher and sender. Two at once corrupt its memory, so a process can have only one. */
export class Consumer implements AsyncDisposable {
  readonly #functions: Functions;
  readonly #handle: Pointer;
  readonly #connections = new Set<Connection>();
  #shutdown: Promise<void> | undefined;

  /** No server is needed yet. */
  constructor(url: string, options: ConsumerOptions = {}) {
    const { origin, batchPeriodMs = 5000 } = options;
    toText(url, 'The URL');
    if (origin !== undefined) toText(origin, 'The origin');
    if (!(toDouble(batchPeriodMs, 'batchPeriodMs') >= 1 && batchPeriodMs <= DAY_MS))
      throw rangeError('BAD_OPTION', `batchPeriodMs must be from 1 to ${DAY_MS}, not ${batchPeriodMs}.`);
    this.#functions = loadVersion1(options);
    if (!isMainThread || processState[LIVE]) {
      throw new MarquiseError(
        'ONE_CONSUMER',
        'libmarquise 1 allows one consumer at a time, on the main thread. Share it, await its shutdown, or use LibmarquiseTransport.',
      );
    }
    if (origin !== undefined) process.env.LIBMARQUISE_ORIGIN = origin;
    this.#handle = withSignalsBlocked(() => {
      const handle: Pointer | null = this.#functions.consumerNew(url, batchPeriodMs / 1000);
      if (handle !== null) return handle;
      throw systemError('marquise_consumer_new', {
        EINVAL: 'Write the URL as tcp://HOST:PORT, with no slash at the end.',
        EPROTONOSUPPORT: 'Write the URL as tcp://HOST:PORT.',
        ENOCOMPATPROTO: 'Write the URL as tcp://HOST:PORT.',
        ENOENT: 'The folder LIBMARQUISE_DEFERRAL_DIR (default /var/tmp) must exist.',
      });
    });
    processState[LIVE] = true;
  }

  connect(): Connection {
    if (this.#shutdown) throw new MarquiseError('CLOSED', 'The consumer is shut down. Make a new one.');
    const handle: Pointer | null = this.#functions.connect(this.#handle);
    if (handle === null) throw systemError('marquise_connect');
    const connection = connectionOver(this.#functions, handle, () => this.#connections.delete(connection));
    this.#connections.add(connection);
    return connection;
  }

  /**
   * Closes the connections, and resolves once the server has answered every message. It cannot be cancelled: with
   * no server it never resolves, and even `process.exit()` waits for it.
   */
  shutdown(): Promise<void> {
    this.#shutdown ??= new Promise((resolve, reject) => {
      for (const connection of this.#connections) connection.close();
      // On this thread it would deadlock with a server in the same process.
      this.#functions.consumerShutdown.async(this.#handle, (error: unknown) => {
        if (error) return reject(error);
        processState[LIVE] = false;
        resolve();
      });
    });
    return this.#shutdown;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.shutdown();
  }
}

function connectionOver(functions: Functions, handle: Pointer, onClose: () => void): Connection {
  let isOpen = true;
  const send = (kind: keyof Functions, tags: NativeTags, value: unknown[], time: bigint): number => {
    const parameters = [...toTags(tags), ...value, toUnsigned(time, 'The time')];
    // Checked last, since reading the tags may run the caller's code.
    if (!isOpen) throw new MarquiseError('CLOSED', 'The connection is closed. Make a new one with connect().');
    // The header promises 0 for success, but it is a size.
    const size: number = functions[kind](handle, ...parameters);
    if (size >= 0) return size;
    throw systemError(`marquise_send_${kind}`, { EINVAL: 'Give the consumer an origin, or set LIBMARQUISE_ORIGIN.' });
  };
  return Object.freeze({
    sendCounter: (tags, time) => send('counter', tags, [], time),
    sendInt: (tags, value, time) => send('int', tags, [toSigned(value, 'An int')], time),
    sendReal: (tags, value, time) => send('real', tags, [toDouble(value, 'A real')], time),
    sendText: (tags, value, time) => send('text', tags, [toText(value, 'The text'), Buffer.byteLength(value)], time),
    sendBinary(tags, value, time) {
      const bytes = toBytes(value, 'A binary value');
      return send('binary', tags, [bytes, bytes.length], time);
    },
    close() {
      if (!isOpen) return;
      isOpen = false;
      functions.close(handle);
      onClose();
    },
  } satisfies Connection);
}
