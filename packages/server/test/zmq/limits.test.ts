import { Marquise } from '@marquise/client';
import { Address, makeSourceDict, Source } from '@marquise/types';
import { expect, test, vi } from 'vitest';
import { collect } from '../support/index.js';
import { bytes, closing, dataBurst, dial, errorIn, openVault, serve, stored, v1Payload, vaultaire } from './support.js';

const bodyOf = (points) => Buffer.alloc(24 * points);
const namesLimit = (failure, limit) => ({ failure, message: expect.stringContaining(`called ${limit}.`) });

/** Makes writes wait until the returned function is called. */
function holdWrites({ store }) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const write = store.write.bind(store);
  vi.spyOn(store, 'write').mockImplementation((...args) => released.then(() => write(...args)));
  closing({ close: release });
  return release;
}

test('a message past messageBytes is too large, in one frame or in many', async () => {
  const { port, server } = await serve({ limits: { messageBytes: 2400 } });
  const { ask, send } = dial(port, 'write');
  expect(errorIn(await ask('A', bodyOf(101)))).toEqual(namesLimit('too-large', 'messageBytes'));
  const [id, status] = await ask(Buffer.of(1, 0), v1Payload(dataBurst([{ origin: 'A', value: 'x'.repeat(3000) }])));
  expect([id, String(bytes(status))]).toEqual(['0100', expect.stringContaining('messageBytes')]);
  await send('A', ...Array(2000).fill(bodyOf(40)));
  expect(await ask('A', bodyOf(100))).toEqual(['00']);
  expect(server.stats()).toMatchObject({ refused: 2, malformed: 1, points: 100 });
});

test('a body of over 16 MiB, as old daemons send, is taken', async () => {
  const { url } = await serve();
  const client = vaultaire(url, 'A');
  const record = (time) => {
    const head = Buffer.alloc(24 + 9 * 2 ** 20);
    for (const [at, word] of [3n, time, BigInt(head.length - 24)].entries()) head.writeBigUInt64LE(word, 8 * at);
    return head;
  };
  await client.write(Buffer.concat([record(1n), record(2n)]));
  const payloads = (await collect(client.read(3n))).flatMap((column) => column.payloads);
  expect(payloads.map(({ length }) => length)).toEqual([9 * 2 ** 20, 9 * 2 ** 20]);
});

test('our client halves its batches until they fit', async () => {
  const { url, vault } = await serve({ limits: { messageBytes: 2400 } });
  const client = closing(new Marquise(url, { origin: 'A', spool: false }));
  for (let at = 0; at < 300; at++) client.tell(at, BigInt(at), { metric: 'a' });
  expect(await client.flush({ timeoutMs: 60_000 })).toEqual({ rejected: 0 });
  expect(await stored(vault, 'A')).toHaveLength(300);
});

test('past peerQueueBytes a peer is told to try again, in order, and others are served', async () => {
  const { port, vault, server } = await serve({ limits: { peerQueueBytes: 60_000 } });
  const release = holdWrites(vault);
  const [eager, other] = [dial(port, 'write'), dial(port, 'write')];
  for (let sent = 0; sent < 4; sent++) await eager.send('A', bodyOf(1000));
  await other.send('A', bodyOf(1000));
  await expect.poll(() => server.stats()).toMatchObject({ refused: 2, requests: { write: 3 } });
  release();
  expect([await eager.receive(), await eager.receive(), await other.receive()]).toEqual(Array(3).fill(['00']));
  for (let left = 2; left > 0; left--)
    expect(errorIn(await eager.receive())).toEqual(namesLimit('try-again', 'peerQueueBytes'));
  expect(await eager.ask('A', bodyOf(1000))).toEqual(['00']);
});

test('past queueBytes a large request is told to try again, and a small one still gets in', async () => {
  const { port, vault, server } = await serve({ limits: { queueBytes: 25_500, connections: 10 } });
  const release = holdWrites(vault);
  const [first, large, small] = [1, 2, 3].map(() => dial(port, 'write'));
  await first.send('A', bodyOf(1000));
  await expect.poll(() => server.stats().requests.write).toBe(1);
  expect(errorIn(await large.ask('A', bodyOf(1000)))).toEqual(namesLimit('try-again', 'queueBytes'));
  await small.send('A', bodyOf(1));
  await expect.poll(() => server.stats().requests.write).toBe(2);
  release();
  expect([await first.receive(), await small.receive()]).toEqual([['00'], ['00']]);
  expect(await large.ask('A', bodyOf(1000))).toEqual(['00']);
});

