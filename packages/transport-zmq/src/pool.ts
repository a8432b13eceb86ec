import { MarquiseError, type Service, serviceEndpoints } from '@marquise/types';
import { Connection, type ConnectionSettings } from './connection.js';

export interface ZmqOptions {
  /** How long to try to connect. Default 3000. */
  readonly connectTimeoutMs?: number;
  /** How long a connected server may stay silent. Default 30000. */
  readonly replyTimeoutMs?: number;
}

/** Lends each exchange a connection of its own, and keeps one idle connection for each service. */
export class Pool {
  readonly endpoints: Record<Service, string>;
  readonly settings: ConnectionSettings;
  readonly #idle = new Map<Service, Connection>();
  readonly #open = new Set<Connection>();
  readonly #closed = new AbortController();

  constructor(url: string, { connectTimeoutMs = 3000, replyTimeoutMs = 30_000 }: ZmqOptions) {
    this.endpoints = serviceEndpoints(url);
    this.settings = { connectTimeoutMs, replyTimeoutMs, keepAlive: true };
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

  close(): void {
    this.#closed.abort(
      new MarquiseError('CLOSED', `The connection to ${this.endpoints.write} is closed. Make a new one.`),
    );
    for (const connection of this.#open) this.#discard(connection);
    this.#idle.clear();
  }

  async #borrow(service: Service, signal: AbortSignal | undefined): Promise<Connection> {
    signal?.throwIfAborted();
    this.#closed.signal.throwIfAborted();
    const idle = this.#idle.get(service);
    this.#idle.delete(service);
    if (idle?.isUp) return idle;
    if (idle) this.#discard(idle);

    const connection = await Connection.open(this.endpoints[service], this.settings, signal ?? this.#closed.signal);
    this.#open.add(connection);
    if (this.#closed.signal.aborted) this.#discard(connection);
    this.#closed.signal.throwIfAborted();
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
