// expired/ keeps the dicts of series that have expired, since a client announces a series only once for a connection
// and may send a bare address again at any time. It is a shard, in which each address has its dict as text at time 0.
// So it costs no memory, and is searched, merged and checked like points.
import { OneRun, PointBuffer, type SeriesTable, Span } from '@marquise/columns/internal';
import { type Address, type Origin, type Source, TimeStamp } from '@marquise/types';
import { addressHalves, addressOfHalves, type Pacer, SerialQueue, SourceAccess } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import { type Damage, LOST_TAGS } from '../files/damage.js';
import { copyFolder } from '../files/folders.js';
import { Compactor } from '../points/compactor.js';
import type { FileCache } from '../points/file-cache.js';
import type { FileWriter } from '../points/file-writer.js';
import { sortByAddress } from '../points/flush.js';
import { Shard } from '../points/shard.js';
import { ShardsCursor } from '../points/shard-cursor.js';
import { verifyShard } from '../points/verify-shard.js';
import { windowOf } from '../points/windows.js';
import { writePointFile } from '../points/write-file.js';

const WINDOW = windowOf(0, 0);
const ALL_TIME = new Span({ from: TimeStamp.MIN, to: TimeStamp.MAX });

export class Archive {
  readonly #shards: readonly [Shard];
  readonly #compactor: Compactor;
  readonly #removals = new SerialQueue();
  readonly #cursors = new Map<Origin, ShardsCursor>();

  constructor(
    private readonly directory: string,
    private readonly context: Context,
    cache: FileCache,
  ) {
    const { disk, quarantine } = context;
    this.#compactor = new Compactor('last', context, asLostTags);
    const onDamage = (shard: Shard, damage: Damage): void => {
      quarantine.report(asLostTags(damage));
      this.#compactor.consider(shard);
    };
    this.#shards = [new Shard(WINDOW, directory, { disk, cache, onDamage })];
  }

  async tidy(): Promise<void> {
    if (this.context.disk.stat(this.directory)) await this.#shards[0].tidy();
  }

  get #isEmpty(): boolean {
    return this.#shards[0].state.files.length === 0;
  }

  find(origin: Origin, low: number, high: number): Source | undefined {
    if (this.#isEmpty) return undefined;
    const cursor =
      this.#cursors.get(origin) ?? new ShardsCursor(origin, ALL_TIME, { descending: false, onLoss() {} }, 'last');
    this.#cursors.set(origin, cursor);
    cursor.open(this.#shards, low, high);
    if (!cursor.next()) return undefined;
    const text = cursor.run.payloads().texts[cursor.run.start];
    return SourceAccess.ofText(addressOfHalves(low, high), Buffer.from(text).toString());
  }

  /** Adds the dicts of these ids, durably. It reorders `ids`. Calls must not overlap. */
  async add(origin: Origin, table: SeriesTable, ids: Uint32Array): Promise<void> {
    const [shard] = this.#shards;
    const pacer = pacerOf(this.context.clock);
    await writePointFile(
      { disk: this.context.disk, path: await shard.prepare('flush.tsm'), pacer },
      (writer) => writeDicts(writer, origin, table, ids, pacer),
      (path) => shard.install(path),
    );
    this.#compactor.consider(shard);
  }

  /** Removes the dicts of those of these addresses that it has. */
  async remove(origin: Origin, addresses: readonly Address[]): Promise<void> {
    const [shard] = this.#shards;
    if (this.#isEmpty) return;
    const found: Address[] = [];
    await pacerOf(this.context.clock).forEach(
      addresses,
      (address) => this.find(origin, ...addressHalves(address)) && found.push(address),
    );
    if (found.length === 0) return;
    await this.#removals.run(() => shard.delete(origin, found, 0, 0));
    this.#compactor.consider(shard);
  }

  async verify(): Promise<Damage[]> {
    const { disk, clock } = this.context;
    return (await verifyShard(WINDOW, this.directory, disk, pacerOf(clock))).map(asLostTags);
  }

  copyTo(target: string): Promise<void> {
    return copyFolder(this.context.disk, this.directory, target);
  }

  async close(): Promise<void> {
    await this.#removals.idle();
    await this.#compactor.close();
    this.#shards[0].close();
  }
}

/** Gives a writer the dicts of these ids, each as text at time 0. It reorders `ids`. */
export async function writeDicts(
  writer: FileWriter,
  origin: Origin,
  table: SeriesTable,
  ids: Uint32Array,
  pacer: Pacer,
): Promise<void> {
  const { halves } = table.addresses;
  const [point, one] = [new PointBuffer(1), new OneRun()];
  for (const id of await sortByAddress(ids, table.addresses, pacer)) {
    point.texts[0] = Buffer.from(table.sourceOf(id).dictText);
    writer.beginSeries(origin, halves[2 * id], halves[2 * id + 1]);
    writer.add(one.show(0, 1, point, true).run);
    if (writer.isDue) await writer.pause();
  }
}

function asLostTags({ path, offset, problem, lost, origin }: Damage): Damage {
  if (lost === 'nothing') return { path, offset, problem, lost };
  return { path, offset, problem: `${problem}. ${LOST_TAGS}`, lost: 'tags', origin };
}
