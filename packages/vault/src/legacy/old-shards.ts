// The points of a vault of version 1, in shards/: one folder of the TSM engine for each window of time.
import { join } from 'node:path';
import { type AddressCursor, AddressTable, type ScanRequest, scanOfStreams } from '@marquise/columns/internal';
import { checkShard, copyShard, Engine, SealedShard } from '@marquise/tsm';
import { Address, MarquiseError, type Origin, type PayloadColumn, type TimeRange } from '@marquise/types';
import { addressHalves, codeOf } from '@marquise/types/internal';
import { ensureDirectory } from '@marquise/wal';
import type { Context } from '../files/context.js';
import type { Damage } from '../files/damage.js';
import { sizeOfFolder } from '../files/folders.js';
import { listWindows, overlaps, type Window } from '../points/windows.js';
import type { Keep } from '../store.js';
import { keyOf, parseKey, toEngineRange, toPayloadColumn } from './mapping.js';

type ShardReader = Engine | SealedShard;

/** Reads them where they are, and changes nothing. An owner of release 0.1 may be at work meanwhile. */
export class OldShards {
  readonly #windows: readonly Window[];
  readonly #readers = new Map<Window, Promise<ShardReader | undefined>>();
  #isClosed = false;

  constructor(
    readonly directory: string,
    private readonly keep: Keep,
    private readonly context: Context,
  ) {
    this.#windows = listWindows(context.disk, directory);
  }

  cursors(origin: Origin, request: ScanRequest): () => AddressCursor {
    return scanOfStreams({
      async *sources() {},
      points: (address, range) => this.#read(keyOf(origin, address), range, false),
      pointsDescending: (address, range) => this.#read(keyOf(origin, address), range, true),
    }).cursors(request);
  }

  async addressesOf(origin: Origin): Promise<AddressTable> {
    const addresses = new AddressTable();
    for (const { name } of this.#windows) {
      const engine = await this.#openEngine(name).catch((error) => this.#unlessDropped(name, error));
      try {
        for (const field of Object.keys((await engine?.catalog())?.fields(origin) ?? {})) {
          const halves = addressHalves(Address.of(BigInt(`0x${field}`)));
          if (addresses.find(...halves) < 0) addresses.add(...halves);
        }
      } finally {
        await engine?.close();
      }
    }
    return addresses;
  }

  knownDamage(): Damage[] {
    return [];
  }

  async *verify(): AsyncGenerator<Damage> {
    for (const { name } of this.#windows) {
      try {
        for await (const { key, ...problem } of checkShard(join(this.directory, name), this.context)) {
          const { origin, address } = parseKey(key ?? '');
          yield {
            ...problem,
            lost: 'points',
            origin,
            addresses: address === undefined ? undefined : [address, address],
          };
        }
      } catch (error) {
        this.#unlessDropped(name, error);
      }
    }
  }

  async copyTo(target: string): Promise<void> {
    const { disk } = this.context;
    await ensureDirectory(disk, target);
    for (const { name } of listWindows(disk, this.directory)) {
      await copyShard(join(this.directory, name), join(target, name), { disk }).catch((error) =>
        this.#unlessDropped(name, error),
      );
    }
  }

  stats(): { shards: number; diskBytes: number; cacheBytes: number } {
    const sizes = this.#windows.map(({ name }) => sizeOfFolder(this.context.disk, join(this.directory, name)));
    return { shards: sizes.length, diskBytes: sizes.reduce((sum, size) => sum + size, 0), cacheBytes: 0 };
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const window of [...this.#readers.keys()]) await this.#forget(window);
  }

  async *#read(key: string, range: TimeRange, descending: boolean): AsyncGenerator<PayloadColumn> {
    const windows = this.#windows.filter((window) => overlaps(window, range));
    let { from, to } = toEngineRange(range);
    for (const window of descending ? windows.reverse() : windows) {
      for (let isDone = false; !isDone; ) {
        if (this.#isClosed) throw new MarquiseError('CLOSED', `${this.directory} has been closed. Open it again.`);
        const opening = this.#readers.get(window) ?? this.#open(window);
        this.#readers.set(window, opening);
        try {
          for await (const piece of (await opening)?.read(key, { from, to, descending }) ?? []) {
            const last = piece.times[piece.times.length - 1];
            if (descending) to = last - 1n;
            else from = last + 1n;
            yield toPayloadColumn(piece);
          }
          isDone = true;
        } catch (error) {
          if (this.#readers.get(window) === opening) await this.#forget(window);
          // The shard's files were replaced, so it is opened again and read from where we were.
          if (codeOf(error) !== 'CLOSED' && codeOf(error) !== 'STALE_SHARD') throw error;
        }
      }
    }
  }

  async #open({ name }: Window): Promise<ShardReader | undefined> {
    const { disk, clock } = this.context;
    try {
      return (
        (await SealedShard.open(join(this.directory, name), { disk, clock, keep: this.keep })) ??
        (await this.#openEngine(name))
      );
    } catch (error) {
      return this.#unlessDropped(name, error);
    }
  }

  #openEngine(name: string): Promise<Engine> {
    const { disk, clock, logger } = this.context;
    return Engine.open(join(this.directory, name), { disk, clock, logger, keep: this.keep, readOnly: true });
  }

  async #forget(window: Window): Promise<void> {
    const opening = this.#readers.get(window);
    this.#readers.delete(window);
    const reader = await opening?.catch(() => undefined);
    if (reader instanceof Engine) await reader.close();
  }

  #unlessDropped(name: string, error: unknown): undefined {
    const { disk } = this.context;
    if (disk.stat(join(this.directory, name))) throw error;
    if (disk.stat(this.directory)) return undefined;
    throw new MarquiseError(
      'VAULT_UPGRADED',
      `${this.directory} is gone, as the vault has been upgraded meanwhile. Open it again.`,
    );
  }
}
