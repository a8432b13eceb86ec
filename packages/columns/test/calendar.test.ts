import { Source } from '@marquise/types';
import { queryFromParams, queryToParams } from '@marquise/types/internal';
import { expect, test } from 'vitest';
import { runQuery } from '../src/index.js';

const HALF_HOUR_NS = 1_800_000_000_000n;

/** Asks about one increment each half hour, and gives the start and the result of each window. */
async function windowsOf(params: Record<string, string>) {
  const query = queryFromParams(new URLSearchParams({ agg: 'sum', ...params }));
  expect(queryFromParams(queryToParams(query))).toEqual(query);
  const store = {
    async *sources() {
      yield Source.of({ metric: 'm' }, 'counter', 'w');
    },
    async *points(_, { from, to }) {
      const times = BigUint64Array.from(
        { length: Number((to - from) / HALF_HOUR_NS) },
        (_, i) => from + BigInt(i) * HALF_HOUR_NS,
      );
      yield { times, payloads: times.map(() => 1n) };
    },
  };
  const found = [];
  for await (const { times, values } of runQuery(store, query)) {
    for (const [i, time] of times.entries())
      found.push(`${new Date(Number(time / 1_000_000n)).toISOString().slice(0, 16)} ${values[i]}`);
  }
  return found;
}

test.for([
  [
    '1d',
    'Europe/Berlin',
    '2026-03-28',
    '2026-03-31',
    ['2026-03-27T23:00 48', '2026-03-28T23:00 46', '2026-03-29T22:00 48'],
  ],
  ['1d', 'Europe/Berlin', '2026-10-25', '2026-10-27', ['2026-10-24T22:00 50', '2026-10-25T23:00 48']],
  // There midnight is skipped, and in Havana it comes twice.
  ['1d', 'America/Santiago', '2026-09-05', '2026-09-07', ['2026-09-05T04:00 48', '2026-09-06T04:00 46']],
  ['1d', 'America/Havana', '2026-11-01', '2026-11-02', ['2026-11-01T04:00 50']],
  ['1d', 'Pacific/Apia', '2011-12-29', '2012-01-01', ['2011-12-29T10:00 48', '2011-12-30T10:00 48']],
  ['1w', 'UTC', '2026-01-01', '2026-01-12', ['2025-12-29T00:00 192', '2026-01-05T00:00 336']],
  ['1w', undefined, '2026-01-01', '2026-01-12', ['2026-01-01T00:00 336', '2026-01-08T00:00 192']],
  [
    '1mo',
    undefined,
    '2024-01-31',
    '2024-03-02',
    ['2024-01-01T00:00 48', '2024-02-01T00:00 1392', '2024-03-01T00:00 48'],
  ],
  ['3mo', 'America/New_York', '2026-01-01', '2026-04-02', ['2026-01-01T05:00 4318', '2026-04-01T04:00 48']],
  ['1y', '+05:30', '2024-01-01', '2025-01-02', ['2023-12-31T18:30 17568', '2024-12-31T18:30 48']],
  ['1y', undefined, '2024-01-01', '2024-01-02', ['2023-12-19T00:00 48']],
  ['1h', 'Asia/Kolkata', '2026-01-01', '2026-01-01 02:00', ['2025-12-31T18:30 2', '2025-12-31T19:30 2']],
  ['1h', 'Europe/Berlin', '2026-10-25 02:00', '2026-10-25 03:00', ['2026-10-25T00:00 2', '2026-10-25T01:00 2']],
  ['6h', 'Europe/Berlin', '2026-03-29', '2026-03-29 12:00', ['2026-03-28T23:00 10', '2026-03-29T04:00 12']],
  ['1mo', 'Asia/Tokyo', '1970-01-01T00:00Z', '1970-01-02T00:00Z', ['1970-01-01T00:00 48']],
] as const)('windows of %s in %s from %s to %s', async ([every, timezone, from, to, expected]) => {
  expect(await windowsOf({ every, from, to, ...(timezone && { timezone }) })).toEqual(expected);
});

test('a rate of increments is over the real length of its window', async () => {
  const rates = await windowsOf({
    every: '1d',
    agg: 'rate',
    timezone: 'Europe/Berlin',
    from: '2026-03-28',
    to: '2026-03-30',
  });
  expect(rates.map((text) => Math.round(1 / Number(text.split(' ')[1])))).toEqual([1800, 1800]);
});

test('a zone that does not exist is refused by name', () => {
  expect(() => queryFromParams(new URLSearchParams({ timezone: 'Mars/Olympus' }))).toThrow(
    /^timezone: "Mars\/Olympus" is not a time zone/,
  );
});
