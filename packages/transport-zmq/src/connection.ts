import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { ErrorReply, Origin, type Service, serviceEndpoints, TransportError } from '@marquise/types';
import { codeOf, INCOMPLETE, incompleteAnswer } from '@marquise/types/internal';
import type { Dealer } from 'zeromq';
import { checkKeys, closeWatched, handshakeOf, mechanismAt, unreachable } from './handshake.js';
import { zeromq } from './library.js';
import { type Settings, socketOptions } from './options.js';

const FIRST_CONNECT_WAIT_MS = 100;
const LONGEST_POLL_MS = 20;

/** Waits here are short, and look at this in between. */
type Stop = Pick<AbortSignal, 'throwIfAborted'>;

/**
 * One TCP connection to one service. It never reconnects: replies carry no request id, so after any doubt the
 * only safe thing is a new socket, which a late reply cannot reach.
 */
export class Connection {
  private constructor(
    private readonly socket: Dealer,
    readonly endpoint: string,
    private readonly settings: Settings,
  ) {}

  /** Throws `forbidden` if the keys are at fault, and `try-again` if no server answers. */
  static async open(url: string, service: Service, settings: Settings, signal: Stop): Promise<Connection> {
    const endpoint = serviceEndpoints(url)[service];
    const { Dealer } = await zeromq();
    const newSocket = (): Dealer =>
      new Dealer({
        ...socketOptions(endpoint, settings),
        // With these three, `writable` means exactly "connected". The price is that unread replies go with the connection.
        immediate: true,
        reconnectInterval: -1,
        sendHighWaterMark: 0,
        sendTimeout: 0,
        receiveTimeout: LONGEST_POLL_MS,
        receiveHighWaterMark: 256,
      });
    const endMs = performance.now() + settings.connectTimeoutMs;
    let mechanism: string | undefined;
    // ZeroMQ does not say that a connection was refused. Short tries find a server that is just starting,
    // and longer ones reach one that is far away.
    for (let waitMs = FIRST_CONNECT_WAIT_MS; performance.now() < endMs; waitMs *= 2) {
      const tryMs = Math.min(waitMs, endMs - performance.now());
      const connection = new Connection(newSocket(), endpoint, settings);
      if (await connection.#connect(tryMs, signal)) return connection;
      mechanism ??= await mechanismAt(endpoint, tryMs, settings);
      signal.throwIfAborted();
      checkKeys(endpoint, settings, mechanism);
      if (mechanism !== 'CURVE') continue;
      // Events hold the process open, so they are asked for only now that a refusal is likely.
      const socket = newSocket();
      const { events } = socket;
      const outcome = await handshakeOf(socket, endpoint, tryMs).finally(() => closeWatched(socket, events));
      checkKeys(endpoint, settings, mechanism, outcome);
    }
    throw unreachable(url, service, mechanism);
  }

  get isUp(): boolean {
    return !this.socket.closed && this.socket.writable;
  }

  async send(origin: Origin, body: Uint8Array): Promise<void> {
    try {
      await this.socket.send([Origin.toWire(origin), body]);
    } catch (cause) {
      throw this.#lost(cause);
    }
  }

  /** The next reply. The server's error reply is thrown. */
  async receive(signal?: AbortSignal): Promise<Uint8Array> {
    const frames = await this.#receiveFrames(signal);
    if (frames.length !== 1) throw this.unexpected(`a reply of ${frames.length} frames`);
    if (!ErrorReply.matches(frames[0])) return frames[0];
    const { failure, message } = ErrorReply.fromWire(frames[0]);
    if (message.startsWith(INCOMPLETE)) throw incompleteAnswer([message]);
    throw new TransportError(failure, `${this.endpoint} answered: ${message}`);
  }

  unexpected(reply: string): TransportError {
    return new TransportError(
      'try-again',
      `${this.endpoint} sent ${reply}. Check that the URL names a server's write port.`,
    );
  }

  close(): void {
    if (!this.socket.closed) this.socket.close();
  }

  /** Closes the socket unless it connects in time. */
  async #connect(timeoutMs: number, signal: Stop): Promise<boolean> {
    let isUp = false;
    try {
      this.socket.connect(this.endpoint);
      for (const start = performance.now(); !this.isUp && performance.now() - start < timeoutMs; ) {
        await this.#pause(start, signal);
      }
      isUp = this.isUp;
      return isUp;
    } finally {
      if (!isUp) this.close();
    }
  }

  async #receiveFrames(signal: AbortSignal | undefined): Promise<Uint8Array[]> {
    for (const start = performance.now(); !this.socket.closed; ) {
      signal?.throwIfAborted();
      // A waiting `receive` holds the process open, and aborts all of it if its worker thread ends. There we poll.
      if ((this.settings.keepAlive && isMainThread) || this.socket.readable) {
        try {
          return await this.socket.receive();
        } catch (error) {
          if (codeOf(error) !== 'EAGAIN') throw error;
        }
      } else {
        await this.#pause(start, signal);
      }
      if (!this.socket.closed && this.socket.readable) continue;
      if (!this.isUp) break;
      if (performance.now() - start > this.settings.replyTimeoutMs) {
        throw new TransportError('try-again', `${this.endpoint} gave no answer in ${this.settings.replyTimeoutMs} ms.`);
      }
    }
    throw this.#lost();
  }

  /** Short at first, when an answer is likely, and longer as the wait goes on. */
  async #pause(startMs: number, signal: Stop | undefined): Promise<void> {
    await sleep(Math.min((performance.now() - startMs) / 4, LONGEST_POLL_MS), undefined, {
      ref: this.settings.keepAlive,
    });
    signal?.throwIfAborted();
  }

  #lost(cause?: unknown): TransportError {
    return new TransportError('try-again', `The connection to ${this.endpoint} ended before the server answered.`, {
      cause,
    });
  }
}
