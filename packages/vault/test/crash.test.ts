import { Address, columnToBurst, makeOrigin, type PayloadColumn, silentLogger } from '@marquise/types';
import { describe } from 'vitest';
import type { Point } from '../../tsm/test/crash/model.js';
import { numberOf, type OpenSubject, TIMES_PER_WEEK } from '../../tsm/test/crash/subject.js';
import { crashTests } from '../../tsm/test/crash/suite.js';
import { LocalStore } from '../src/index.js';

const openVault: OpenSubject = async ({ variant, ...options }) => {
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

describe('a vault', () => crashTests(openVault));
