import {
  appendFileSync,
  closeSync,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Marquise } from '@marquise/client';
import { ExtendedPoint, SimplePoint } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { expect, onTestFinished, test } from 'vitest';
import {
  CLI,
  collect,
  E2E,
  marquise,
  serverPort,
  startNode,
  startProgram,
  startServer,
  tempFolder,
} from './support/index.js';

const RECORDED = join(E2E, 'test/fixtures/libmarquise-v2-spool');
const ONCE = ['--once', '--settle', '10ms', '--timeout', '1m'];

const simple = (time, payload = time) => SimplePoint.toWire({ address: 2n, time, payload });
const extended = (time, payload) => ExtendedPoint.toWire({ address: 3n, time, payload: Buffer.from(payload) });

function dict(address, text) {
  const bytes = Buffer.from(text);
  return Buffer.concat([Buffer.from(BigUint64Array.of(address, BigInt(bytes.length)).buffer), bytes]);
}

/** A namespace as the library makes it, with these files, and a vault to forward it to. */
function setUp(files = {}) {
  const [folder, data] = [tempFolder(), tempFolder()];
  for (const type of ['points', 'contents']) mkdirSync(join(folder, type, 'new'), { recursive: true });
  const append = (path, ...records) => {
    mkdirSync(join(folder, path, '..'), { recursive: true });
    appendFileSync(join(folder, path), Buffer.concat(records));
  };
  for (const [path, records] of Object.entries(files)) append(path, ...records);
  const args = (flags) => ['forward', folder, '--url', `file:${data}`, '--timeout', '1m', ...flags];
  return {
    folder,
    data,
    append,
    list: (path) => (existsSync(join(folder, path)) ? readdirSync(join(folder, path)) : []),
    forwardOnce: (...flags) => marquise(args([...ONCE, ...flags])),
    run: (...flags) => marquise(args(flags)),
    start: (...flags) => startNode([CLI, ...args(flags)]),
  };
}

/** The dicts of an origin, and the points of some addresses as [time, payload], with bytes in hex. */
async function stored(data, addresses = [2n], origin = 'DEFAULT') {
  const vault = await Vault.open(data, { readOnly: true });
  try {
    const points = {};
    for (const address of addresses) {
      points[address] = (await collect(vault.points(origin, address))).flatMap(({ times, payloads }) =>
        Array.from(times, (time, i) => [time, address & 1n ? Buffer.from(payloads[i]).toString('hex') : payloads[i]]),
      );
    }
    const sources = await collect(vault.sources(origin));
    return {
      points,
      dicts: Object.fromEntries(sources.map(({ address, dict }) => [address, Object.fromEntries(dict)])),
    };
  } finally {
    await vault.close();
  }
}

const timesIn = async (data) => (await stored(data)).points[2].map(([time]) => time);

function recorded(namespace, keep) {
  const { files } = JSON.parse(readFileSync(join(RECORDED, 'expected.json'), 'utf8'));
  const records = files.filter((file) => file.namespace === namespace).flatMap((file) => file.records);
  const [byTime, dicts] = [{}, {}];
  for (const { address, tags, kind, timestamp, value } of records) {
    if (tags) {
      dicts[address] = { ...dicts[address], ...Object.fromEntries(tags) };
      continue;
    }
    byTime[address] ??= new Map();
    if (keep === 'last' || !byTime[address].has(BigInt(timestamp)))
      byTime[address].set(BigInt(timestamp), kind === 'simple' ? BigInt(value) : value);
  }
  const inOrder = ([address, points]) => [address, [...points].sort(([a], [b]) => (a < b ? -1 : 1))];
  return { points: Object.fromEntries(Object.entries(byTime).map(inOrder)), dicts };
}

