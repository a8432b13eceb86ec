import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { fromPoints } from '@marquise/columns';
import { codeOf } from '@marquise/types/internal';
import { SimulatedClock } from '@marquise/wal/testing';
import { type Header, pack } from 'tar-stream';
import { expect, test } from 'vitest';
import { decodeManifest, encodeManifest } from '../../src/format/manifest.js';
import { decodeMeta, encodeMeta, unwrapMeta, wrapMeta } from '../../src/format/meta.js';
import { writePortableBackup } from '../../src/format/portable-backup.js';
import { packShardTar, unpackShardTar } from '../../src/format/shard-tar.js';
import { TsmFile } from '../../src/format/tsm-file.js';
import { collect, FIXTURE, get, integers, memoryDisk, mutations, put } from './support.js';

const real = (suffix: string): Buffer => readFileSync(join(FIXTURE, 'backup', `20261221T114526Z.${suffix}`));
const REAL_TAR = gunzipSync(real('s2.tar.gz'));

async function tarOf(headers: (Partial<Header> & { name: string })[]): Promise<Uint8Array[]> {
  const tar = pack();
  for (const header of headers) tar.entry(header, header.type ? '' : 'x');
  tar.finalize();
  return collect(tar as AsyncIterable<Uint8Array>);
}

test('a shard tar carries files of any size, tombstones too, in the order of their names', async () => {
  const disk = memoryDisk();
  const files = { '2-1.tsm': randomBytes(700_000), '1-1.tsm': randomBytes(512), '1-1.tombstone': Buffer.alloc(0) };
  for (const [name, bytes] of Object.entries(files)) put(disk, `/from/${name}`, bytes);
  const tar = packShardTar(
    disk,
    'dé/rp/7',
    Object.keys(files).map((name) => `/from/${name}`),
  );
  expect(await unpackShardTar(disk, tar, '/s')).toEqual(
    Object.keys(files)
      .sort()
      .map((name) => ({ folder: 'dé/rp/7', name })),
  );
  for (const [name, bytes] of Object.entries(files)) expect(get(disk, `/s/${name}`).equals(bytes)).toBe(true);
});

test('packing fails if a file is missing, and ends if its reader leaves', async () => {
  const disk = memoryDisk();
  put(disk, '/s/1-1.tsm', Buffer.alloc(2_000_000));
  await expect(collect(packShardTar(disk, 'a', ['/s/1-1.tsm', '/s/2-1.tsm']))).rejects.toMatchObject({
    code: 'ENOENT',
  });
  const tar = packShardTar(disk, 'a', ['/s/1-1.tsm']);
  await tar.next();
  expect(await tar.return(undefined)).toEqual({ done: true, value: undefined });
});

test('no entry of a tar is written outside the folder, and links are not made', async () => {
  const disk = memoryDisk();
  const tar = await tarOf([
    { name: '../1-1.tsm' },
    { name: '..\\2-1.tsm' },
    { name: '/etc/profile' },
    { name: '../3-1.tsm', type: 'symlink', linkname: '/etc/profile' },
  ]);
  await unpackShardTar(disk, tar, '/s');
  expect([disk.list('/'), disk.list('/s')]).toEqual([['s'], ['1-1.tsm', '2-1.tsm']]);
});

test('shards in one tar are never mixed', async () => {
  const tar = await tarOf([{ name: 'a/b/1/1-1.tsm' }, { name: 'a/b/12/1-1.tsm' }]);
  await expect(unpackShardTar(memoryDisk(), tar, '/s')).rejects.toMatchObject({ code: 'SEVERAL_SHARDS' });
  expect(await unpackShardTar(memoryDisk(), tar, '/s', { folder: 'a/b/1' })).toEqual([
    { folder: 'a/b/1', name: '1-1.tsm' },
  ]);
});

test('a tar that is cut anywhere, even between entries, is damaged', async () => {
  for (let size = 0; size < REAL_TAR.length; size += 64) {
    const unpacking = unpackShardTar(memoryDisk(), [REAL_TAR.subarray(0, size)], '/s');
    await expect(unpacking, `cut at ${size}`).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
  }
});

