import { ZmqTransport } from '@marquise/transport-zmq';
import { Batch, originFor, Source } from '@marquise/types';
import { Announcement } from '@marquise/types/internal';
import { expect, test } from 'vitest';
import { clientOf } from '../support/in-process.js';
import { collect } from '../support/index.js';
import { closing, dial, openVault, PATIENT, serve, stored } from './support.js';

const pods = (count) =>
  Array.from({ length: count }, (_, pod) => ({ tags: { pod: String(pod) }, time: 1n, kind: 'int', value: 7n }));
const send = (url, points) => closing(new ZmqTransport(url, PATIENT)).send(Batch.of('A', points));

test('new series take a request for each ten thousand', async () => {
  const { url, vault, server } = await serve();
  await send(url, pods(12_000));
  expect(await collect(vault.sources('A'))).toHaveLength(12_000);
  // The question, the update behind it, and two announcements.
  expect(server.stats()).toMatchObject({ requests: { contents: 4 }, malformed: 0, points: 12_000 });
});

test('a client passes on its name with a single series', async () => {
  const { url, vault } = await serve();
  const client = clientOf(url, { origin: 'my_shop' });
  client.tell(1, { metric: 'load' });
  await client.flush();
  expect(await vault.originNames()).toEqual(new Map([[originFor('my_shop'), 'my_shop']]));
});

test('only the series past a limit are refused', async () => {
  const { url } = await serve({ vault: await openVault({ limits: { tagBytes: 100 } }) });
  const points = pods(40).map((point, at) =>
    at % 30 === 0 ? { ...point, tags: { pod: `${at}`.repeat(200) } } : point,
  );
  await expect(send(url, points)).rejects.toMatchObject({ failure: 'never-acceptable', refused: [0, 30] });
});

test('an announcement past messageBytes is sent series by series', async () => {
  const { url, vault } = await serve({ limits: { messageBytes: 24 * 40 } });
  await send(url, pods(40));
  expect(await stored(vault, 'A')).toHaveLength(40);
});

test('an announcement that is cut, too long or named for another origin stores nothing', async () => {
  const { port, vault, server } = await serve();
  const { send, ask } = dial(port, 'contents');
  const sources = [Source.of({ pod: 'a' }, 'int')];
  await send('A', Announcement.toWire({ sources }).subarray(0, -1));
  await send('A', Announcement.toWire({ sources: Array(Announcement.MAX_SOURCES + 1).fill(sources[0]) }));
  await send('A', Announcement.toWire({ name: 'my_shop', sources }));
  expect(await ask('B', Announcement.toWire({ sources }))).toEqual(['80']);
  expect([await vault.origins(), await vault.originNames(), server.stats().malformed]).toEqual([['B'], new Map(), 3]);
});
