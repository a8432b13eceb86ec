// marquise delete, backup, restore, compact and verify, as real processes on real folders.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ZmqTransport } from '@marquise/transport-zmq';
import { Address, Batch, columnToBurst, makeOrigin, makeSourceDict, type Point, Source } from '@marquise/types';
import { Vault, type VaultOptions } from '@marquise/vault';
import { describe, expect, onTestFinished, test } from 'vitest';
import { collect, marquise, startServer, tempFolder } from './support/index.js';

const ORIGIN = makeOrigin('DEFAULT');
const START_S = 1_790_000_000;
const timeOf = (second: number) => BigInt(START_S + second) * 1_000_000_000n;
const seconds = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i);

function batch(host: string, from: number, to: number, origin: string = ORIGIN): Batch {
  const pointAt = (second: number): Point => ({
    tags: { host },
    time: timeOf(second),
    kind: 'float',
    value: Math.sin(second),
  });
  return Batch.of(origin, seconds(from, to).map(pointAt));
}

/** Runs a vault until it has stored the batches. */
async function store(data: string, batches: Batch[], options?: VaultOptions): Promise<string> {
  const vault = await Vault.open(data, options);
  for (const one of batches) await vault.writeBatch(one);
  await vault.close();
  return data;
}

/** The seconds at which each host has a point. */
async function contentsOf(data: string, origin = ORIGIN): Promise<Record<string, number[]>> {
  const vault = await Vault.open(data, { readOnly: true });
  const contents: Record<string, number[]> = {};
  for await (const { address, tags } of vault.sources(origin)) {
    const pieces = await collect(vault.points(origin, address));
    contents[tags.host] = pieces.flatMap(({ times }) =>
      Array.from(times, (time: bigint) => Number(time / 1_000_000_000n) - START_S),
    );
  }
  await vault.close();
  return contents;
}

function filesOf(folder: string, ending = ''): string[] {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name)));
  return paths.filter((path) => path.endsWith(ending) && statSync(path).isFile()).sort();
}

const bytesOf = (folder: string) => filesOf(folder).map((path) => [path, readFileSync(path, 'base64')]);
const newPath = () => join(tempFolder(), 'new');
const says = (text: string) => expect.stringContaining(text);

function flipByte(path: string, position: number): void {
  const bytes = readFileSync(path);
  bytes[position] ^= 0xff;
  writeFileSync(path, bytes);
}

describe('delete', () => {
  test('takes a range or whole series, in one origin, and a dry run only lists them', async () => {
    const data = await store(tempFolder(), [batch('a', 0, 5), batch('b', 0, 5), batch('a', 0, 5, 'OTHER')]);
    const remove = (...args: string[]) => marquise(['delete', '--data', data, ...args]);
    const before = bytesOf(data);
    expect(await remove('--all', '--dry-run')).toMatchObject({ status: 0, stdout: 'host=a\nhost=b\n' });
    expect(bytesOf(data)).toEqual(before);

    expect(await remove('host=a', '--from', `${START_S + 1}`, '--to', `${START_S + 3}`)).toMatchObject({
      status: 0,
      stdout: '',
    });
    expect(await remove('host=c')).toMatchObject({ status: 0, stderr: says('nothing is deleted') });
    expect(await contentsOf(data)).toEqual({ a: [0, 4], b: seconds(0, 5) });
    expect(await remove('host=a')).toMatchObject({ status: 0, stderr: says('Deleted 1 series') });
    expect(await contentsOf(data)).toEqual({ b: seconds(0, 5) });
    expect(await contentsOf(data, makeOrigin('OTHER'))).toEqual({ a: seconds(0, 5) });
  });

  test("reaches a bare address, and the text that an old collector files under its neighbour's dict", async () => {
    const data = tempFolder();
    const [listed, text, bare] = [2n, 3n, 4n].map(Address.of);
    const vault = await Vault.open(data);
    await vault.updateSource(ORIGIN, listed, makeSourceDict({ host: 'old' }));
    const times = BigUint64Array.of(timeOf(0));
    await vault.write(ORIGIN, columnToBurst(text, { times, payloads: [Buffer.from('hello')] }));
    await vault.write(ORIGIN, columnToBurst(bare, { times, payloads: BigUint64Array.of(1n) }));
    await vault.close();

    for (const which of [['host=old'], ['--address', Address.show(bare)]]) {
      expect(await marquise(['delete', '--data', data, ...which])).toMatchObject({ status: 0 });
    }
    const reader = await Vault.open(data, { readOnly: true });
    onTestFinished(() => reader.close());
    for (const address of [text, bare]) expect(await collect(reader.points(ORIGIN, address))).toEqual([]);
  });

  test('that names no series, or names them in two ways, is a wrong call', async () => {
    const data = await store(tempFolder(), [batch('a', 0, 5)]);
    for (const args of [
      ['--to', 'now'],
      ['--all', 'host=b'],
    ]) {
      expect(await marquise(['delete', '--data', data, ...args])).toMatchObject({
        status: 2,
        stderr: says('exactly one of'),
      });
    }
    expect(await contentsOf(data)).toEqual({ a: seconds(0, 5) });
  });
});

