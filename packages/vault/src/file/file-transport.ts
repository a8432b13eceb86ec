import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { scanOfStreams } from '@marquise/columns/internal';
import { type Batch, MarquiseError, type Origin, type Reader, systemClock, type Transport } from '@marquise/types';
import { codeOf, ignore, OriginNames, refusalOf } from '@marquise/types/internal';
import { nodeDisk } from '@marquise/wal';
import { isUnwritten } from '../local/folder.js';
import { scanOfVault, Vault, type VaultOptions } from '../vault.js';
import { Handover } from './inbox.js';
import { SET_UP_CODES } from './refusal.js';

const POLL_MS = 10;

const EMPTY_READER: Reader = {
  async *sources() {},
  async *points() {},
  promql: async (request) =>
    (await import('@marquise/promql/internal')).answerOfScan(scanOfStreams(EMPTY_READER), request),
  close() {},
};

/**
 * The `file:` transport: a vault with no server. The first writer becomes the folder's owner. Any other hands its
 * batches to that one, and takes over when it is gone.
 */
export class FileTransport implements Transport {
  readonly destination: string;
  readonly #directory: string;
  readonly #names = new OriginNames();
  #owned: Promise<Vault | undefined> | undefined;
  #keepAlive = true;
  #isClosed = false;

  constructor(
    directory: string,
    private readonly options: Omit<VaultOptions, 'readOnly'> = {},
  ) {
    this.#directory = resolve(directory);
    this.destination = pathToFileURL(this.#directory).href;
  }

  async connect(): Promise<void> {
    await this.#tryToOwn();
  }

  nameOrigin(name: string): void {
    this.#names.add(name);
  }

  async send(batch: Batch, signal?: AbortSignal): Promise<void> {
    const { disk = nodeDisk, clock = systemClock } = this.options;
    const name = this.#names.get(batch.origin);
    let handover: Handover | undefined;
    try {
      while (!handover?.isStored()) {
        signal?.throwIfAborted();
        const vault = await this.#tryToOwn();
        if (name !== undefined) await vault?.createOrigin(name);
        // Opening has emptied the inbox. Storing the batch a second time is harmless.
        if (vault) return await vault.writeBatch(batch);
        handover ??= new Handover(disk, this.#directory, batch, name);
        await new Promise<void>((wake) => clock.after(POLL_MS, wake, { keepAlive: this.#keepAlive }));
      }
    } catch (error) {
      // The next try makes the folder anew.
      if (codeOf(error) === 'VAULT_REMOVED') await this.#disown().catch(ignore);
      throw refusalOf(error, SET_UP_CODES) ?? error;
    } finally {
      handover?.withdraw();
    }
  }

  /** Reading never takes the folder, so a program that only reads keeps no writer out. */
  async openReader(origin: Origin, signal?: AbortSignal): Promise<Reader> {
    const owned = await this.#owned?.catch(() => undefined);
    if (!owned && isUnwritten(this.options.disk ?? nodeDisk, this.#directory)) return EMPTY_READER;
    const vault = owned ?? (await Vault.open(this.#directory, { ...this.options, readOnly: true }));
    return {
      sources: (match) => vault.sources(origin, match),
      points: (address, range) => vault.points(origin, address, range),
      pointsDescending: (address, range) => vault.points(origin, address, range, { descending: true }),
      query: (query) => vault.query(origin, query, signal),
      series: (selector, limit) => vault.series(origin, selector, signal, { limit }),
      tagKeys: (selector, limit) => vault.tagKeys(origin, selector, signal, { limit }),
      tagValues: (key, selector, limit) => vault.tagValues(origin, key, selector, signal, { limit }),
      promql: async (request) => {
        const { answerOfScan } = await import('@marquise/promql/internal');
        return answerOfScan(scanOfVault(vault, origin, signal), request, signal);
      },
      close: () => (owned ? undefined : vault.close()),
    };
  }

  unref(): void {
    this.#keepAlive = false;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#disown();
  }

  async #disown(): Promise<void> {
    const owned = this.#owned;
    await (await owned?.catch(() => undefined))?.close().finally(() => {
      if (this.#owned === owned && !this.#isClosed) this.#owned = undefined;
    });
  }

  /** Undefined while someone else owns the folder. */
  async #tryToOwn(): Promise<Vault | undefined> {
    if (this.#isClosed)
      throw new MarquiseError('CLOSED', `The transport to ${this.destination} is closed. Make a new one.`);
    this.#owned ??= Vault.open(this.#directory, this.options).catch((error) => {
      this.#owned = undefined;
      if (codeOf(error) === 'VAULT_LOCKED') return undefined;
      throw error;
    });
    return this.#owned;
  }
}