test.for([
  ['tcp:// with --keep first', 'first', (server) => server.url],
  ['file:', 'last', undefined],
  ['file: that a server owns', 'last', (server) => `file:${server.data}`],
])('the recorded spool forwards to %s, and reads back as it was written', async ([, keep, urlOf]) => {
  const [root, data] = [tempFolder(), tempFolder()];
  cpSync(RECORDED, root, { recursive: true });
  const url = urlOf?.(await startServer({ data, flags: ['--keep', keep] })) ?? `file:${data}`;

  for (const [name, summary] of [
    ['metrics', '432 points and 17 dicts'],
    ['App2', '2 points and 1 dict'],
  ]) {
    const result = await marquise(['forward', join(root, name), '--url', url, '--origin', name, ...ONCE]);
    expect(result).toMatchObject({ status: 0, stdout: '', stderr: `Forwarded ${summary} to origin ${name}.\n` });
    const expected = recorded(name, keep);
    expect(await stored(data, Object.keys(expected.points).map(BigInt), name)).toEqual(expected);
    expect(readdirSync(join(root, name), { recursive: true }).sort()).toEqual([
      ...['contents', 'contents/cur', 'contents/new', 'forward.lock', 'points', 'points/cur', 'points/new'],
    ]);
  }
  const read = (origin, match) => Marquise.open(url, { origin, spool: false }, (client) => collect(client.read(match)));
  expect((await read('metrics', { metric: 'load' }))[0]).toMatchObject({ kind: 'float', value: Math.PI });
  expect((await read('App2', { job: 'backup' })).map(({ kind }) => kind)).toEqual(['uint', 'binary']);
});

test('what marquised left goes first, and a later dict for an address is merged in', async () => {
  const server = await startServer();
  const { list, forwardOnce } = setUp({
    'points/new/AAAAAA': [simple(1n, 20n)],
    'points/cur/zzzzzz': [simple(1n, 10n), simple(2n)],
    'contents/cur/zzzzzz': [dict(2n, 'a:1,b:1,'), dict(2n, 'b:2,c:2')],
    'contents/new/AAAAAA': [dict(2n, 'c:3')],
  });
  expect(await forwardOnce('--url', server.url)).toMatchObject({ status: 0 });
  expect(await stored(server.data)).toEqual({
    points: {
      2: [
        [1n, 20n],
        [2n, 2n],
      ],
    },
    dicts: { 2: { a: '1', b: '2', c: '3' } },
  });
  expect(list('points/cur')).toEqual([]);
});

test('a file that is cut anywhere gives its whole records, and is set aside untouched', async () => {
  const tail = extended(1n, 'abc');
  const files = Array.from({ length: tail.length - 1 }, (_, i) => [simple(BigInt(i)), tail.subarray(0, i + 1)]);
  files.push([simple(99n), Buffer.alloc(100, 0xff)]);
  const { folder, data, list, forwardOnce } = setUp({
    ...Object.fromEntries(files.map((records, i) => [`points/new/file${i}`, records])),
    'contents/new/AAAAAA': [dict(2n, 'a:1'), dict(4n, 'b:2').subarray(0, -1)],
  });
  const { status, stderr } = await forwardOnce();
  expect(status).toBe(1);
  const { points, dicts } = await stored(data, [2n, 3n]);
  expect([points[2].length, points[3], dicts]).toEqual([files.length, [], { 2: { a: '1' } }]);
  expect(list('points/damaged')).toHaveLength(files.length);
  for (const name of list('points/damaged')) {
    const path = join(folder, 'points/damaged', name);
    expect(stderr).toContain(`${path}: the record at byte 24 is cut off`);
    expect(readFileSync(path)).toEqual(Buffer.concat(files[Number(/\d+/.exec(name))]));
  }
  expect(list('contents/damaged')).toHaveLength(1);
  expect(await forwardOnce()).toMatchObject({ status: 0 });
});