test('compact leaves one file, without the deleted points, unless do_not_compact is there', async () => {
  const data = await store(tempFolder(), [batch('a', 0, 2000)]);
  // Without it, each stop would merge files as small as these.
  const stopFile = join(dirname(filesOf(data, '.tsm')[0]), 'do_not_compact');
  writeFileSync(stopFile, '');
  const vault = await Vault.open(data);
  await vault.deletePoints(ORIGIN, [Source.of({ host: 'a' }, 'float').address], { from: timeOf(2) });
  await vault.close();
  await store(data, [batch('b', 0, 10)]);
  expect(await marquise(['compact', '--data', data])).toMatchObject({ status: 1, stderr: says(stopFile) });
  expect([filesOf(data, '.tsm').length, filesOf(data, '.tombstone').length]).toEqual([2, 1]);
  rmSync(stopFile);

  expect(await marquise(['compact', '--data', data])).toMatchObject({ status: 0, stderr: says('Compacted') });
  expect(filesOf(data, '.tombstone')).toEqual([]);
  expect(filesOf(data, '.tsm').map((path) => statSync(path).size < 1000)).toEqual([true]);
  expect(await contentsOf(data)).toEqual({ a: [0, 1], b: seconds(0, 10) });
});

test("a backup restores with its deletes and the vault's rule, and overwrites nothing", async () => {
  const data = await store(tempFolder(), [batch('a', 0, 5), batch('b', 0, 5)], { keep: 'first' });
  const [backup, restored] = [newPath(), newPath()];
  await marquise(['delete', '--data', data, 'host=a', '--from', `${START_S + 2}`]);
  expect(await marquise(['backup', '--data', data, backup])).toMatchObject({
    status: 0,
    stderr: says('Copied and checked 2 series'),
  });
  const before = [bytesOf(data), bytesOf(backup)];

  expect(await marquise(['restore', backup, '--data', data])).toMatchObject({
    status: 1,
    stderr: says('not an empty folder'),
  });
  expect(await marquise(['restore', backup, '--data', restored])).toMatchObject({ status: 0 });
  expect([bytesOf(data), bytesOf(backup)]).toEqual(before);
  await store(restored, [batch('b', 5, 6)], { keep: 'first' });
  expect(await contentsOf(restored)).toEqual({ a: [0, 1], b: seconds(0, 6) });
});

test('beside a server that is taking points, backup and verify work, and delete and compact are refused', async () => {
  const { data, url, kill } = await startServer({ data: await store(tempFolder(), [batch('a', 0, 10)]) });
  const transport = new ZmqTransport(url);
  onTestFinished(() => transport.close());
  let acknowledged = 10;
  let isSending = true;
  const send = async () => {
    await transport.send(batch('a', acknowledged, acknowledged + 10), new AbortController().signal);
    acknowledged += 10;
  };
  await send();
  const promised = acknowledged;
  const sending = (async () => {
    while (isSending) await send();
  })();

  const backup = newPath();
  const results = [await marquise(['backup', '--data', data, backup]), await marquise(['verify', '--data', data])];
  isSending = false;
  await sending;
  expect(results).toMatchObject([{ status: 0 }, { status: 0, stdout: '', stderr: says('is intact') }]);
  for (const args of [['delete', '--all'], ['compact']]) {
    expect(await marquise([...args, '--data', data])).toMatchObject({ status: 1, stderr: says('is in use') });
  }
  expect(await kill('SIGTERM')).toMatchObject({ status: 0 });
  expect(filesOf(join(data, 'points'), '.wal')).toEqual([]);
  expect(await contentsOf(data)).toEqual({ a: seconds(0, acknowledged) });

  const restored = newPath();
  expect(await marquise(['restore', backup, '--data', restored])).toMatchObject({ status: 0 });
  const { a } = await contentsOf(await store(restored, []));
  expect(a).toEqual(seconds(0, Math.max(promised, a.length)));
});

describe('damage', () => {
  test('in a block fails verify and backup by file, offset and series, until it is quarantined and that is removed', async () => {
    const data = await store(tempFolder(), [batch('a', 0, 1500)]);
    const [path] = filesOf(data, '.tsm');
    flipByte(path, 105);
    const problem = ', byte 100 (origin DEFAULT, host=a): the block fails its checksum';
    expect(await marquise(['verify', '--data', data])).toMatchObject({ status: 1, stdout: `${path}${problem}\n` });
    expect(await marquise(['backup', '--data', data, newPath()])).toMatchObject({ status: 1, stdout: says(problem) });
    expect(await marquise(['tsm', 'rescue', dirname(path), '--out', newPath()])).toMatchObject({
      status: 2,
      stderr: says('marquise compact'),
    });

    expect(await marquise(['compact', '--data', data])).toMatchObject({ status: 0 });
    expect(await marquise(['verify', '--data', data])).toMatchObject({ status: 1, stdout: says(problem) });
    rmSync(join(data, 'quarantine'), { recursive: true });
    expect(await marquise(['verify', '--data', data])).toMatchObject({ status: 0 });
    expect(await contentsOf(data)).toEqual({ a: seconds(1024, 1500) });
  });

  test('in the series log fails a backup, which still has all else', async () => {
    const data = tempFolder();
    const vault = await Vault.open(data);
    onTestFinished(() => vault.close());
    for (const host of ['lost', 'b']) await vault.writeBatch(batch(host, 0, 5));
    const [path] = filesOf(join(data, 'series'), '.wal');
    flipByte(path, readFileSync(path).indexOf('lost'));
    const backup = newPath();
    expect(await marquise(['backup', '--data', data, backup])).toMatchObject({ status: 1, stdout: says(path) });
    expect(await contentsOf(backup)).toEqual({ b: seconds(0, 5) });
  });
});

test.for([['delete', '--all'], ['compact'], ['verify'], ['backup', 'other'], ['restore', 'other']])(
  '%s fails on a mistyped path, and makes no folder',
  async (args) => {
    const cwd = tempFolder();
    expect(await marquise([...args, '--data', 'typo'], { cwd })).toMatchObject({
      status: 1,
      stderr: says('does not exist'),
    });
    expect(['typo', 'other'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
  },
);
