import { Marquise } from '@marquise/client';
import { TelemetrySubscriber } from '@marquise/transport-zmq';
import { makeSourceDict, SimplePoint } from '@marquise/types';
import { expect, onTestFinished, test, vi } from 'vitest';
import { HttpService } from '../../src/http/service.js';
import { Access, newKeyPair, Server } from '../../src/index.js';
import { ZmqService } from '../../src/zmq/service.js';
import { collect, serverPort, tempFolder } from '../support/index.js';
import {
  closing,
  dataBurst,
  dial,
  errorIn,
  openVault,
  PATIENT,
  serve,
  stored,
  v1Payload,
  vaultaire,
} from './support.js';

const keys = newKeyPair();
const newClientKeys = () => ({ ...newKeyPair(), serverKey: keys.publicKey });
const GRANTS = {
  shop: { read: ['SHOP'], write: ['SHOP'] },
  blog: { read: ['BLOG'], write: ['BLOG'] },
  reader: { read: ['SHOP'] },
  writer: { write: ['*'] },
  admin: { read: ['*'], write: ['*'] },
};
const curves = Object.fromEntries(Object.keys(GRANTS).map((name) => [name, newClientKeys()]));
const accessOf = (grants) =>
  new Access(Object.entries(grants).map(([name, grant]) => ({ name, key: curves[name].publicKey, ...grant })));
const guarded = (options = {}) => serve({ keys, access: accessOf(GRANTS), telemetry: { periodMs: 20 }, ...options });

const POINT = SimplePoint.toWire({ address: 2n, time: 1n, payload: 1n });
const DICT = makeSourceDict({ a: 'b' });
const asShop = (call) => (url, curve) => call(vaultaire(url, 'SHOP', { curve }));
const CALLS = {
  write: asShop((client) => client.write(POINT)),
  read: asShop((client) => collect(client.read(2n))),
  list: asShop((client) => collect(client.list())),
  update: asShop((client) => client.updateSource(2n, DICT)),
  remove: asShop((client) => client.removeSource(2n, DICT)),
  generate: asShop((client) => client.generateAddress()),
  telemetry: (url, curve) => TelemetrySubscriber.connect(url, { ...PATIENT, curve }).then(closing),
};