test.for(['file:', 'tcp://'])('records that %s refuses are set aside, and those around them go', async (scheme) => {
  const badDicts = [dict(4n, Buffer.from('city:Z\xfcrich', 'latin1')), dict(6n, `long:${'x'.repeat(70_000)}`)];
  const huge = extended(1n, Buffer.alloc(16 * 2 ** 20 + 1));
  const large = Buffer.alloc(2 ** 20 + 1, 7);
  const { folder, data, list, forwardOnce } = setUp({
    'contents/new/AAAAAA': [dict(2n, 'a:1'), ...badDicts, dict(8n, 'b:2')],
    'points/new/AAAAAA': [simple(1n), huge, extended(2n, large), simple(2n)],
  });
  const flags = scheme === 'file:' ? [] : ['--url', (await startServer({ data })).url];
  const { status, stderr } = await forwardOnce(...flags);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/2 rejected dicts.*not UTF-8.*1 rejected point.*valueBytes/s),
  ]);
  const { points, dicts } = await stored(data, [2n, 3n]);
  expect([points[2].length, points[3], Object.keys(dicts)]).toEqual([2, [[2n, large.toString('hex')]], ['2', '8']]);
  const setAside = (type) => readFileSync(join(folder, type, 'damaged', list(`${type}/damaged`)[0]));
  expect(setAside('contents').equals(Buffer.concat(badDicts))).toBe(true);
  expect(setAside('points').equals(huge)).toBe(true);
});

test('a record that lands in a taken file is sent, and the file goes once its name is back', async () => {
  const { folder, data, append, list, start } = setUp({ 'points/new/AAAAAA': [simple(1n)] });
  const writer = openSync(join(folder, 'points/new/AAAAAA'), 'a');
  onTestFinished(() => closeSync(writer));
  writeSync(writer, simple(2n).subarray(0, 10));
  const forwarder = start('--settle', '1h');
  await expect.poll(() => list('points/cur')).toEqual(['v1-1-24-AAAAAA']);
  expect(await timesIn(data)).toEqual([1n]);

  writeSync(writer, simple(2n).subarray(10));
  await expect.poll(() => list('points/cur')).toEqual(['v1-1-48-AAAAAA']);
  append('points/new/AAAAAA', simple(3n));
  await expect.poll(() => list('points/cur')).toEqual(['v1-2-24-AAAAAA']);
  expect(await forwarder.kill('SIGTERM')).toMatchObject({ status: 0, stderr: expect.stringContaining('3 points') });
  expect([await timesIn(data), list('points/damaged')]).toEqual([[1n, 2n, 3n], []]);
});

test.runIf(process.platform === 'linux')(
  '--once keeps a file that is open, and later sends only the rest',
  async () => {
    const { folder, data, list, run } = setUp({ 'points/new/AAAAAA': [simple(1n)] });
    const writer = openSync(join(folder, 'points/new/AAAAAA'), 'a');
    writeSync(writer, simple(2n).subarray(0, 10));
    const first = await run('--once', '--settle', '1h');
    expect(first).toMatchObject({ status: 0, stderr: expect.stringContaining('Kept 1 file') });
    writeSync(writer, simple(2n).subarray(10));
    closeSync(writer);
    const second = await run('--once', '--settle', '1h');
    expect(second).toMatchObject({ status: 0, stderr: expect.stringContaining('Forwarded 1 point ') });
    expect([await timesIn(data), list('points/cur')]).toEqual([[1n, 2n], []]);
  },
);

test('nothing is removed while the server is away, and a running forwarder waits for it', async () => {
  const port = await serverPort();
  const url = `tcp://127.0.0.1:${port}`;
  const { list, forwardOnce, start, run } = setUp({ 'points/new/AAAAAA': [simple(1n)] });
  const failed = await forwardOnce('--url', url, '--timeout', '100ms');
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining('stays in the spool') });
  expect(list('points/cur')).toEqual(['v1-1-0-AAAAAA']);

  const forwarder = start('--url', url, '--settle', '10ms');
  await expect.poll(() => forwarder.output.stderr).toContain('Trying again');
  expect(await run('--once')).toMatchObject({ status: 1, stderr: expect.stringContaining('Another') });
  const server = await startServer({ port, flags: ['--origins', 'DEFAULT'] });
  await expect.poll(() => list('points/cur')).toEqual([]);
  expect(await timesIn(server.data)).toEqual([1n]);

  const stranger = setUp({ 'points/new/AAAAAA': [simple(1n)] });
  const refused = await stranger.forwardOnce('--url', url, '--origin', 'OTHER', '--timeout', '1h');
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('does not know the origin OTHER') });
  expect(stranger.list('points/cur')).toEqual(['v1-1-0-AAAAAA']);
});

