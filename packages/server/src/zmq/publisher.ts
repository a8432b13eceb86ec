import { setTimeout as sleep } from 'node:timers/promises';
import { TeleResp } from '@marquise/types';
import type { Publisher } from 'zeromq';
import type { Gate, Listener } from './gate.js';
import type { Telemetry } from './telemetry.js';

/** One period of every type for a thousand origins. A subscriber that is further behind misses messages. */
const QUEUED_MESSAGES = 16_000;
/** A subscriber sends nothing but its handshake and its subscription. */
const MAX_FRAME_BYTES = 4096;
const REBIND_PAUSE_MS = 100;

/** The telemetry port. */
export class TelemetryPublisher {
  #listener: Listener<Publisher> | undefined;
  #reopening: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  private constructor(
    private readonly gate: Gate,
    private readonly port: number,
    private readonly telemetry: Telemetry,
    private readonly onError: (error: unknown) => void,
  ) {}

  static async bind(
    gate: Gate,
    port: number,
    telemetry: Telemetry,
    onError: (error: unknown) => void,
  ): Promise<TelemetryPublisher> {
    const publisher = new TelemetryPublisher(gate, port, telemetry, onError);
    await publisher.#listen();
    publisher.#timer = setInterval(() => publisher.#publish(), telemetry.periodMs).unref();
    return publisher;
  }

  /**
   * For after a reload. A PUB socket cannot drop one subscriber, so if any has lost its right, the socket is replaced.
   * The others come back by themselves.
   */
  dropRevoked(): void {
    const listener = this.#listener;
    if (listener?.hasRevokedPeers()) this.#reopening = this.#reopen(listener);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#timer);
    await this.#reopening;
    this.#publish();
    await this.#listener?.close();
    this.#listener = undefined;
  }

  async #listen(): Promise<void> {
    const { Publisher } = await import('zeromq');
    const options = { sendTimeout: 0, sendHighWaterMark: QUEUED_MESSAGES, maxMessageSize: MAX_FRAME_BYTES };
    this.#listener = await this.gate.listen(
      'telemetry',
      this.port,
      new Publisher({ ...options, ...this.gate.options }),
    );
  }

  async #reopen(old: Listener<Publisher>): Promise<void> {
    this.#listener = undefined;
    await old.close();
    while (!this.#listener && !this.#isClosed) {
      await this.#listen().catch(async (error) => {
        this.onError(error);
        await sleep(REBIND_PAUSE_MS);
      });
    }
  }

  #publish(): void {
    // With no timeout a send is over when it returns, so these do not overlap.
    for (const message of this.telemetry.take())
      this.#listener?.socket.send(TeleResp.toWire(message)).catch(this.onError);
  }
}