test.each([
  ['no key', undefined, [], /takes only clients with a key/],
  ['an unknown key', newClientKeys(), [], /refused this client's key/],
  ['the wrong server key', { ...curves.admin, serverKey: newKeyPair().publicKey }, [], /serverKey/],
  ["another's public key", { ...curves.admin, secretKey: newKeyPair().secretKey }, [], /broke off the handshake/],
  ["another origin's key", curves.blog, [], /"blog" may not \w+ the origin SHOP|read every origin/],
  ['a key to read', curves.reader, ['read', 'list'], /"reader" may not write|read every origin/],
  ['a key to write', curves.writer, ['write', 'update', 'remove', 'generate'], /may not read|read every origin/],
  ['a key to everything', curves.admin, Object.keys(CALLS), /^$/],
])('with %s, each socket does what is granted and no more', async (_, curve, granted, cause) => {
  const { url, vault, log } = await guarded();
  const outcomes = Object.entries(CALLS).map(async ([name, call]) => {
    if (granted.includes(name)) return call(url, curve);
    await expect(call(url, curve), name).rejects.toMatchObject({
      code: 'FORBIDDEN',
      message: expect.stringMatching(cause),
    });
  });
  await Promise.all(outcomes);
  expect(await vault.origins()).toEqual(granted.includes('write') ? ['SHOP'] : []);
  for (const secret of [keys.secretKey, curve?.secretKey ?? keys.secretKey]) expect(log.join()).not.toContain(secret);
});

test('a key is refused by a server that has none, and so is every key where the server has only a list', async () => {
  const [open, shut] = [await serve(), await guarded({ keys: undefined })];
  await expect(CALLS.write(open.url, curves.admin)).rejects.toThrow(/has no keys, and this client has one/);
  await expect(CALLS.write(shut.url, curves.admin)).rejects.toMatchObject({ code: 'FORBIDDEN' });
  await expect(CALLS.write(shut.url, undefined)).rejects.toMatchObject({ code: 'FORBIDDEN' });
});

test('servers in one process each keep to their own list', async () => {
  const first = await guarded({ access: accessOf({ shop: GRANTS.shop }) });
  const second = await guarded({ access: accessOf({ admin: GRANTS.admin }) });
  await CALLS.write(first.url, curves.shop);
  await expect(CALLS.write(second.url, curves.shop)).rejects.toMatchObject({ code: 'FORBIDDEN' });
  await first.server.close();
  await CALLS.write(second.url, curves.admin);
});

test('every connection is known by its key, whatever routing id it proposes', async () => {
  const { port } = await guarded();
  for (let round = 0; round < 40; round++) {
    const shop = dial(port, 'write', { curve: curves.shop, ...(round % 2 && { routingId: 'same' }) });
    const blog = dial(port, 'write', { curve: curves.blog, routingId: 'same' });
    expect(await shop.ask('SHOP', '')).toEqual(['00']);
    expect(errorIn(await blog.ask('SHOP', '')).message).toContain('"blog" may not write');
    for (const client of [shop, blog]) client.close();
  }
});

test('each point of a v1 burst needs its grant, and a burst that lacks one is not acknowledged', async () => {
  const { port, vault, server } = await guarded();
  const { send, ask } = dial(port, 'write', { curve: curves.shop });
  const mixed = v1Payload(dataBurst([{ origin: 'SHOP' }, { origin: 'BLOG' }]));
  await send(Buffer.of(1, 0), mixed);
  expect(await ask(Buffer.of(2, 0), v1Payload(dataBurst([])))).toEqual(['0200', '']);
  expect(await vault.origins()).toEqual(['SHOP']);

  server.reload({ access: accessOf({ shop: GRANTS.admin }) });
  expect(await ask(Buffer.of(3, 0), mixed)).toEqual(['0300', '']);
  for (const origin of ['SHOP', 'BLOG']) expect(await stored(vault, origin)).toMatchObject([{ value: 1 }]);
});

test('a reload takes rights from open connections, and a reload without a list changes none', async () => {
  const { port, server } = await guarded();
  const requests = { write: POINT, read: Buffer.alloc(25), contents: Buffer.of(0) };
  const askers = Object.entries(requests).map(([service, body]) => {
    const { ask } = dial(port, service, { curve: curves.shop });
    return () => ask('SHOP', body);
  });
  const askAll = () => Promise.all(askers.map((ask) => ask()));
  expect(await askAll()).toEqual([['00'], ['01'], ['03']]);
  for (const change of [{ access: accessOf({ shop: GRANTS.blog }) }, { access: accessOf({}) }, {}]) {
    server.reload(change);
    expect((await askAll()).map((reply) => errorIn(reply).failure)).toEqual(Array(3).fill('forbidden'));
  }
});

test('a reload ends a listing that has lost its grant', async () => {
  const { url, vault, server } = await guarded();
  await Promise.all([2n, 4n].map((address) => vault.updateSource('SHOP', address, DICT)));
  const sources = vault.sources.bind(vault);
  vault.sources = async function* (origin) {
    for await (const source of sources(origin)) {
      yield source;
      server.reload({ access: accessOf({}) });
    }
  };
  await expect(CALLS.list(url, curves.shop)).rejects.toMatchObject({ code: 'FORBIDDEN' });
});

test('a reload cuts off a subscriber that has lost its grant, and the others go on', async () => {
  const { url, server } = await guarded({ access: accessOf({ admin: GRANTS.admin, reader: { read: ['*'] } }) });
  const [kept, revoked] = await Promise.all([curves.admin, curves.reader].map((curve) => CALLS.telemetry(url, curve)));
  const heard = { kept: [], revoked: [] };
  const listen = async (subscriber, into) => {
    for await (const response of subscriber) into.push(response);
  };
  void listen(kept, heard.kept);
  const ending = listen(revoked, heard.revoked).catch((error) => error);

  server.reload({ access: accessOf({ admin: GRANTS.admin }) });
  const client = vaultaire(url, 'SHOP', { curve: curves.admin });
  await expect.poll(() => client.write(POINT).then(() => heard.kept.length)).toBeGreaterThan(0);
  expect(await ending).toMatchObject({ code: 'FORBIDDEN' });
  expect(heard.revoked).toEqual([]);
});

test.each([
  ['no key', undefined, /takes only clients with a key/],
  ['an unknown key', newClientKeys(), /refused this client's key/],
  ["another origin's key", curves.blog, /"blog" may not write the origin SHOP/],
])('a client with %s learns why from flush, and keeps its spool', async (_, curve, cause) => {
  const { url, vault } = await guarded();
  const options = { origin: 'SHOP', spool: tempFolder() };
  const refused = closing(new Marquise(url, { ...options, curve }));
  let failure;
  refused.on('retry', ({ error }) => {
    failure = error;
  });
  refused.tell(42, 1n, { metric: 'answer' });
  await expect
    .poll(() => refused.flush({ timeoutMs: 50 }).catch((error) => error))
    .toMatchObject({ code: 'FORBIDDEN', message: expect.stringMatching(cause), pending: 1 });
  expect(failure.failure).toBe('forbidden');
  await refused.close({ timeoutMs: 500 });

  const granted = closing(new Marquise(url, { ...options, curve: curves.shop }));
  await granted.flush({ timeoutMs: 60_000 });
  expect(await stored(vault, 'SHOP')).toMatchObject([{ value: 42 }]);
});

test('keys that are not keys are refused at the call, unquoted', async () => {
  const curve = { ...curves.shop, secretKey: 'hunter2' };
  const url = `tcp://127.0.0.1:${await serverPort()}`;
  const refusal = expect.objectContaining({ code: 'BAD_KEY', message: expect.not.stringContaining('hunter2') });
  expect(() => new Marquise(url, { curve, spool: false })).toThrow(refusal);
  expect(() => vaultaire(url, 'SHOP', { curve })).toThrow(refusal);
  await expect(serve({ keys: curve })).rejects.toEqual(refusal);
});

test('a host beyond loopback needs an access list, or insecure', async () => {
  // Neither service can bind, so nothing listens whatever the check does.
  const reached = new Error('It would have listened.');
  for (const service of [ZmqService, HttpService]) {
    const bind = vi.spyOn(service, 'bind').mockRejectedValue(reached);
    onTestFinished(() => bind.mockRestore());
  }
  const [vault, port] = [await openVault(), await serverPort()];
  const start = (options) => Server.start(vault, { host: '0.0.0.0', port, ...options });
  // Loopback comes first, to end the test if the server has found another way to bind.
  await expect(start({ host: '127.0.0.1' })).rejects.toBe(reached);
  await expect(start({})).rejects.toMatchObject({ code: 'INSECURE' });
  await expect(start({ keys })).rejects.toMatchObject({ code: 'INSECURE' });
  await expect(start({ insecure: true })).rejects.toBe(reached);
  await expect(start({ access: accessOf({}) })).rejects.toBe(reached);
});
