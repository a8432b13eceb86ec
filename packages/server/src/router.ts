import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, MarquiseError, messageOf } from '@marquise/types';
import type { Router } from 'zeromq';

/** One request's part in its client's conversation. */
export interface Exchange {
  /** Resolves once every earlier request of this client has been answered. There are no request ids, only order. */
  readonly turn: Promise<void>;
  /** Waits for the turn, then for room at the client. Throws `PeerGone` if the client has left. */
  reply(bytes: Uint8Array): Promise<void>;
}

/**
 * Answers one request. The client's next request starts when the handler returns, or earlier if it calls `next`,
 * which is how a run of changes comes to share one fsync.
 */
export type Handler = (frames: Uint8Array[], exchange: Exchange, next: () => void) => Promise<void>;

export class PeerGone extends Error {}

/** Old daemons send bodies of over 16 MiB. At a larger frame than this, ZeroMQ drops the connection. */
const MAX_FRAME_BYTES = 256 * 2 ** 20;
/** Past this many bytes of unanswered requests, new ones wait in the network. */
const MAX_PENDING_BYTES = 64 * 2 ** 20;
/** What a request costs beside its bytes, so that tiny ones are bounded too. */
const REQUEST_OVERHEAD_BYTES = 1024;
/** A client that takes no reply for this long is given up. */
const STALL_MS = 600_000;

/** One bound ROUTER socket. It keeps each client's replies in order, and a slow client holds up no other. */
export class RouterService {
  readonly #peers = new Map<string, { started: Promise<void>; answered: Promise<void> }>();
  #sending: Promise<unknown> = Promise.resolve();
  #pendingBytes = 0;
  #onRoom: (() => void) | undefined;
  #isStopping = false;

  private constructor(private readonly socket: Router) {}

  static async bind(host: string, port: number): Promise<RouterService> {
    const { Router } = await import('zeromq');
    const ipv6 = host.includes(':');
    // Without `mandatory`, a ROUTER silently drops what a slow client has no room for.
    const socket = new Router({
      mandatory: true,
      sendTimeout: 0,
      sendHighWaterMark: 256,
      linger: 200,
      maxMessageSize: MAX_FRAME_BYTES,
      ipv6,
    });
    try {
      await socket.bind(`tcp://${ipv6 ? `[${host}]` : host}:${port}`);
      return new RouterService(socket);
    } catch (cause) {
      socket.close();
      if (codeOf(cause) === 'EADDRINUSE')
        throw new MarquiseError('PORT_IN_USE', `Port ${port} on ${host} is in use.`, { cause });
      throw new MarquiseError('CANNOT_BIND', `Cannot listen on port ${port} of ${host}: ${messageOf(cause)}.`, {
        cause,
      });
    }
  }

  /** Receives until `close`. */
  async serve(handler: Handler, onError: (error: unknown) => void): Promise<void> {
    for await (const [peer, ...frames] of this.socket) {
      if (this.#isStopping) return;
      this.#accept(peer, frames, handler, onError);
      while (this.#pendingBytes > MAX_PENDING_BYTES) {
        await new Promise<void>((resolve) => {
          this.#onRoom = resolve;
        });
      }
    }
  }

  /** Lets requests in progress finish, but waits for no slow client. */
  async close(): Promise<void> {
    this.#isStopping = true;
    await Promise.all([...this.#peers.values()].map((peer) => peer.answered));
    if (!this.socket.closed) this.socket.close();
  }

  #accept(peer: Buffer, frames: Uint8Array[], handler: Handler, onError: (error: unknown) => void): void {
    const id = peer.toString('latin1');
    const bytes = frames.reduce((sum, frame) => sum + frame.length, REQUEST_OVERHEAD_BYTES);
    const previous = this.#peers.get(id);
    const turn = previous?.answered ?? Promise.resolve();
    const reply = async (message: Uint8Array): Promise<void> => {
      await turn;
      await this.#send(peer, message);
    };
    let next = (): void => {};
    const started = new Promise<void>((resolve) => {
      next = resolve;
    });
    const answer = async (): Promise<void> => {
      try {
        await previous?.started;
        await handler(frames, { turn, reply }, next);
      } catch (error) {
        if (!(error instanceof PeerGone)) onError(error);
      }
      next();
      await turn;
      if (this.#peers.get(id)?.started === started) this.#peers.delete(id);
      this.#pendingBytes -= bytes;
      this.#onRoom?.();
    };
    this.#pendingBytes += bytes;
    this.#peers.set(id, { started, answered: answer() });
  }

  async #send(peer: Buffer, message: Uint8Array): Promise<void> {
    for (let waitedMs = 0; waitedMs < STALL_MS; ) {
      // A socket takes one send at a time. None of them blocks, so the queue moves whatever the clients do.
      const sent = this.#sending.then(() => this.socket.send([peer, message]));
      this.#sending = sent.catch(() => {});
      try {
        return await sent;
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN' || this.#isStopping) break;
      }
      const pauseMs = Math.min(1 + waitedMs / 4, 100);
      await sleep(pauseMs);
      waitedMs += pauseMs;
    }
    throw new PeerGone();
  }
}
