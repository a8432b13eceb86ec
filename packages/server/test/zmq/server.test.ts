import { once } from 'node:events';
import { createServer } from 'node:net';
import { ZmqTransport } from '@marquise/transport-zmq';
import { Batch, ContentsOperation, makeSourceDict, SimplePoint, servicePorts } from '@marquise/types';
import { expect, test, vi } from 'vitest';
import { Server } from '../../src/index.js';
import { gatedDisk } from '../support/gated-disk.js';
import { collect, serverPort } from '../support/index.js';
import { closing, dial, errorIn, openVault, PATIENT, serve, stored, vaultaire } from './support.js';

const pointAt = (time) => SimplePoint.toWire({ address: 2n, time: BigInt(time), payload: 1n });
const updateOf = (address) =>
  ContentsOperation.toWire({ kind: 'UpdateSourceTag', address: BigInt(2 * address), dict: makeSourceDict({ a: 'b' }) });

test.each([
  ['write', pointAt, '00'],
  ['contents', updateOf, '04'],
])('the %s service acknowledges only after an fsync, which clients share', async (service, requestOf, success) => {
  const { gate, disk } = gatedDisk();
  const { port, server } = await serve({ vault: await openVault({ disk }) });
  closing({ close: () => gate.open() });
  const clients = Array.from({ length: 10 }, () => dial(port, service));
  expect(await clients[0].ask('A', requestOf(1000))).toEqual([success]);

  gate.shut();
  for (let at = 0; at < 50; at++) await clients[at % 10].send('A', requestOf(at));
  await expect.poll(() => server.stats().requests[service] === 51 && gate.syncs > 0).toBe(true);
  // A round trip on the same port, which an early acknowledgement would have come before.
  await dial(port, service).ask('no origin', requestOf(0));
  expect(clients.filter(({ socket }) => socket.readable)).toEqual([]);
  gate.open();
  for (let at = 0; at < 50; at++) expect(await clients[at % 10].receive()).toEqual([success]);
  expect(gate.syncs).toBeLessThanOrEqual(3);
});

test('malformed requests are logged and counted, store nothing, and leave the server serving', async () => {
  const { port, vault, server, log } = await serve();
  const { write, read, contents } = Object.fromEntries(
    ['write', 'read', 'contents'].map((name) => [name, dial(port, name)]),
  );
  for (const { send } of [write, read, contents]) {
    await send('A');
    await send('A', pointAt(1), 'more');
  }
  await read.send('A', Buffer.alloc(24));
  await contents.send('A', updateOf(1).subarray(0, -1));
  // The first reply on each socket is that of the next request.
  expect(await read.ask('A', Buffer.alloc(25))).toEqual(['01']);
  expect(await contents.ask('A', Buffer.of(0))).toEqual(['03']);
  const cut = errorIn(await write.ask('A', Buffer.concat([pointAt(1), pointAt(2).subarray(0, 23)])));
  expect(cut).toEqual({ failure: 'never-acceptable', message: expect.stringContaining('cut off') });
  for (const origin of ['', 'NINELONG9', 'a/b']) expect(await write.ask(origin, pointAt(1))).toEqual(['01']);

  expect(server.stats()).toMatchObject({ malformed: 9, refused: 3, failed: 0, points: 0 });
  expect(log.filter((line) => line.startsWith('Dropped a malformed'))).toHaveLength(9);
  expect(await vault.origins()).toEqual([]);
  expect(await write.ask('A', pointAt(1))).toEqual(['00']);
});

test('a failure of the store is an error reply, and the next request works', async () => {
  const { url, vault, server } = await serve();
  const client = vaultaire(url, 'A');
  vi.spyOn(vault.store, 'write').mockRejectedValueOnce(Object.assign(new Error('/secret/path'), { code: 'ENOSPC' }));
  await expect(client.write(pointAt(1))).rejects.toMatchObject({
    code: 'TRY_AGAIN',
    message: expect.stringMatching(/disk is full/),
  });
  vi.spyOn(vault.store, 'points').mockImplementationOnce(() => {
    throw new Error('damaged');
  });
  await expect(collect(client.read(2n))).rejects.toThrow(/answered: damaged/);
  await client.write(pointAt(1));
  expect(await collect(client.read(2n))).toHaveLength(1);
  expect(server.stats().failed).toBe(2);
});

test('a transport reconnects, and announces its series again to what may be a new server', async () => {
  const first = await serve();
  const transport = closing(new ZmqTransport(first.url, PATIENT));
  const point = { tags: { metric: 'a' }, time: 1n, kind: 'int', value: 7n };
  const send = () => transport.send(Batch.of('A', [point]));
  await send();
  await send();
  expect(first.server.stats().requests).toMatchObject({ write: 2, contents: 1 });

  await first.server.close();
  const second = await serve({ port: first.port });
  await expect
    .poll(() =>
      send().then(
        () => 'sent',
        ({ code }) => code,
      ),
    )
    .toBe('sent');
  expect(await stored(second.vault, 'A')).toEqual([point]);
});

test('a server that stops acknowledges the write in progress, and frees its ports', async () => {
  const { gate, disk } = gatedDisk();
  const { port, server, vault } = await serve({ vault: await openVault({ disk }) });
  closing({ close: () => gate.open() });
  gate.shut();
  // A bare socket keeps the reply however late it looks for it.
  const written = dial(port, 'write').ask('A', pointAt(1));
  await expect.poll(() => gate.syncs).toBeGreaterThan(0);
  const closed = server.close();
  gate.open();
  expect(await written).toEqual(['00']);
  await closed;
  await serve({ vault, port });
});

test.each(['read', 'telemetry', 'http'])('a busy %s port is named, and no other stays bound', async (service) => {
  const [vault, port] = [await openVault(), await serverPort()];
  const busy = servicePorts(port)[service];
  const holder = closing(createServer().listen(busy, '127.0.0.1'));
  await once(holder, 'listening');
  await expect(Server.start(vault, { port })).rejects.toMatchObject({
    code: 'PORT_IN_USE',
    message: expect.stringContaining(`${busy}`),
  });
  await once(holder.close(), 'close');
  await serve({ vault, port });
});

test('the low-level client queues, reads, lists and tags by address', async () => {
  const client = vaultaire((await serve()).url, 'my_metrics');
  const address = await client.generateAddress();
  const blob = Uint8Array.of(1, 2);
  for (let time = 0n; time < 50_000n; time++) client.queueSimple(address | 1n, time, 2n ** 64n - 1n - time);
  client.queueExtended(address, 5n, blob);
  blob.fill(0);
  expect(client.queued).toBe(50_001);
  await Promise.all([client.flush(), client.flush()]);
  expect(client.queued).toBe(0);

  const simple = (await collect(client.read(address, { from: 1n, to: 49_998n }))).flatMap(({ payloads }) => [
    ...payloads,
  ]);
  expect([simple.length, simple[0], simple.at(-1)]).toEqual([49_998, 2n ** 64n - 2n, 2n ** 64n - 49_999n]);
  expect([...(await collect(client.read(address | 1n)))[0].payloads[0]]).toEqual([1, 2]);
  await client.updateSource(address, makeSourceDict({ a: '1', b: '2' }));
  await client.removeSource(address, makeSourceDict({ a: '' }));
  expect(await collect(client.list())).toMatchObject([{ address, dictText: 'b:2,' }]);
});
