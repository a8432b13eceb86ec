import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { Vault } from '../src/index.js';
import { collect, World } from './support.js';

const entry = (help) => ({ type: 'counter', help, unit: '' });
const ENTRIES = new Map([['sold_total', entry('Sold.')]]);

function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'marquise-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function recorded() {
  const folder = tempFolder();
  const vault = await Vault.open(folder);
  await vault.recordMetadata('SHOP', ENTRIES);
  await vault.close();
  return { folder, path: join(folder, 'metadata/53484f50') };
}

test('metadata survives a power cut, apart for each origin', async () => {
  const world = new World();
  await (await world.open()).recordMetadata('SHOP', ENTRIES);
  world.powerCut();
  const vault = await world.openReadOnly();
  expect([await vault.metadata('SHOP'), await vault.metadata('shop')]).toEqual([ENTRIES, new Map()]);
  await expect(vault.recordMetadata('SHOP', ENTRIES)).rejects.toMatchObject({ code: 'READ_ONLY' });
});

test('past its bound, the entries that changed longest ago go', async () => {
  const vault = await new World().open();
  const many = Array.from({ length: 1100 }, (_, index) => [`m${index}`, entry('x'.repeat(5000))]);
  await vault.recordMetadata('SHOP', new Map(many));
  const kept = await vault.metadata('SHOP');
  expect([kept.has('m0'), kept.size > 1000, kept.get('m1099').help.length]).toEqual([false, true, 4096]);
});

test('damage is found by verify, left behind by a backup, and mended by the next sender', async () => {
  const { folder, path } = await recorded();
  writeFileSync(path, readFileSync(path).fill(0, 8, 12));
  const vault = await Vault.open(folder);
  expect(await collect(vault.store.verify())).toMatchObject([{ path }]);
  const target = tempFolder();
  expect(await vault.store.copyTo(target)).toMatchObject([{ path }]);
  const copy = await Vault.open(target, { readOnly: true });
  expect([await copy.metadata('SHOP'), await collect(copy.store.verify())]).toEqual([ENTRIES, []]);
  await vault.recordMetadata('SHOP', ENTRIES);
  expect(await collect(vault.store.verify())).toEqual([]);
  await Promise.all([vault.close(), copy.close()]);
});

test('a newer format is refused untouched', async () => {
  const { folder, path } = await recorded();
  const copy = Buffer.from([0, 0, 0, 0, 2, 7]);
  copy.writeUInt32LE(crc32(copy.subarray(4)));
  writeFileSync(path, Buffer.concat([copy, copy]));
  await expect(Vault.open(folder)).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
  expect(readFileSync(path)).toEqual(Buffer.concat([copy, copy]));
});
