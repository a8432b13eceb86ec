import { setTimeout as sleep } from 'node:timers/promises';
import { type Batch, failureOf, type Logger, systemClock, type Transport } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;

export interface DestinationOptions {
  /**
   * Makes a new transport for each batch of dicts. One over tcp:// announces an address once, but a collector may
   * give it a second dict.
   */
  readonly reconnect?: () => Transport;
  /** How long one batch may fail before `send` gives up. Without it, `send` tries for ever. */
  readonly timeoutMs?: number;
  readonly logger: Logger;
  readonly signal: AbortSignal;
}

/** Whether sending the same records again can never help. */
export function isRefusal(error: unknown): boolean {
  return ['too-large', 'never-acceptable'].includes(failureOf(error)) || codeOf(error) === 'BAD_WIRE';
}

/** A server or a vault. It has no spool of the client's kind, since the collector's files already are one. */
export class Destination {
  constructor(
    private readonly transport: Transport,
    private readonly options: DestinationOptions,
  ) {}

  get name(): string {
    return this.transport.destination;
  }

  /** Resolves once the destination has the batch on disk. It throws a refusal, and waits out any other failure. */
  async send(batch: Batch): Promise<void> {
    const { timeoutMs, signal } = this.options;
    if (timeoutMs === undefined) return this.#sendWithRetries(batch, signal);
    const expiry = new AbortController();
    const cancel = systemClock.after(timeoutMs, () => expiry.abort());
    try {
      await this.#sendWithRetries(batch, AbortSignal.any([signal, expiry.signal]));
    } catch (error) {
      if (isRefusal(error)) throw error;
      const problem = expiry.signal.aborted ? `${this.name} took nothing in ${timeoutMs / 1000} s.` : messageOf(error);
      throw new Error(`${problem} What is not sent stays in the spool.`, { cause: error });
    } finally {
      cancel();
    }
  }

  async close(): Promise<void> {
    await this.transport.close();
  }

  #sendOnce(batch: Batch, signal: AbortSignal): Promise<void> {
    const fresh = batch.size === 0 ? this.options.reconnect?.() : undefined;
    return fresh ? fresh.send(batch, signal).finally(() => fresh.close()) : this.transport.send(batch, signal);
  }

  async #sendWithRetries(batch: Batch, signal: AbortSignal): Promise<void> {
    const { timeoutMs, logger } = this.options;
    let problem: string | undefined;
    for (let pauseMs = FIRST_RETRY_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_RETRY_MS)) {
      try {
        await this.#sendOnce(batch, signal);
        if (problem !== undefined) logger.info(`${this.name} takes points again.`);
        return;
      } catch (error) {
        signal.throwIfAborted();
        // A wrong origin or key is not fixed within the timeout of a single run.
        if (isRefusal(error) || (timeoutMs !== undefined && failureOf(error) === 'forbidden')) throw error;
        if (problem !== messageOf(error)) logger.warn(`${messageOf(error)} Trying again.`);
        problem = messageOf(error);
      }
      await sleep(pauseMs, undefined, { signal });
    }
  }
}
