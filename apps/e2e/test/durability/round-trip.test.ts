import { Marquise } from '@marquise/client';
import { expect, test } from 'vitest';
import { collect, startServer, tempFolder } from '../support/index.js';

const TIME = 1_790_000_000_000_000_001n;
const CASES = [
  ['float', 0.1 + 0.2],
  ['float', -0],
  ['float', Number.NaN],
  ['float', Number.NEGATIVE_INFINITY],
  ['int', 2n ** 63n - 1n],
  ['int', -(2n ** 63n)],
  ['uint', 2n ** 64n - 1n],
  ['bool', false],
  ['counter', 1],
  ['text', 'é\0😀'],
  ['text', ''],
  ['binary', Uint8Array.of(0xc3, 0xa9, 0, 0xff, 0xe9)],
] as const;

test('every kind, both int64 limits and a lone nanosecond come back exactly after kill -9 of the server', async () => {
  const server = await startServer();
  const tagsOf = (index: number) => ({ case: String(index).padStart(2, '0'), ['__proto__']: 'a:b,\0%' });
  await Marquise.open(server.url, { spool: tempFolder() }, async (client) => {
    for (const [index, [kind, value]] of CASES.entries()) {
      if (kind === 'counter') client.increment(TIME, tagsOf(index));
      else if (kind === 'uint') client.series(tagsOf(index), { kind }).tell(value, TIME);
      else client.tell(value, TIME, tagsOf(index));
    }
    for (const value of [41, 41.5, 42]) client.tell(value, { metric: 'gauge' });
    await client.flush();
    await server.kill();
  });

  await startServer({ data: server.data, port: server.port });
  await Marquise.open(server.url, { spool: false }, async (client) => {
    const points = await collect(client.read({ ['__proto__']: 'a:b,\0%' }));
    expect(points).toEqual(CASES.map(([kind, value], index) => ({ tags: tagsOf(index), time: TIME, kind, value })));
    expect(await client.list({ metric: 'gauge' })).toEqual([{ tags: { metric: 'gauge' }, kinds: ['float'] }]);
    expect((await collect(client.read({ metric: 'gauge' }))).map(({ value }) => value)).toEqual([41, 41.5, 42]);
  });
});