test('a connection past the limit is not served until another has left', async () => {
  const { url, port, log } = await serve({ limits: { connections: 2 } });
  const held = [dial(port, 'write'), dial(port, 'write')];
  for (const { ask } of held) expect(await ask('A', '')).toEqual(['00']);
  const late = vaultaire(url, 'A', { connectTimeoutMs: 400 });
  const attempt = () =>
    late.write(bodyOf(1)).then(
      () => 'stored',
      ({ message }) => message,
    );
  await expect.poll(attempt).toMatch(/limit of connections/);
  await expect.poll(() => attempt().then(() => log.join())).toContain('called connections.');
  for (const { close } of held) close();
  await expect.poll(attempt).toBe('stored');
});

test('points of one series too many are set aside, and the others are stored', async () => {
  const { url, vault, server } = await serve({ vault: await openVault({ limits: { seriesPerOrigin: 2 } }) });
  const client = closing(new Marquise(url, { origin: 'A', spool: false, batchPeriodMs: 60_000 }));
  const reasons = [];
  client.on('reject', (event) => reasons.push(JSON.stringify(event)));
  for (let at = 0; at < 100; at++) client.tell(at, BigInt(at), { series: at % 5 });
  expect(await client.flush({ timeoutMs: 60_000 })).toEqual({ rejected: 60 });
  expect(await stored(vault, 'A')).toHaveLength(40);
  expect(reasons.join()).toContain('seriesPerOrigin');
  expect(server.stats()).toMatchObject({ requests: { write: 1, contents: 5 }, failed: 0 });
  await expect(vaultaire(url, 'A').updateSource(2n, makeSourceDict({}))).rejects.toMatchObject({
    code: 'NEVER_ACCEPTABLE',
  });
});

test('one origin too many is forbidden, so that no point is discarded, and a large value is never acceptable', async () => {
  const { port } = await serve({ vault: await openVault({ limits: { origins: 1, valueBytes: 4 } }) });
  const { ask } = dial(port, 'write');
  expect(await ask('A', bodyOf(1))).toEqual(['00']);
  expect(errorIn(await ask('B', bodyOf(1)))).toEqual(namesLimit('forbidden', 'origins'));
  const large = bytes(`01${'00'.repeat(15)}05${'00'.repeat(12)}`);
  expect(errorIn(await ask('A', large))).toEqual(namesLimit('never-acceptable', 'valueBytes'));
});

/** Lists made-up series, since it is the way to the reader that is tested. */
function listMany(vault, count, textBytes) {
  const progress = { listed: 0, isOver: false };
  const dictText = Source.at(0n, makeSourceDict({ a: 'x'.repeat(textBytes) })).dictText;
  const real = vault.sources.bind(vault);
  vault.sources = async function* (origin) {
    if (origin !== 'MANY') return yield* real(origin);
    try {
      while (progress.listed < count) yield { address: Address.of(BigInt(2 * progress.listed++)), dictText };
    } finally {
      progress.isOver = true;
    }
  };
  return progress;
}

test('a listing of 100,000 series to a slow reader loses no entry, and stalls nobody', async () => {
  const { url, vault } = await serve();
  const progress = listMany(vault, 100_000, 600);
  const entries = vaultaire(url, 'MANY').list()[Symbol.asyncIterator]();
  expect((await entries.next()).value.address).toBe(0n);

  // The reader takes nothing more until the server has had to stop, and has served another meanwhile.
  const other = vaultaire(url, 'OTHER');
  const listedWhileServingOther = async () => {
    const before = progress.listed;
    await other.generateAddress();
    await collect(other.list());
    return progress.listed - before;
  };
  await expect.poll(listedWhileServingOther).toBe(0);
  expect(progress.isOver).toBe(false);

  let count = 1;
  for await (const { addressLow } of entries) if (addressLow === 2 * count) count++;
  expect(count).toBe(100_000);
});

test('a reader that takes nothing for requestMs is given up', async () => {
  const { port, vault } = await serve({ limits: { requestMs: 100 } });
  const progress = listMany(vault, Number.POSITIVE_INFINITY, 10_000);
  await dial(port, 'contents', { receiveHighWaterMark: 1 }).send('MANY', Buffer.of(0));
  await expect.poll(() => progress.isOver).toBe(true);
});
