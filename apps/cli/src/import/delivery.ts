import type { Marquise } from '@marquise/client';
import type { Reporter } from '@marquise/import/internal';
import { type Batch, failureOf, MarquiseError } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { type ClientFlags, openClient } from '../client.js';
import { flushPatiently } from '../drain.js';
import { counted } from '../output.js';

/** This much is read while as much again is on its way. */
const WINDOW_BYTES = 2 * 1024 * 1024;
/** A vault of our own writes out its cache as it closes. */
const CLOSE_MS = 60_000;

/**
 * Sends an import's points, and holds the reading back while the destination is behind. There is no spool: the input is
 * its own record, and to import it again is harmless.
 */
export class Delivery {
  readonly #client: Marquise;
  readonly #patienceMs: number;
  /** Rejects when waiting cannot help. */
  readonly #refusal: Promise<never>;
  #onItsWay: Promise<void> = Promise.resolve();
  #unflushedBytes = 0;

  private constructor(client: Marquise, patienceMs: number, report: Reporter) {
    this.#client = client;
    this.#patienceMs = patienceMs;
    // Points that are let go at the end are still in the input, and the error says so.
    client.removeAllListeners('drop').on('drop', () => {});
    client.on('reject', ({ points, reason }) => report.problem(`${counted(points, 'point')} rejected: ${reason}`));
    this.#refusal = new Promise((_, reject) => {
      client.on('retry', ({ error, attempt }) => {
        if (failureOf(error) === 'forbidden') reject(error);
        else if (attempt === 1) report.note(`Waiting for ${client.destination}. ${error.message}`);
      });
    });
    this.#refusal.catch(() => {});
  }

  static async open(flags: ClientFlags, patienceMs: number, report: Reporter): Promise<Delivery> {
    const client = await openClient(flags, { spool: false, maxMemoryBytes: Number.POSITIVE_INFINITY });
    return new Delivery(client, patienceMs, report);
  }

  async send(batch: Batch): Promise<void> {
    this.#client.tellBatch(batch);
    this.#unflushedBytes += batch.sources.reduce((sum, { dictText }) => sum + dictText.length, batch.body.length);
    if (this.#unflushedBytes < WINDOW_BYTES) return;
    await this.#onItsWay;
    this.#unflushedBytes = 0;
    this.#onItsWay = this.#flush();
    this.#onItsWay.catch(() => {});
  }

  /** Waits until the destination has everything, and returns how many points it took. */
  async finish(): Promise<number> {
    try {
      await this.#onItsWay;
      await this.#flush();
    } catch (error) {
      await this.#client.close({ timeoutMs: 500 }).catch(() => {});
      throw error;
    }
    await this.#client.close({ timeoutMs: CLOSE_MS });
    return this.#client.stats().delivered;
  }

  async #flush(): Promise<void> {
    try {
      await Promise.race([flushPatiently(this.#client, this.#patienceMs), this.#refusal]);
    } catch (error) {
      const { delivered, lastError } = this.#client.stats();
      const cause = failureOf(error) === 'forbidden' ? error : lastError;
      const why = cause ? messageOf(cause) : `${this.#client.destination} has not answered.`;
      const outcome = `The import stopped after ${counted(delivered, 'point')}. It is safe to run it again: no point is stored twice.`;
      throw new MarquiseError('UNDELIVERED', `${why}\n${outcome}`, { cause: error });
    }
  }
}
