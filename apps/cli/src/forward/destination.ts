import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { clientKeys } from '@marquise/client/internal';
import { type Batch, failureOf, type Logger, systemClock, type Transport } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import { asUsage, UsageError } from '../errors.js';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;

export interface DestinationOptions {
  /** How long one batch may fail before `send` gives up. Without it, `send` tries for ever. */
  readonly patienceMs?: number;
  readonly logger: Logger;
  readonly signal: AbortSignal;
}

/** Whether sending the same records again can never help. */
export function isRefusal(error: unknown): boolean {
  return ['too-large', 'never-acceptable'].includes(failureOf(error)) || codeOf(error) === 'BAD_WIRE';
}

/** A server or a vault. It has no spool of the client's kind, since the collector's files already are one. */
export class Destination {
  private constructor(
    private readonly transport: Transport,
    private readonly sendDicts: Transport['send'],
    private readonly options: DestinationOptions,
  ) {}

  static async open(url: string, options: DestinationOptions): Promise<Destination> {
    if (/^file:./i.test(url)) {
      const { FileTransport } = await import('@marquise/vault');
      const vault = new FileTransport(/^file:\/\//i.test(url) ? asUsage(() => fileURLToPath(url)) : url.slice(5));
      return new Destination(vault, (batch, signal) => vault.send(batch, signal), options);
    }
    if (!/^tcp:/i.test(url))
      throw new UsageError('--url must be tcp://HOST:PORT or file:FOLDER, the two that keep addresses as they are.');
    const { ZmqTransport } = await import('@marquise/transport-zmq');
    const zmqOptions = { curve: clientKeys() };
    const connect = (): Transport => asUsage(() => new ZmqTransport(url, zmqOptions));
    // A transport announces an address once, but a collector may give it a second dict.
    const sendDicts: Transport['send'] = (batch, signal) => {
      const fresh = connect();
      return fresh.send(batch, signal).finally(() => fresh.close());
    };
    return new Destination(connect(), sendDicts, options);
  }

  get name(): string {
    return this.transport.destination;
  }

  /** Resolves once the far end has the batch on disk. It throws a refusal, and waits out any other failure. */
  async send(batch: Batch): Promise<void> {
    const { patienceMs, signal } = this.options;
    if (patienceMs === undefined) return this.#persist(batch, signal);
    const expiry = new AbortController();
    const cancel = systemClock.after(patienceMs, () => expiry.abort());
    try {
      await this.#persist(batch, AbortSignal.any([signal, expiry.signal]));
    } catch (error) {
      if (isRefusal(error)) throw error;
      const problem = expiry.signal.aborted ? `${this.name} took nothing in ${patienceMs / 1000} s.` : messageOf(error);
      throw new Error(`${problem} What is not sent stays in the spool.`, { cause: error });
    } finally {
      cancel();
    }
  }

  async close(): Promise<void> {
    await this.transport.close();
  }

  async #persist(batch: Batch, signal: AbortSignal): Promise<void> {
    const { patienceMs, logger } = this.options;
    let problem: string | undefined;
    for (let pauseMs = FIRST_RETRY_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_RETRY_MS)) {
      try {
        await (batch.size > 0 ? this.transport.send(batch, signal) : this.sendDicts(batch, signal));
        if (problem !== undefined) logger.info(`${this.name} takes points again.`);
        return;
      } catch (error) {
        signal.throwIfAborted();
        // A wrong origin or key is not mended within the patience of a single run.
        if (isRefusal(error) || (patienceMs !== undefined && failureOf(error) === 'forbidden')) throw error;
        if (problem !== messageOf(error)) logger.warn(`${messageOf(error)} Trying again.`);
        problem = messageOf(error);
      }
      await sleep(pauseMs, undefined, { signal });
    }
  }
}
