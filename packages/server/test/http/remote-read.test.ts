import { BatchWriter } from '@marquise/codec/internal';
import { Batch, Source } from '@marquise/types';
import { expect, test } from 'vitest';
import { serveHere } from '../support/in-process.js';
import { decodeAnswer, readBody, SNAPPY, series } from '../support/prometheus.js';

const named = (value, start, end) => ({ start, end, matchers: [{ type: 0, name: '__name__', value }] });

async function reader(options) {
  const { httpUrl, vault } = await serveHere(options);
  const post = async (...request) =>
    fetch(`${httpUrl}/api/v1/read`, { method: 'POST', headers: SNAPPY, body: await readBody(...request) });
  const read = async (...queries) => decodeAnswer(Buffer.from(await (await post(queries)).arrayBuffer()));
  const sold = new BatchWriter();
  for (const ms of [30_000n, 150_000n]) sold.add(Source.of({ metric: 'sold' }, 'counter', 'w'), ms * 1_000_000n, 2);
  await vault.writeBatch(sold.take('DEFAULT'));
  return { vault, post, read };
}

test('each query gets its range, with sorted labels and the last point of each millisecond', async () => {
  const { vault, read } = await reader();
  const tags = { metric: 'load', b: '1', A: '2' };
  const times = [1_000_000n, 2_000_000n, 2_000_001n, 3_000_000n];
  await vault.writeBatch(
    Batch.of(
      'DEFAULT',
      times.map((time, value) => ({ tags, time, kind: 'float', value })),
    ),
  );
  const labels = { A: '2', __name__: 'load', b: '1' };
  expect(
    await read(named('load', 1, 2), named('none', 0, 9), named('load', -(2 ** 62), 2 ** 62), named('load', -9, -1)),
  ).toEqual([[series(labels, [1, 0], [2, 2])], [], [series(labels, [1, 0], [2, 2], [3, 3])], []]);
});

test('increments come as a total, with a leading sample and one each minute', async () => {
  const { read } = await reader();
  const total = (...samples) => [series({ __name__: 'sold_total' }, ...samples)];
  expect(
    await read(named('sold_total', 0, 200_000), named('sold_total', 170_000, 240_000), named('sold_total', 0, 9)),
  ).toEqual([
    total([29_999, 0], [30_000, 2], [60_000, 2], [120_000, 2], [150_000, 4], [180_000, 4]),
    total([170_000, 4], [180_000, 4], [240_000, 4]),
    [],
  ]);
});

test('what cannot be answered is refused, with the cause', async () => {
  const { post } = await reader({ limits: { queryBytes: 2 ** 24 } });
  const answers = [
    await post([{ end: 9, matchers: [{ type: 2, name: 'a', value: '(' }] }]),
    await post([named('sold_total', 0, 9)], [1]),
    await post([named('sold_total', 0, 2 ** 62)]),
    await post([named('x'.repeat(2 ** 21), 0, 9)]),
  ];
  expect(answers.map(({ status }) => status)).toEqual([400, 400, 422, 413]);
  expect(await answers[1].text()).toContain('SAMPLES');
  expect(await answers[2].text()).toContain('queryBytes');
});
