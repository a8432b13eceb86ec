// ZeroMQ asks a handler in its context about every handshake (ZAP, ZeroMQ RFC 27). After the envelope:
//
//   request   | "1.0" | request id | domain | address | socket id | mechanism | for CURVE, the client's key, 32 B |
//   reply     | "1.0" | request id | status | text | user id | metadata |
//   metadata  | name length u8 | name | value length u32 BE | value |
import { setImmediate as nextTurn } from 'node:timers/promises';
import { showCurveKey } from '@marquise/types/internal';
import type { Context, Dealer, EventType, Reply, Socket } from 'zeromq';

export interface Handshake {
  /** The `zapDomain` of the socket that was called. */
  readonly domain: string;
  readonly address: string;
  /** The public key that the client has proved to be its own, in Z85. */
  readonly key: string | undefined;
}

/** After `refused` a ZeroMQ client gives up for good. After `busy` it hears nothing, and comes again. */
export type Verdict =
  { readonly status: 'admitted'; readonly routingId?: Buffer } | { readonly status: 'busy' | 'refused' };

const ENDPOINT = 'inproc://zeromq.zap.01';
const STATUS_CODES = { admitted: '200', busy: '300', refused: '400' };
/** The port is not a valid one, which only the I/O thread finds out. Nothing goes on the network. */
const UNRESOLVABLE = 'tcp://127.0.0.1:00';

/** A context's threads last as long as the process, so those of closed servers are used again. */
const idleContexts: Context[] = [];

/** A context of its own with its handler, since there can be only one in each. */
export class ZapHandler {
  readonly #served: Promise<void>;
  readonly #ended: Promise<void>;

  private constructor(
    readonly context: Context,
    private readonly socket: Reply,
    private readonly probe: Dealer,
    judge: (handshake: Handshake) => Verdict,
    onError: (error: unknown) => void,
  ) {
    this.#ended = followEvents(socket);
    this.#served = this.#serve(judge).catch(onError);
  }

  static async start(judge: (handshake: Handshake) => Verdict, onError: (error: unknown) => void): Promise<ZapHandler> {
    const { Context, Dealer, Reply } = await import('zeromq');
    const context = idleContexts.pop() ?? new Context({ ioThreads: 1, blocky: false });
    const socket = new Reply({ context, linger: 0 });
    await socket.bind(ENDPOINT);
    const probe = new Dealer({ context, linger: 0, immediate: true, reconnectInterval: 2 ** 29 });
    return new ZapHandler(context, socket, probe, judge, onError);
  }

  /** Close the sockets of the context first. */
  async close(): Promise<void> {
    this.socket.close();
    await this.#served;
    // The endpoint is free once the socket has ended, which happens in the background.
    await this.#ended;
    const probeEnded = followEvents(this.probe);
    this.probe.close();
    await probeEnded;
    idleContexts.push(this.context);
  }

  async #serve(judge: (handshake: Handshake) => Verdict): Promise<void> {
    for await (const [version, id, domain, address, , , key] of this.socket) {
      await this.#waitForIoThread();
      if (this.socket.closed) return;
      const verdict = judge({ domain: String(domain), address: String(address), key: key && showCurveKey(key) });
      const metadata =
        verdict.status === 'admitted' && verdict.routingId ? property('Identity', verdict.routingId) : '';
      await this.socket.send([version, id, STATUS_CODES[verdict.status], '', '', metadata]);
    }
  }

  /**
   * Right after it has asked, libzmq's I/O thread looks once for a reply, and then applies the client's metadata.
   * A reply that is there so early has its routing id overwritten by the client's, which on a busy machine was seen
   * in one handshake of five. An event that this thread sends later shows that it is past that place.
   */
  async #waitForIoThread(): Promise<void> {
    const { events } = this.probe;
    this.probe.connect(UNRESOLVABLE);
    while ((await events.receive()).type !== 'connect:retry');
    this.probe.disconnect(UNRESOLVABLE);
    // The events of the listeners get their turn too, so that the count of connections is up to date.
    await nextTurn();
  }
}

/** Resolves once a socket that was closed has let go of its endpoints. Events that nobody takes would block libzmq. */
export async function followEvents(socket: Socket, onEvent?: (type: EventType) => void): Promise<void> {
  for await (const { type } of socket.events) onEvent?.(type);
}

function property(name: string, value: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(value.length);
  return Buffer.concat([Buffer.of(name.length), Buffer.from(name), length, value]);
}
