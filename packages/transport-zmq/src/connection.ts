import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { codeOf, ErrorReply, Origin, TransportError } from '@marquise/types';
import type { Dealer } from 'zeromq';

export interface ConnectionSettings {
  readonly connectTimeoutMs: number;
  readonly replyTimeoutMs: number;
  /** Whether waiting holds the process open. */
  keepAlive: boolean;
}

const FIRST_CONNECT_WAIT_MS = 100;
const LONGEST_POLL_MS = 20;

/**
 * One TCP connection to one service. It never reconnects: replies carry no request id, so after any doubt the
 * only safe thing is a new socket, which a late reply cannot reach.
 */
export class Connection {
  private constructor(
    private readonly socket: Dealer,
    readonly endpoint: string,
    private readonly settings: ConnectionSettings,
  ) {}

  static async open(endpoint: string, settings: ConnectionSettings, signal?: AbortSignal): Promise<Connection> {
    const { Dealer } = await import('zeromq');
    // ZeroMQ does not say that a connection was refused. Short tries find a server that is just starting,
    // and longer ones reach one that is far away.
    for (let waitMs = FIRST_CONNECT_WAIT_MS, spentMs = 0; spentMs < settings.connectTimeoutMs; waitMs *= 2) {
      const socket = new Dealer({
        // With these three, `writable` means exactly "connected".
        immediate: true,
        reconnectInterval: -1,
        sendHighWaterMark: 0,
        // The default would block the process's exit on unsent messages.
        linger: 0,
        sendTimeout: 0,
        receiveTimeout: LONGEST_POLL_MS,
        receiveHighWaterMark: 256,
        ipv6: endpoint.includes('['),
      });
      const connection = new Connection(socket, endpoint, settings);
      const tryMs = Math.min(waitMs, settings.connectTimeoutMs - spentMs);
      let isUp = false;
      try {
        socket.connect(endpoint);
        for (const start = performance.now(); !socket.writable && performance.now() - start < tryMs; ) {
          await connection.#pause(start, signal);
        }
        isUp = socket.writable;
      } finally {
        if (!isUp) connection.close();
      }
      if (isUp) return connection;
      spentMs += tryMs;
    }
    throw new TransportError(
      'try-again',
      `No server answers at ${endpoint}. Start one with "marquise serve", or check the address.`,
    );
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
  async #pause(startMs: number, signal: AbortSignal | undefined): Promise<void> {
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
