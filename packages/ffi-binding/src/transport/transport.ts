import { Batch, MarquiseError, serviceEndpoints, type Transport, TransportError } from '@marquise/types';
import { SerialQueue } from '@marquise/types/internal';
import type { LibraryOptions } from '../library.js';
import { Child } from './child-process.js';

const PREFIX = 'libmarquise+';

/**
 * The `libmarquise+tcp://` transport: through libmarquise 1, in a child process. The library can hang for ever and
 * allows one consumer, and a process of its own is the only way to keep a deadline and to have several clients.
 */
export class LibmarquiseTransport implements Transport {
  readonly destination: string;
  readonly #endpoint: string;
  readonly #libraryPath: string | undefined;
  #child: Child | undefined;
  readonly #requests = new SerialQueue();
  #keepAlive = true;
  #isClosed = false;

  constructor(url: string, { path = process.env.LIBMARQUISE_PATH }: LibraryOptions = {}) {
    this.#endpoint = serviceEndpoints(url.replace(/^libmarquise\+/i, '')).write;
    this.#libraryPath = path;
    this.destination = PREFIX + this.#endpoint;
  }

  /** Loads the library. It has no way to tell whether a server is there. */
  connect(signal?: AbortSignal): Promise<void> {
    return this.#enqueue(undefined, signal);
  }

  /** Resolves once the server has answered every message. The library does not say whether an answer was an error. */
  send(batch: Batch, signal?: AbortSignal): Promise<void> {
    return this.#enqueue(Batch.toWire(batch), signal);
  }

  unref(): void {
    this.#keepAlive = false;
  }

  /** A send in progress fails. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#child?.kill();
  }

  #enqueue(batch: Uint8Array | undefined, signal: AbortSignal | undefined): Promise<void> {
    return this.#requests.run(() => this.#ask(batch, signal));
  }

  async #ask(batch: Uint8Array | undefined, signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (this.#isClosed)
      throw new MarquiseError('CLOSED', `The transport to ${this.destination} is closed. Make a new one.`);
    if (!this.#child?.isUsable) this.#child = new Child(this.#libraryPath);
    const child = this.#child;
    try {
      const { error } = await child.ask({ endpoint: this.#endpoint, batch }, signal, this.#keepAlive);
      if (error) throw new TransportError(error.failure, error.message, { refused: error.refused });
    } catch (error) {
      // Points are refused before the library sees any. After other failures it may hold a consumer that never ends.
      if (!(error instanceof TransportError && error.refused)) await child.kill();
      throw error;
    }
  }
}
