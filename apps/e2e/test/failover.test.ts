// A client with several servers. Here they share one vault, as servers on one Ceph pool do.
import { once } from 'node:events';
import { Marquise } from '@marquise/client';
import { Server } from '@marquise/server';
import { makeOrigin, Source, servicePorts } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { expect, onTestFinished, test } from 'vitest';
import { clientOf, serveHere } from './support/in-process.js';
import { collect, jsonLines, marquise, serverPort, tempFolder } from './support/index.js';

const PATIENT = { timeoutMs: 100_000 };
const quiet = (servers, options = {}) => clientOf(servers, options).on('retry', () => {});
const valuesOf = async (client) => (await collect(client.read({}))).map(({ value }) => value);

/** A second server on the store of the first. `overrides` replace methods of the store. */
async function serveAlso({ vault: { store } }, overrides = {}) {
  const shared = new Proxy(store, {
    get: (_, name) => overrides[name] ?? (typeof store[name] === 'function' ? store[name].bind(store) : store[name]),
  });
  const server = await Server.start(await Vault.on(shared), { port: await serverPort() });
  onTestFinished(() => server.close());
  return server;
}

async function nobody() {
  const port = await serverPort();
  return { port, url: `tcp://127.0.0.1:${port}`, httpUrl: `http://127.0.0.1:${servicePorts(port).http}` };
}

for (const scheme of ['url', 'httpUrl']) {
  test(`by ${scheme}, writes and reads pass over a server that is down, and move on when theirs stops`, async () => {
    const first = await serveHere();
    const [down, later] = [await nobody(), await nobody()];
    const client = quiet([down[scheme], first[scheme], later[scheme]]);
    client.tell(1, 1n, { metric: 'a' });
    await client.flush(PATIENT);

    const second = await Server.start(first.vault, { port: later.port });
    onTestFinished(() => second.close());
    await first.server.close();
    expect(await valuesOf(client)).toEqual([1]);
    client.tell(2, 2n, { metric: 'b' });
    await client.flush(PATIENT);
    expect(await valuesOf(client)).toEqual([1, 2]);
    expect(second.stats().points).toBe(1);
  });
}

test('a server that takes a batch and never answers is given up', async () => {
  const good = await serveHere();
  const thaw = new AbortController();
  let frozen;
  const freezeIfFirst = (name) => ({
    async write(origin, body) {
      frozen ??= name;
      await (frozen === name ? once(thaw.signal, 'abort') : good.vault.store.write(origin, body));
    },
  });
  const servers = [await serveAlso(good, freezeIfFirst('a')), await serveAlso(good, freezeIfFirst('b'))];
  const client = quiet(`${servers[0].url},${servers[1].url}`, { sendTimeoutMs: 3000 });
  client.tell(1, 1n, {});
  await client.flush(PATIENT).finally(() => thaw.abort());
  expect(await valuesOf(clientOf(good.url))).toEqual([1]);
});

test('a read that breaks off goes on at the next server, with nothing lost or repeated', async () => {
  const good = await serveHere();
  const writer = clientOf(good.url);
  for (const host of ['a', 'b']) for (const step of [1, 2, 3]) writer.tell(step, BigInt(step), { host });
  await writer.flush(PATIENT);
  const { store } = good.vault;
  const broken = new Set();
  const breakOff = (what) => {
    broken.add(what);
    throw new Error(`No more ${what}.`);
  };
  const halfOfPoints = await serveAlso(good, {
    async *points(origin, address, range) {
      yield* store.points(origin, address, { ...range, to: 2n });
      breakOff('points');
    },
  });
  const halfOfSources = await serveAlso(good, {
    async *sources() {
      yield Source.of({ host: 'a' }, 'float');
      breakOff('sources');
    },
  });
  expect(await valuesOf(clientOf([halfOfSources.url, halfOfPoints.url, good.url]))).toEqual([1, 2, 3, 1, 2, 3]);
  expect(broken).toEqual(new Set(['sources', 'points']));
});

test('a point that one server refuses for good is not offered to the next', async () => {
  const strict = await serveHere({}, { limits: { valueBytes: 1 } });
  const later = await nobody();
  const client = quiet([strict.url, later.url], { sendTimeoutMs: 300_000 }).on('reject', () => {});
  await client.connect(PATIENT);
  const lenient = await serveHere({ port: later.port });
  client.tell('too long', {});
  expect(await client.flush(PATIENT)).toEqual({ rejected: 1 });
  expect(await collect(lenient.vault.sources(makeOrigin('DEFAULT')))).toEqual([]);
});

test('when every server is down, the error names each', async () => {
  const urls = [(await nobody()).httpUrl, (await nobody()).httpUrl];
  await expect(clientOf(urls).list()).rejects.toThrow(new RegExp(`Every server failed.*${urls[0]}.*${urls[1]}`));
});

test('a list is one destination, however it is written, and a wrong list is refused', async () => {
  const lists = ['tcp://b:5560,tcp://a:5560', 'tcp://a, b', ['tcp://a', new URL('tcp://b:5560')]];
  for (const list of lists) expect(clientOf(list).destination).toBe('tcp://a:5560,tcp://b:5560');
  expect(clientOf('http://a/write?db=x,y').destination).not.toContain('http://y');
  for (const list of [[], 'tcp://a,http://b', 'tcp://a,', ['file:a', 'file:b']]) {
    expect(() => new Marquise(list, { spool: false })).toThrow(expect.objectContaining({ code: 'BAD_URL' }));
  }
});

test('--url takes a list', async () => {
  const { url, httpUrl } = await serveHere();
  const down = await nobody();
  const spool = { env: { XDG_STATE_HOME: tempFolder() } };
  expect(await marquise(['tell', '42', 'a=b', '--url', `${down.url},${url}`], spool)).toMatchObject({ status: 0 });
  // On a busy machine, `tell` may have left its point in the spool.
  expect(await marquise(['spool', 'drain'], spool)).toMatchObject({ status: 0 });
  const { stdout } = await marquise(['read', '--format', 'jsonl', '--url', `${down.httpUrl},${httpUrl}`]);
  expect(jsonLines(stdout)).toMatchObject([{ value: 42 }]);
});
