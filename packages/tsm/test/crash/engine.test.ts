import { fromPoints } from '@marquise/columns';
import { describe } from 'vitest';
import { Engine, rowKey } from '../../src/index.js';
import type { Point } from './model.js';
import { numberOf, type OpenSubject } from './subject.js';
import { crashTests } from './suite.js';

const openEngine: OpenSubject = async ({ variant, ...options }) => {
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

describe('an engine', () => crashTests(openEngine));
