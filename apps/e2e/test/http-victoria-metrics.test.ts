import { startVictoriaMetrics } from '@marquise/testkit';
import { expect, test } from 'vitest';
import { nextObstacle, openClient, PATIENT, START_NS, setAside, tellThroughRestarts } from './http-clients.js';
import { sharedServer } from './line-servers.js';

const shared = sharedServer('victoria-metrics', startVictoriaMetrics);
const START_MS = Number(START_NS / 1_000_000n);

// It acknowledges before it has written, so only a clean stop keeps all. A batch whose answer was lost is kept twice.
test('VictoriaMetrics is stopped under load, and no point is lost', async () => {
  const client = openClient(`${shared.server.url}/write`);
  const told = await tellThroughRestarts(client, shared.server, ['SIGTERM', 'SIGTERM']);
  expect(client.stats()).toMatchObject({ delivered: told, rejected: 0, dropped: 0 });
  const inPlace = async () => {
    const all = await shared.server.export('load_value');
    return new Set(all.flatMap(({ values, timesMs }) => values.filter((value, i) => timesMs[i] === START_MS + value)));
  };
  await expect.poll(async () => (await inPlace()).size, { interval: 200 }).toBe(told);
});

test.for(['/write', '/api/v2/write?bucket=shop', '/influx/write?db=shop'])(
  'at %s it keeps numbers, and the rest is set aside',
  async (path) => {
    const client = openClient(shared.server.url + path);
    for (const value of [41.5, 7n, true, 'deployed', Number.NaN]) client.tell(value, START_NS, { metric: 'm', path });
    expect(await client.flush(PATIENT)).toEqual({ rejected: 2 });
    expect(new Map(setAside(client))).toEqual(
      new Map([
        [Number.NaN, expect.stringContaining('no NaN')],
        ['deployed', expect.stringContaining('only numbers')],
      ]),
    );
    const stored = async () =>
      Object.fromEntries((await shared.server.export(`{path="${path}"}`)).map((it) => [it.labels.__name__, it.values]));
    await expect.poll(stored, { interval: 200 }).toEqual({ m_value: [41.5], m_value_int: [7], m_value_bool: [1] });
  },
);

test.for([
  ['', /VictoriaMetrics.*give its write URL/],
  ['/nowhere?p=hush', /answered 400.*Check the URL/],
])('the wrong URL "%s" costs no point', async ([path, words]) => {
  const client = openClient(shared.server.url + path);
  for (const value of [1, 2, 3]) client.tell(value, { metric: 'm' });
  const { message } = await nextObstacle(client);
  expect(message).toMatch(words);
  expect(message).not.toContain('hush');
  expect(client.stats()).toMatchObject({ pending: 3, delivered: 0, rejected: 0 });
});
