import { AddressTable, QueryContext } from '@marquise/columns/internal';
import { type Address, RECORD_BYTES, Source, type TimeRange, unionSource } from '@marquise/types';
import { addressHalves, codeOf, messageOf } from '@marquise/types/internal';
import type { Problem } from '@marquise/vault';
import { bodiesOf, type Damage, errorOf, problemOf } from '@marquise/vault/internal';
import { isPoolFull } from '../errors.js';
import { EXPIRED, expiredShard, loggedBytesOf, pointShards } from './format/manifest.js';
import { untilFresh } from './head.js';
import { findExpired } from './read/expired.js';
import { ALL_TIME } from './read/reading.js';
import type { Replica } from './read/replica.js';
import { damageOf, scanOfReplica } from './read/scan.js';
import { addAddresses } from './read/walk.js';
import { Compactor } from './upkeep/compactor.js';
import { hidePoints } from './upkeep/deletion.js';
import { dropShards, dropShardsOnly, restoreAll } from './upkeep/retention.js';
import { damageInLogs, damageInSegments } from './upkeep/verify.js';
import { type Edit, Writer } from './write/writer.js';

/** One origin of a pool: its reader, its writer and its compactor, and the work that needs several of them. */
export class OriginStore {
  readonly writer: Writer;
  readonly compactor: Compactor;
  /** False while this server only looks after the origin, and no caller has asked for it. */
  isUsed = false;

  /** @param record Adds the origin to the pool's record. */
  constructor(
    readonly replica: Replica,
    record: () => Promise<void>,
  ) {
    let isRegistered = false;
    this.compactor = new Compactor(replica);
    this.writer = new Writer(replica, {
      before: async () => {
        if (!isRegistered) await replica.head.create().then(record);
        isRegistered = true;
        await this.compactor.beforeCommit();
      },
      after: () => this.compactor.afterCommit(),
    });
  }

  addSources(sources: readonly Source[]): { others: Source[]; stored: Promise<void> } {
    const { isLoaded, table } = this.replica.series;
    const others: Source[] = [];
    const edits: Edit[] = [];
    for (const source of sources) {
      // Until the table is loaded, the caller cannot have known whether there is room for them.
      if (!isLoaded || table.find(source.addressLow, source.addressHigh) >= 0) others.push(source);
      else edits.push({ address: source.address, change: (current) => joined(source, current) });
    }
    return { others, stored: this.writer.edit(edits) };
  }

  deletePoints(addresses: readonly Address[], range: TimeRange): Promise<void> {
    return this.writer.alone(async () => {
      await this.compactor.flushAll();
      await hidePoints(this.replica.head, pointShards, addresses, range);
      this.compactor.afterDelete();
    });
  }

  async forgetExpired(addresses: readonly Address[]): Promise<void> {
    const { head } = this.replica;
    if (!(await head.refresh()).manifest.shards[EXPIRED]) return;
    const table = new AddressTable();
    for (const address of addresses) table.add(...addressHalves(address));
    const found = (await findExpired(this.replica, table)).map(({ address }) => address);
    if (found.length > 0) await hidePoints(head, expiredShard, found, ALL_TIME);
  }

  async dropBefore(time: bigint): Promise<void> {
    await this.writer.alone(async () => {});
    try {
      await this.compactor.flushAll();
      await dropShards(this.replica, this.writer, time);
    } catch (error) {
      if (!isPoolFull(error) || !(await dropShardsOnly(this.replica.head, time))) throw error;
    }
  }

  async compact(acceptLoss: boolean): Promise<void> {
    await this.replica.head.refresh();
    await restoreAll(this.replica, this.writer);
    await this.compactor.compact(acceptLoss);
  }

  async *bodies(): AsyncGenerator<Uint8Array> {
    const { head, logged } = this.replica;
    const [addresses, context] = [new AddressTable(), new QueryContext()];
    // An address that damage has taken whole is not among them, so no cursor would miss it.
    const report = (damage: readonly Damage[]): void => {
      for (const found of damage) if (found.lost === 'points') context.onLoss(errorOf(found));
    };
    // Under load the newest segments are replaced before a long pass reaches them, so the next must not start afresh.
    const walked = new Set<string>();
    await head.refresh();
    await untilFresh(async () => {
      const { manifest, memtable, losses } = await logged.view();
      for (const [key, segments] of Object.entries(pointShards(manifest))) {
        for (const segment of segments.filter(({ name }) => !walked.has(name))) {
          report(await addAddresses(head, { [key]: [segment] }, addresses));
          walked.add(segment.name);
        }
      }
      report(losses.map(damageOf));
      for (const { addresses: logged } of memtable.origins.get(head.origin)?.values() ?? []) {
        for (let at = 0, { halves, count } = logged; at < 2 * count; at += 2) {
          if (addresses.find(halves[at], halves[at + 1]) < 0) addresses.add(halves[at], halves[at + 1]);
        }
      }
    });
    yield* bodiesOf(scanOfReplica(this.replica), addresses, context);
  }

  /** What its points take in one copy, and about what they would take as write bodies. */
  async sizes(): Promise<{ storedBytes: number; bodyBytes: number }> {
    const contents = await this.replica.head.refresh();
    const sizes = { storedBytes: loggedBytesOf(contents), bodyBytes: loggedBytesOf(contents) };
    for (const { sizeBytes, points } of Object.values(pointShards(contents.manifest)).flat()) {
      sizes.storedBytes += sizeBytes;
      sizes.bodyBytes += Math.max(sizeBytes, points * RECORD_BYTES);
    }
    return sizes;
  }

  async *verify(): AsyncGenerator<Problem> {
    const { head } = this.replica;
    try {
      const { damage, series } = await damageInLogs(head);
      const index = { tables: new Map([[head.origin, series.table]]) };
      for (const found of damage) yield problemOf({ ...found, origin: head.origin }, index);
      for await (const segment of damageInSegments(head)) yield* segment.damage.map((found) => problemOf(found, index));
    } catch (error) {
      if (codeOf(error) !== 'DAMAGED_OBJECT') throw error;
      yield { path: head.name, offset: 0, problem: messageOf(error), origin: head.origin };
    }
  }

  async close(): Promise<void> {
    await this.writer.idle();
    await this.compactor.close();
  }
}

/** Another server may have given the address a dict meanwhile. */
function joined(source: Source, current: Source | undefined): Source {
  return !current || current.dictText === source.dictText
    ? source
    : Source.at(source.address, unionSource(source.dict, current.dict));
}
