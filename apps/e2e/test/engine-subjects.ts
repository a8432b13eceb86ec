// The engine and the vault's shards behind one face. Even keys hold words and odd keys strings.
import { fromPoints } from '@marquise/columns';
import { Engine, rowKey } from '@marquise/tsm';
import { Address, type Clock, columnToBurst, makeOrigin, type PayloadColumn, silentLogger } from '@marquise/types';
import { LocalStore } from '@marquise/vault';
import type { Disk } from '@marquise/wal';
import type { Keep, Point } from './engine-model.js';

export interface Subject {
  write(points: readonly Point[]): Promise<void>;
  delete(keys: readonly number[], from: number, to: number): Promise<void>;
  read(key: number, from: number, to: number, descending: boolean): AsyncIterable<Point[]>;
  snapshot?(): Promise<void>;
  compact(): Promise<void>;
  /** Must delete all before `time`, which is a multiple of TIMES_PER_WEEK. */
  dropBefore?(time: number): Promise<void>;
  close(): Promise<void>;
}

export interface SubjectOptions {
  readonly disk: Disk;
  readonly clock: Clock;
  readonly keep: Keep;
  readonly readOnly: boolean;
  /** The same through a run, and different between runs. */
  readonly variant: number;
}

export type OpenSubject = (options: SubjectOptions) => Promise<Subject>;

export const TIMES_PER_WEEK = 1024;

export const openEngine: OpenSubject = async ({ variant, ...options }) => {
  const engine = await Engine.open('/data/shard', {
    ...options,
    walDirectory: variant % 2 === 0 ? undefined : '/wal/shard',
    snapshotBytes: [600, 3000, 100_000][variant % 3],
    maxFileBytes: variant % 5 === 0 ? 400 : undefined,
    snapshotColdMs: 5000,
    compactionColdMs: 30_000,
  });
  const keyOf = (key: number): string => rowKey('k', BigInt(key));
  return {
    async write(points): Promise<void> {
      const words = points.filter(({ key }) => key % 2 === 0);
      const texts = points.filter(({ key }) => key % 2 === 1);
      const outcomes = await Promise.allSettled([
        engine.writeRows({
          prefix: 'k',
          type: 'word',
          ids: BigUint64Array.from(words, ({ key }) => BigInt(key)),
          times: BigInt64Array.from(words, ({ time }) => BigInt(time)),
          values: BigUint64Array.from(words, ({ value }) => BigInt(value)),
        }),
        engine.write(
          texts.map(({ key, time, value }) => [
            keyOf(key),
            fromPoints('string', [{ time: BigInt(time), value: `${value}` }]),
          ]),
        ),
      ]);
      for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    },
    delete: (keys, from, to) => engine.delete(keys.map(keyOf), { from: BigInt(from), to: BigInt(to) }),
    async *read(key, from, to, descending): AsyncGenerator<Point[]> {
      for await (const { times, values } of engine.read(keyOf(key), {
        from: BigInt(from),
        to: BigInt(to),
        descending,
      })) {
        yield Array.from(times, (time, i) => ({ key, time: Number(time), value: numberOf(values[i] as bigint) }));
      }
    },
    snapshot: () => engine.snapshot(),
    compact: () => engine.compact(),
    close: () => engine.close(),
  };
};

export const openVault: OpenSubject = async ({ variant, ...options }) => {
  const cacheBytes = [1500, 6000, 200_000][variant % 3];
  const store = await LocalStore.open('/vault', { ...options, cacheBytes, logger: silentLogger });
  const origin = makeOrigin('SIM');
  const week = 2n ** 49n;
  const start = ((BigInt(Date.UTC(2026, 0, 1)) * 1_000_000n) / week) * week;
  const step = week / BigInt(TIMES_PER_WEEK);
  const timeOf = (time: number): bigint => start + BigInt(time) * step;
  const addressOf = (key: number): Address => Address.of(BigInt(key));
  const columnOf = ({ key, time, value }: Point): PayloadColumn => ({
    times: BigUint64Array.of(timeOf(time)),
    payloads: key % 2 === 0 ? BigUint64Array.of(BigInt(value)) : [Buffer.from(`${value}`)],
  });
  return {
    write: (points) =>
      store.write(origin, Buffer.concat(points.map((point) => columnToBurst(addressOf(point.key), columnOf(point))))),
    delete: (keys, from, to) => store.deletePoints(origin, keys.map(addressOf), { from: timeOf(from), to: timeOf(to) }),
    async *read(key, from, to, descending): AsyncGenerator<Point[]> {
      const range = { from: timeOf(from), to: timeOf(to) };
      for await (const { times, payloads } of store.points(origin, addressOf(key), range, { descending })) {
        yield Array.from(times, (time, i) => ({
          key,
          time: Number((time - start) / step),
          value: numberOf(payloads[i]),
        }));
      }
    },
    compact: () => store.compact(),
    dropBefore: (time) => store.dropBefore(timeOf(time)),
    close: () => store.close(),
  };
};

function numberOf(value: bigint | Uint8Array): number {
  return Number(typeof value === 'bigint' ? value : Buffer.from(value).toString());
}
