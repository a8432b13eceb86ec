import { serviceEndpoints, TeleResp } from '@marquise/types';
import type { EventType, Subscriber } from 'zeromq';
import { checkKeys, closeWatched, handshakeOf, mechanismAt, unreachable } from './handshake.js';
import { zeromq } from './library.js';
import { type Settings, settingsOf, socketOptions, type ZmqOptions } from './options.js';

/**
 * A server's telemetry, from now on. It follows the server through a restart, and misses what is sent meanwhile.
 * It holds the process open until it is closed, which leaving the loop does too.
 */
export class TelemetrySubscriber implements AsyncIterable<TeleResp> {
  #refusal: unknown;

  private constructor(
    private readonly socket: Subscriber,
    private readonly endpoint: string,
    private readonly settings: Settings,
  ) {}

  /** @param url The server's usual URL, with its write port. */
  static async connect(url: string, options: Omit<ZmqOptions, 'replyTimeoutMs'> = {}): Promise<TelemetrySubscriber> {
    const endpoint = serviceEndpoints(url).telemetry;
    const settings = settingsOf(options);
    const { Subscriber } = await zeromq();
    // It only listens, so nothing else would show that the server's machine has gone.
    const socket = new Subscriber({ ...socketOptions(endpoint, settings), tcpKeepalive: 1 });
    const { events } = socket;
    socket.subscribe();
    try {
      const outcome = await handshakeOf(socket, endpoint, settings.connectTimeoutMs);
      const subscriber = new TelemetrySubscriber(socket, endpoint, settings);
      if (outcome !== 'handshake') throw unreachable(url, 'telemetry', await subscriber.#checkKeys(outcome));
      void subscriber.#watch(events);
      return subscriber;
    } catch (error) {
      await closeWatched(socket, events);
      throw error;
    }
  }

  /** Throws `FORBIDDEN` if the server comes to refuse the key. */
  async *[Symbol.asyncIterator](): AsyncGenerator<TeleResp> {
    try {
      for await (const [frame] of this.socket) yield TeleResp.fromWire(frame);
    } finally {
      this.close();
    }
    if (this.#refusal) throw this.#refusal;
  }

  close(): void {
    if (!this.socket.closed) this.socket.close();
  }

  async #watch(events: Subscriber['events']): Promise<void> {
    for await (const { type } of events) {
      if (!type.startsWith('handshake:error') || this.socket.closed) continue;
      // A server that stops also breaks off handshakes, so here only a plain refusal or a mismatch counts.
      await this.#checkKeys(type === 'handshake:error:auth' ? type : undefined).catch((refusal) => {
        this.#refusal = refusal;
        this.close();
      });
    }
  }

  async #checkKeys(outcome: EventType | undefined): Promise<string | undefined> {
    const mechanism = await mechanismAt(this.endpoint, this.settings.connectTimeoutMs, this.settings);
    checkKeys(this.endpoint, this.settings, mechanism, outcome);
    return mechanism;
  }
}
