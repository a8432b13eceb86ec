import { expect, test } from 'vitest';
import { ensureDirectory, writeFileAtomically } from '../src/index.js';
import { SimulatedClock, SimulatedDisk, seededRandom } from '../src/testing/index.js';
import { putFile, range, textOf } from './support.js';

async function diskWithSyncedFile(seed: number): Promise<SimulatedDisk> {
  const disk = new SimulatedDisk({ seed });
  await writeFileAtomically(disk.mount(), '/file', Buffer.from('synced'));
  return disk;
}

test('a power cut keeps synced bytes, and keeps, forgets, tears or garbles the rest', async () => {
  const fates = new Set<string>();
  for (const seed of range(100)) {
    const disk = await diskWithSyncedFile(seed);
    const file = disk.mount().open('/file', 'update');
    const syncing = file.sync();
    file.writeSync(Buffer.from('too late'), 6);
    await syncing;
    disk.powerCut();
    const text = textOf(disk.mount(), '/file') as string;
    expect(text.slice(0, 6)).toBe('synced');
    const rest = text.slice(6);
    fates.add({ '': 'forgotten', 'too late': 'kept' }[rest] ?? ('too late'.startsWith(rest) ? 'torn' : 'garbled'));
  }
  expect([...fates].sort()).toEqual(['forgotten', 'garbled', 'kept', 'torn']);
});

test('unsynced names change independently in a power cut, but a rename is all or nothing', async () => {
  const outcomes = new Set<string>();
  for (const seed of range(100)) {
    const disk = await diskWithSyncedFile(seed);
    const mount = disk.mount();
    mount.rename('/file', '/moved');
    putFile(mount, '/new', Buffer.from('x'));
    disk.powerCut();
    outcomes.add(disk.mount().list('/').join());
  }
  expect([...outcomes].sort()).toEqual(['file', 'file,new', 'moved', 'moved,new']);
});

test('a killed mount does nothing more, frees its locks and leaves its bytes', async () => {
  const disk = await diskWithSyncedFile(1);
  const mount = disk.mount();
  const file = mount.open('/file', 'update');
  mount.tryLock('/lock');
  file.writeSync(Buffer.from('S'), 0);
  const pending = Promise.allSettled([file.write(Buffer.from('never'), 0), mount.remove('/file')]);
  expect(disk.mount().tryLock('/lock')).toBeUndefined();
  mount.kill();
  expect(await pending).toMatchObject([{ reason: { code: 'EKILLED' } }, { reason: { code: 'EKILLED' } }]);
  expect(() => mount.list('/')).toThrow('EKILLED');
  expect(textOf(disk.mount(), '/file')).toBe('Synced');
  expect(disk.mount().tryLock('/lock')).toBeDefined();
});

test('bytes whose sync failed can be read, but no later sync saves them', async () => {
  const disk = await diskWithSyncedFile(1);
  const file = disk.mount().open('/file', 'update');
  file.writeSync(Buffer.from('lost'), 6);
  disk.failCall(1, { operation: 'sync' });
  await expect(file.sync()).rejects.toMatchObject({ code: 'EIO' });
  file.writeSync(Buffer.from('!'), 10);
  await file.sync();
  expect(textOf(disk.mount(), '/file')).toBe('syncedlost!');
  disk.powerCut();
  expect(textOf(disk.mount(), '/file')).toBe('synced\0\0\0\0!');
});

test('the nth call fails once, and a full disk stores what fits', () => {
  const disk = new SimulatedDisk({ seed: 1, capacityBytes: 4 });
  const mount = disk.mount();
  disk.failCall(2, { code: 'EMFILE' });
  mount.list('/');
  expect(() => mount.list('/')).toThrow('EMFILE');
  expect(() => putFile(mount, '/a', Buffer.from('123456'))).toThrow('ENOSPC');
  expect(textOf(mount, '/a')).toBe('1234');
  putFile(mount, '/a', Buffer.from('abc'));
  expect(disk.usedBytes).toBe(3);
});

test('the seed alone decides the order in which calls complete', async () => {
  async function order(seed: number): Promise<number[]> {
    const mount = new SimulatedDisk({ seed }).mount();
    const done: number[] = [];
    await Promise.all(range(10).map((index) => mount.syncDirectory('/').then(() => done.push(index))));
    return done;
  }
  expect(await order(1)).toEqual(await order(1));
  expect(await order(1)).not.toEqual(await order(2));
  const numbers = range(1000).map(seededRandom(0));
  expect(new Set(numbers.map((number) => Math.floor(number * 10)))).toEqual(new Set(range(10)));
});

test('an atomic write that is cut at any call leaves the old bytes or the new', async () => {
  for (const seed of range(200)) {
    const disk = await diskWithSyncedFile(seed);
    const cutAt = disk.calls + 1 + (seed % 7);
    disk.onCall = () => disk.calls === cutAt && disk.powerCut();
    const allowed = await writeFileAtomically(disk.mount(), '/file', Buffer.from('replaced')).then(
      () => ['replaced'],
      () => ['synced', 'replaced'],
    );
    disk.onCall = undefined;
    disk.powerCut();
    expect(allowed, `seed ${seed}`).toContain(textOf(disk.mount(), '/file'));
  }
});

test('the temporary file of a crashed write is removed once it is old', async () => {
  const clock = new SimulatedClock();
  const mount = new SimulatedDisk({ seed: 1, clock }).mount();
  putFile(mount, '/file.0.tmp', Buffer.from('half'));
  await writeFileAtomically(mount, '/file', Buffer.from('a'));
  expect(mount.list('/')).toEqual(['file', 'file.0.tmp']);
  clock.step(3_600_000);
  await writeFileAtomically(mount, '/file', Buffer.from('b'));
  expect(mount.list('/')).toEqual(['file']);
});

test('ensureDirectory makes durable what a killed process made', async () => {
  for (const seed of range(20)) {
    const disk = new SimulatedDisk({ seed });
    const first = disk.mount();
    first.makeDirectory('/a/b/c');
    first.kill();
    await ensureDirectory(disk.mount(), '/a/b/c');
    disk.powerCut();
    expect(disk.mount().list('/a/b')).toEqual(['c']);
  }
});

test('timers fire in order with promises settled between them, and a step moves only the wall clock', async () => {
  const clock = new SimulatedClock({ nowMs: 1000 });
  const events: string[] = [];
  const note = (name: string) => (): void => void events.push(`${name} ${clock.monotonic()}`);
  clock.after(20, note('third'));
  clock.after(20, note('fourth'));
  clock.after(15, note('cancelled'))();
  clock.after(
    10,
    () =>
      void Promise.resolve()
        .then(note('first'))
        .then(() => clock.after(5, note('second'))),
  );
  clock.after(31, note('not yet'));
  clock.step(-500);
  await clock.advance(30);
  expect(events).toEqual(['first 10', 'second 15', 'third 20', 'fourth 20']);
  expect([clock.now(), clock.monotonic(), clock.pendingTimers]).toEqual([530, 30, 1]);
});
