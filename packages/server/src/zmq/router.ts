import { setTimeout as sleep, setImmediate as yieldToOthers } from 'node:timers/promises';
import { type Service, TransportError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import type { Router } from 'zeromq';
import { namingLimit, type ServerLimits } from '../limits.js';
import type { Gate, Listener } from './gate.js';

/** One request's part in its client's conversation. */
export interface Exchange {
  /** The routing id of the connection. */
  readonly peer: Buffer;
  /** By `performance.now()`. */
  readonly receivedMs: number;
  /** Resolves once every earlier request of this client has been answered. There are no request ids, only order. */
  readonly turn: Promise<void>;
  /** Starts the client's next request before this one is done, which is how a run of changes shares one fsync. */
  next(): void;
  /** Waits for the turn, then for room at the client. Throws `PeerGone` if the client has left. */
  reply(...frames: Uint8Array[]): Promise<void>;
}

/** What is spoken on one port. */
export interface Protocol {
  answer(frames: Buffer[], exchange: Exchange): Promise<void>;
  /** Reports a request that is not taken, and gives the frames of its reply, if it gets one. */
  refuse(frames: Buffer[], error: TransportError): Uint8Array[] | undefined;
  /** The memory that a compressed request is going to take. */
  inflatedBytes?(frames: Buffer[]): number;
}

export class PeerGone extends Error {}

interface Peer {
  started: Promise<void>;
  answered: Promise<void>;
  requests: number;
  refusals: number;
  bytes: number;
  isGone: boolean;
}

/** What a request and a frame cost beside their bytes, so that tiny ones are bounded too. */
const REQUEST_OVERHEAD_BYTES = 1024;
const FRAME_OVERHEAD_BYTES = 128;
/** A frame up to this far past the limit is still read, to say what is wrong. At more, ZeroMQ drops the connection. */
const OVERSIZE_BYTES = 32 * 2 ** 20;
/** The messages that ZeroMQ holds for each peer, on top of the queues here. */
const HELD_REQUESTS = 8;
const HELD_REPLIES = 256;
/** A client that sends on while this many refusals wait for it is given up. */
const MAX_REFUSALS = 1000;
/** When the port's queue is full, requests wait in the network for this long before they are refused. */
const ROOM_WAIT_MS = 2000;
/** When a connection ends, libzmq drops the replies that a client such as ours has received but not yet taken. */
const LAST_REPLIES_MS = 250;

/** One bound ROUTER socket. It keeps each client's replies in order, and a slow client holds up no other. */
export class RouterService {
  readonly #peers = new Map<string, Peer>();
  /** Connections that have missed a reply. They get no more, since they would take the next one for it. */
  readonly #givenUp = new Set<string>();
  #bytes = 0;
  #sent = 0;
  #fullSinceMs: number | undefined;
  #isStopping = false;

  private constructor(
    private readonly listener: Listener<Router>,
    private readonly limits: ServerLimits,
    private readonly protocol: Protocol,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Answers until `close`. */
  static async bind(
    gate: Gate,
    name: Service,
    port: number,
    { limits, protocol, onError }: { limits: ServerLimits; protocol: Protocol; onError: (error: unknown) => void },
  ): Promise<RouterService> {
    const { Router } = await import('zeromq');
    const socket = new Router({
      ...gate.options,
      // Without this, a ROUTER silently drops what a slow client has no room for.
      mandatory: true,
      // A send is then over when it returns, so no two overlap.
      sendTimeout: 0,
      sendHighWaterMark: HELD_REPLIES,
      receiveHighWaterMark: HELD_REQUESTS,
      // This bounds a frame. Nothing bounds the frames of one message, since the marks above count whole messages.
      maxMessageSize: limits.messageBytes + OVERSIZE_BYTES,
    });
    const service = new RouterService(await gate.listen(name, port, socket), limits, protocol, onError);
    service.#serve().catch(onError);
    return service;
  }

  /** Lets requests in progress finish, but waits for no slow client. */
  async close(): Promise<void> {
    this.#isStopping = true;
    const waiting = [...this.#peers.values()];
    await Promise.all(waiting.map((peer) => peer.answered));
    if (waiting.length > 0) await sleep(LAST_REPLIES_MS);
    await this.listener.close();
  }

  async #serve(): Promise<void> {
    for await (const message of this.listener.socket) {
      const id = message.shift() as Buffer;
      if (!this.#givenUp.has(id.toString('latin1'))) await this.#take(id, message);
      if (this.#isStopping) return;
    }
  }

  async #take(id: Buffer, frames: Buffer[]): Promise<void> {
    const { protocol } = this;
    const receivedMs = performance.now();
    const sentBytes = frames.reduce((sum, frame) => sum + frame.length, 0);
    const bytes =
      sentBytes +
      FRAME_OVERHEAD_BYTES * frames.length +
      REQUEST_OVERHEAD_BYTES +
      (protocol.inflatedBytes?.(frames) ?? 0);
    // The origin or the message id is not held against the limit.
    const refusal = await this.#objection(
      id,
      sentBytes - (frames.length === 2 ? Math.min(frames[0].length, 8) : 0),
      bytes,
    );
    if (this.#isStopping) return;
    if (!refusal) return this.#enqueue(id, bytes, receivedMs, (exchange) => protocol.answer(frames, exchange));
    const reply = protocol.refuse(frames, refusal);
    if (reply) this.#enqueueRefusal(id, receivedMs, reply);
  }

  /** A peer with nothing queued is always within its own limit, and has a small share of a port that others fill. */
  async #objection(id: Buffer, bodyBytes: number, bytes: number): Promise<TransportError | undefined> {
    const { messageBytes, peerQueueBytes, queueBytes, connections } = this.limits;
    if (bodyBytes > messageBytes) {
      const problem = `A message may take ${messageBytes} bytes, and this takes ${bodyBytes}. Send less at once.`;
      return new TransportError('too-large', namingLimit('messageBytes', problem));
    }
    const peer = this.#peers.get(id.toString('latin1'));
    if (peer && peer.bytes + bytes > peerQueueBytes) return busy('of this client', 'peerQueueBytes');
    if (!peer && bytes <= queueBytes / connections) return undefined;
    while (this.#bytes > 0 && this.#bytes + bytes > queueBytes) {
      this.#fullSinceMs ??= performance.now();
      if (performance.now() - this.#fullSinceMs > ROOM_WAIT_MS) return busy('to this port', 'queueBytes');
      await sleep(5);
    }
    this.#fullSinceMs = undefined;
    return undefined;
  }

  /** Apart from `#take`, so that the waiting reply does not hold on to the request. */
  #enqueueRefusal(id: Buffer, receivedMs: number, reply: Uint8Array[]): void {
    const peer = this.#peerOf(id);
    if (++peer.refusals > MAX_REFUSALS) this.#giveUp(id, peer);
    this.#enqueue(id, 0, receivedMs, async (exchange) => {
      await exchange.reply(...reply);
      peer.refusals--;
    });
  }

  #enqueue(id: Buffer, bytes: number, receivedMs: number, answer: (exchange: Exchange) => Promise<void>): void {
    const peer = this.#peerOf(id);
    const { started, answered: turn } = peer;
    const reply = async (...frames: Uint8Array[]): Promise<void> => {
      await turn;
      await this.#send(id, peer, frames);
    };
    let next = (): void => {};
    peer.started = new Promise<void>((resolve) => {
      next = resolve;
    });
    const run = async (): Promise<void> => {
      try {
        await started;
        await answer({ peer: id, receivedMs, turn, next, reply });
      } catch (error) {
        if (!(error instanceof PeerGone)) this.onError(error);
      }
      next();
      await turn;
      peer.bytes -= bytes;
      this.#bytes -= bytes;
      if (--peer.requests === 0) this.#peers.delete(id.toString('latin1'));
    };
    peer.requests++;
    peer.bytes += bytes;
    this.#bytes += bytes;
    peer.answered = run();
  }

  #peerOf(id: Buffer): Peer {
    const key = id.toString('latin1');
    const idle = Promise.resolve();
    const peer = this.#peers.get(key) ?? {
      started: idle,
      answered: idle,
      requests: 0,
      refusals: 0,
      bytes: 0,
      isGone: false,
    };
    this.#peers.set(key, peer);
    return peer;
  }

  async #send(id: Buffer, peer: Peer, frames: Uint8Array[]): Promise<void> {
    // Sends never wait, so a long answer to a fast client would keep the event loop to itself.
    if (++this.#sent % HELD_REPLIES === 0) await yieldToOthers();
    for (const startMs = performance.now(); !peer.isGone; ) {
      try {
        return await this.listener.socket.send([id, ...frames]);
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN' || this.#isStopping) break;
      }
      const waitedMs = performance.now() - startMs;
      if (waitedMs > this.limits.requestMs) this.#giveUp(id, peer);
      else await sleep(Math.min(1 + waitedMs / 4, 100));
    }
    peer.isGone = true;
    throw new PeerGone();
  }

  #giveUp(id: Buffer, peer: Peer): void {
    peer.isGone = true;
    // An id that the client chose comes back with its next connection. The others start with 0.
    if (id[0] === 0) this.#givenUp.add(id.toString('latin1'));
    const [oldest] = this.#givenUp;
    if (this.#givenUp.size > this.limits.connections) this.#givenUp.delete(oldest);
  }
}

function busy(whose: string, limit: keyof ServerLimits): TransportError {
  return new TransportError(
    'try-again',
    namingLimit(limit, `Too many requests ${whose} are unanswered. Try again shortly.`),
  );
}
