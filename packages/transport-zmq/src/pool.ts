import { MarquiseError, type Service, serviceEndpoints } from '@marquise/types';
import { Connection } from './connection.js';
import { type Settings, settingsOf, type ZmqOptions } from './options.js';

/** Lends each exchange a connection of its own, and keeps one idle connection for each service. */
export class Pool {
  readonly endpoints: Record<Service, string>;
  readonly settings: Settings;
  readonly #idle = new Map<Service, Connection>();
  readonly #open = new Set<Connection>();
  #isClosed = false;

  constructor(url: string, options: ZmqOptions) {
    this.endpoints = serviceEndpoints(url);
    this.settings = settingsOf(options);
  }

  /** Runs an exchange that ends in one result. */
  async call<T>(
    service: Service,
    signal: AbortSignal | undefined,
    exchange: (connection: Connection) => Promise<T>,
  ): Promise<T> {
    const connection = await this.#borrow(service, signal);
    let isClean = false;
    try {
      const result = await exchange(connection);
      isClean = true;
      return result;
    } finally {
      this.#giveBack(service, connection, isClean);
    }
  }

  /** Runs an exchange that streams. The caller may leave early. */
  async *stream<T>(
    service: Service,
    signal: AbortSignal | undefined,
    exchange: (connection: Connection) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    const connection = await this.#borrow(service, signal);
    let isClean = false;
    try {
      yield* exchange(connection);
      isClean = true;
    } finally {
      this.#giveBack(service, connection, isClean);
    }
  }

  checkOpen(): void {
    if (!this.#isClosed) return;
    throw new MarquiseError('CLOSED', `The connection to ${this.endpoints.write} is closed. Make a new one.`);
  }

  close(): void {
    this.#isClosed = true;
    for (const connection of this.#open) this.#discard(connection);
    this.#idle.clear();
  }

  async #borrow(service: Service, signal: AbortSignal | undefined): Promise<Connection> {
    const throwIfAborted = (): void => {
      signal?.throwIfAborted();
      this.checkOpen();
    };
    throwIfAborted();
    const idle = this.#idle.get(service);
    this.#idle.delete(service);
    if (idle?.isUp) return idle;
    if (idle) this.#discard(idle);

    const connection = await Connection.open(this.endpoints.write, service, this.settings, { throwIfAborted });
    this.#open.add(connection);
    if (this.#isClosed) this.#discard(connection);
    this.checkOpen();
    return connection;
  }

  /** An exchange that did not run to its end may still have replies coming, so its connection is not used again. */
  #giveBack(service: Service, connection: Connection, isClean: boolean): void {
    if (isClean && !this.#idle.has(service)) this.#idle.set(service, connection);
    else this.#discard(connection);
  }

  #discard(connection: Connection): void {
    this.#open.delete(connection);
    connection.close();
  }
}
