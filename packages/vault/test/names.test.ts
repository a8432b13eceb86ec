import { crc32 } from 'node:zlib';
import { Batch, originFor } from '@marquise/types';
import { expect, test } from 'vitest';
import { copyOrigin } from '../src/copy-origin.js';
import { FileTransport } from '../src/file/file-transport.js';
import { Handover } from '../src/file/inbox.js';
import { collect, FOLDER, hostsOf, NOW, World } from './support.js';

const NAME = 'home_assistant';
const HOME = originFor(NAME);
const NAMED = new Map([[HOME, NAME]]);
const PATH = `${FOLDER}/names`;
const batch = Batch.of(HOME, [{ tags: { host: 'a' }, time: NOW, kind: 'int', value: 7n }]);

async function named() {
  const world = new World();
  const vault = await world.open();
  await vault.createOrigin(NAME);
  await vault.writeBatch(batch);
  return { world, vault };
}

test('a name and its origin survive a power cut, and are seen only where that origin is served', async () => {
  const world = new World();
  expect(await (await world.open()).createOrigin(NAME)).toBe('MuadXCGy');
  world.powerCut();
  const vault = await world.openReadOnly();
  expect([await vault.origins(), await vault.originNames()]).toEqual([[HOME], NAMED]);
  await expect(vault.createOrigin('my_shop')).rejects.toMatchObject({ code: 'READ_ONLY' });
  expect(await (await world.open({ origins: ['SHOP'] })).originNames()).toEqual(new Map());
});

test.each(['SHOP', 'two\nlines', '\u001b[2J', 'x'.repeat(256)])('%j makes an origin with no name', async (name) => {
  const world = new World();
  const vault = await world.open();
  await vault.createOrigin(name);
  expect([await vault.origins(), await vault.originNames()]).toEqual([[originFor(name)], new Map()]);
  expect(world.paths('names')).toEqual([]);
});

test('an origin over the limit leaves no name', async () => {
  const vault = await new World().open({ limits: { origins: 1 } });
  await vault.createOrigin(NAME);
  await expect(vault.createOrigin('my_shop')).rejects.toMatchObject({ limit: 'origins' });
  expect(await vault.originNames()).toEqual(NAMED);
});

test('damage to any byte of the names is reported, costs no series, and is mended by the next writer', async () => {
  for (let at = 0; at < 5 + NAME.length + 1; at++) {
    const { world, vault: first } = await named();
    await first.close();
    world.flipByte(PATH, at);
    const vault = await world.open();
    expect(world.messages).toEqual([expect.stringContaining(`${PATH} is damaged`)]);
    expect(await collect(vault.store.verify())).toMatchObject([{ path: PATH }]);
    expect([await vault.originNames(), await hostsOf(vault, {}, HOME)]).toEqual([new Map(), ['a']]);
    await vault.createOrigin(NAME);
    expect([await vault.originNames(), await collect(vault.store.verify())]).toEqual([NAMED, []]);
  }
});

test('names in a newer format are refused untouched', async () => {
  const { world, vault } = await named();
  await vault.close();
  const bytes = world.bytesOf(PATH);
  bytes[0] = 2;
  bytes.writeUInt32LE(crc32(Buffer.concat([bytes.subarray(0, 1), bytes.subarray(5)])), 1);
  world.replace(PATH, bytes);
  const before = world.contents();
  await expect(world.open()).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
  expect(world.contents()).toEqual(before);
});

test('a backup and a copy of the origin have the name', async () => {
  const { world, vault } = await named();
  await vault.store.copyTo('/backup');
  expect(await (await world.openReadOnly('/backup')).originNames()).toEqual(NAMED);
  const target = await new World().open();
  await copyOrigin(vault.store, target.store, HOME, () => {});
  expect(await target.originNames()).toEqual(NAMED);
});

test('the file: transport records the name in a folder that it owns', async () => {
  const world = new World();
  const transport = new FileTransport(FOLDER, { disk: world.disk, clock: world.clock });
  transport.nameOrigin(NAME);
  await transport.send(batch);
  await transport.close();
  expect(await (await world.open()).originNames()).toEqual(NAMED);
});

test.each([
  [NAME, NAMED],
  ['of_another_origin', new Map()],
])('a batch in the inbox is stored, with its name if that is its own: %s', async (name, expected) => {
  const world = new World();
  await (await world.open()).close();
  const handover = new Handover(world.device.mount(), FOLDER, batch, name);
  const vault = await world.open();
  expect([handover.isStored(), await vault.origins(), await vault.originNames()]).toEqual([true, [HOME], expected]);
  handover.withdraw();
  expect(world.paths('', `${FOLDER}/inbox`)).toEqual([]);
});