test('a server with an access list takes a forwarder that has a key, and no other', async () => {
  const cwd = tempFolder();
  await marquise(['keygen', 'relay', '--access', 'access.json', '--write', 'DEFAULT'], { cwd });
  const server = await startServer({ flags: ['--access', join(cwd, 'access.json')] });
  const { folder } = setUp({ 'points/new/AAAAAA': [simple(1n)], 'contents/new/AAAAAA': [dict(2n, 'a:1')] });
  const args = ['forward', folder, '--url', server.url, ...ONCE];
  expect(await marquise(args)).toMatchObject({ status: 1, stderr: expect.stringContaining('MARQUISE_KEY_FILE') });
  expect(await marquise(args, { env: { MARQUISE_KEY_FILE: join(cwd, 'relay.key') } })).toMatchObject({ status: 0 });
  expect(await stored(server.data)).toEqual({ points: { 2: [[1n, 1n]] }, dicts: { 2: { a: '1' } } });
});

test('beside a live writer, and across kill -9, every point arrives', async () => {
  const server = await startServer();
  const { folder, list, start, forwardOnce } = setUp();
  // As the library writes: open, append and close for each record, a long one in two writes, and a new file at times.
  const writer = startProgram(`
    import { closeSync, openSync, writeSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    let isStopped = false;
    process.on('SIGTERM', () => { isStopped = true; });
    let count = 0n;
    for (; !isStopped; count++) {
      const file = openSync(${JSON.stringify(join(folder, 'points/new/file'))} + count / 500n, 'a');
      const isLong = count % 4n === 3n;
      writeSync(file, BigUint64Array.of(isLong ? 3n : 2n, count, isLong ? 8n : count));
      if (isLong) await sleep(1);
      if (isLong) writeSync(file, BigUint64Array.of(count));
      closeSync(file);
    }
    console.log(String(count));`);

  for (const delayMs of [0, 3, 10, 255]) {
    const before = new Set(list('points/cur'));
    const forwarder = start('--url', server.url, '--settle', '1h');
    await expect.poll(() => list('points/cur').some((name) => !before.has(name)), { interval: 2 }).toBe(true);
    await sleep(delayMs);
    expect(await forwarder.kill()).toMatchObject({ signal: 'SIGKILL' });
  }
  const count = Number((await writer.kill('SIGTERM')).stdout);
  expect(await forwardOnce('--url', server.url)).toMatchObject({ status: 0 });

  const expected = { 2: [], 3: [] };
  for (let time = 0n; time < count; time++) {
    if (time % 4n === 3n) expected[3].push([time, Buffer.from(BigUint64Array.of(time).buffer).toString('hex')]);
    else expected[2].push([time, time]);
  }
  expect(count).toBeGreaterThan(0);
  expect((await stored(server.data, [2n, 3n])).points).toEqual(expected);
  expect(['new', 'cur', 'damaged'].flatMap((name) => list(`points/${name}`))).toEqual([]);
});

test('a wrong folder or URL, or a file of a newer release, is refused with nothing moved', async () => {
  const { folder, list, forwardOnce } = setUp({ 'points/new/AAAAAA': [simple(1n)], 'points/cur/v2-what-ever': [] });
  const root = tempFolder();
  mkdirSync(join(root, 'nagios/points'), { recursive: true });
  const url = `file:${tempFolder()}`;
  for (const [result, status, message] of [
    [marquise(['forward', join(folder, 'typo'), '--url', url]), 1, 'There is no folder'],
    [marquise(['forward', root, '--url', url]), 1, `Forward each of these: ${join(root, 'nagios')}`],
    [forwardOnce('--url', 'http://127.0.0.1:1'), 2, 'tcp://HOST:PORT or file:FOLDER'],
    [forwardOnce('--url', 'tcp://'), 2, 'not the address of a server'],
    [forwardOnce(), 1, 'newer Marquise'],
  ]) {
    expect(await result).toMatchObject({ status, stderr: expect.stringContaining(message) });
  }
  expect([list('points/new'), list('points/cur')]).toEqual([['AAAAAA'], ['v2-what-ever']]);
});