test("influxd's metadata and manifest are written again byte for byte", async () => {
  const bytes = await unwrapMeta(real('meta'), 'meta');
  const meta = await decodeMeta(bytes, 'meta');
  expect(meta.databases[0].policies[0].groups[0]).toMatchObject({ start: -2381356800000000000n, shards: [{ id: 2n }] });
  expect(Buffer.from(await wrapMeta(await encodeMeta(meta)))).toEqual(real('meta'));
  expect(encodeManifest(decodeManifest(real('manifest'), 'manifest'))).toEqual(real('manifest'));
});

test('a manifest is read however an editor saved it, and cannot name a file elsewhere', () => {
  const text = real('manifest').toString();
  const expected = decodeManifest(real('manifest'), 'm');
  const saved = [text, `\ufeff${text.replaceAll('\n', '\r\n')}`].flatMap((form) => [
    Buffer.from(form),
    Buffer.from(form, 'utf16le'),
    Buffer.from(form, 'utf16le').swap16(),
  ]);
  for (const bytes of saved) expect(decodeManifest(bytes, 'm')).toEqual(expected);
  expect(() => decodeManifest(Buffer.from(text.replace('20261221T114526Z.s2', '../x')), 'm')).toThrow(
    /not a bare file name/,
  );
});

test.each<[string, Buffer, (bytes: Buffer) => unknown]>([
  ['tar', REAL_TAR, (bytes) => unpackShardTar(memoryDisk(), [bytes], '/s')],
  ['manifest', real('manifest'), (bytes) => decodeManifest(bytes, 'm')],
  ['meta file', real('meta'), async (bytes) => decodeMeta(await unwrapMeta(bytes, 'm'), 'm')],
])('a mutated %s is read or refused as damaged', async (_, whole, decode) => {
  for (const [damaged, replay] of mutations(whole, 200)) {
    const outcome = await Promise.resolve(damaged)
      .then(decode)
      .then(() => 'read', codeOf);
    expect(['read', 'DAMAGED_FILE'], replay).toContain(outcome);
  }
});

test('a portable backup has its deletes applied, and a second one in the same second replaces nothing', async () => {
  const disk = memoryDisk();
  const options = { disk, clock: new SimulatedClock() };
  await TsmFile.write('/s/1-1.tsm', [['a#!~#v', integers(1, 2500)]], { disk });
  await TsmFile.write('/s/2-1.tsm', [['b#!~#v', integers(1, 5)]], { disk });
  await (await TsmFile.open('/s/1-1.tsm', { disk })).delete(['a#!~#v'], { to: 1500n });
  await (await TsmFile.open('/s/2-1.tsm', { disk })).delete(['b#!~#v']);
  const path = await writePortableBackup('/b', [{ directory: '/s', database: 'shop' }], options);
  await writePortableBackup('/b', [{ directory: '/s', database: 'shop' }], options);
  expect(disk.list('/b')).toHaveLength(6);

  const [{ fileName, size }] = decodeManifest(get(disk, path), path).files;
  const tar = gunzipSync(get(disk, `/b/${fileName}`));
  expect(tar.length).toBe(size);
  disk.makeDirectory('/r');
  expect(await unpackShardTar(disk, [tar], '/r')).toEqual([{ folder: 'shop/autogen/1', name: '1-1.tsm' }]);
  expect(await (await TsmFile.open('/r/1-1.tsm', { disk })).read('a#!~#v')).toEqual(integers(1501, 2500));
});

test('a backup that influxd could not restore, or that would lack a log, is refused, and leaves nothing', async () => {
  const disk = memoryDisk();
  disk.makeDirectory('/w');
  await TsmFile.write('/s/1-1.tsm', [['a#!~#v', integers(1, 2)]], { disk });
  await TsmFile.write('/w/1-1.tsm', [['a#!~#v', fromPoints('word', [{ time: 1n, value: 1n }])]], { disk });
  const shards = ['/s', '/w'].map((directory) => ({ directory, database: 'shop' }));
  await expect(writePortableBackup('/b', shards, { disk })).rejects.toMatchObject({ code: 'NOT_PORTABLE' });
  await expect(writePortableBackup('/b', [{ directory: '/s', database: '..' }], { disk })).rejects.toMatchObject({
    code: 'BAD_NAME',
  });
  disk.open('/s/_00001.wal', 'create').close();
  await expect(writePortableBackup('/b', shards.slice(0, 1), { disk })).rejects.toThrow('has points in its log');
  expect(disk.list('/b')).toEqual([]);
});
