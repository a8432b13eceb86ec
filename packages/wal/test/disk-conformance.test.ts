import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type Disk, ensureDirectory, nodeDisk, readFile, writeFileAtomically } from '../src/index.js';
import { SimulatedDisk } from '../src/testing/index.js';
import { putFile, temporaryDirectory, textOf } from './support.js';

const DISKS: Record<string, () => Disk> = {
  'the real disk': () => nodeDisk,
  'the simulated disk': () => new SimulatedDisk({ seed: 1 }).mount(),
};

const failure = (code: string): unknown => expect.objectContaining({ code });

describe.each(Object.keys(DISKS))('%s', (name) => {
  function setUp(): { disk: Disk; at: (...names: string[]) => string } {
    const disk = DISKS[name]();
    const root = temporaryDirectory();
    disk.makeDirectory(root);
    return { disk, at: (...names) => join(root, ...names) };
  }

  test('reads what was written, with zeros in gaps, and stops at the end', async () => {
    const { disk, at } = setUp();
    const file = disk.open(at('a'), 'create');
    file.writeSync(Buffer.from('abc'), 0);
    await file.write(Buffer.from('xy'), 5);
    file.writeSync(Buffer.from('B'), 1);
    await file.sync();
    const into = Buffer.alloc(10, '.');
    expect([file.size(), await file.read(into, 1), into.toString()]).toEqual([7, 6, 'Bc\0\0xy....']);
    expect(file.readSync(into, 99)).toBe(0);
    file.truncate(2);
    file.truncate(4);
    file.close();
    expect(textOf(disk, at('a'))).toBe('aB\0\0');
  });

  test('open keeps to its mode', () => {
    const { disk, at } = setUp();
    expect(() => disk.open(at('a'), 'read')).toThrow(failure('ENOENT'));
    expect(() => disk.open(at('a'), 'update')).toThrow(failure('ENOENT'));
    expect(() => disk.open(at('absent', 'a'), 'create')).toThrow(failure('ENOENT'));
    putFile(disk, at('a'), Buffer.from('kept'));
    expect(() => disk.open(at('a'), 'create')).toThrow(failure('EEXIST'));
    const file = disk.open(at('a'), 'read');
    expect(() => file.writeSync(Buffer.from('x'), 0)).toThrow();
    file.close();
    expect(textOf(disk, at('a'))).toBe('kept');
  });

  test('close lets calls finish, refuses later ones, and can be repeated', async () => {
    const { disk, at } = setUp();
    const file = disk.open(at('a'), 'create');
    const calls = [file.write(Buffer.from('late'), 0), file.sync()];
    file.close();
    file.close();
    await Promise.all(calls);
    expect(textOf(disk, at('a'))).toBe('late');
    expect(() => file.size()).toThrow(failure('EBADF'));
    await expect(file.sync()).rejects.toEqual(failure('EBADF'));
  });

  test('directories are made with their parents, listed in order and removed whole', async () => {
    const { disk, at } = setUp();
    await ensureDirectory(disk, at('d', 'e'));
    disk.makeDirectory(at('d', 'e'));
    putFile(disk, at('d', 'b'), Buffer.from('123'));
    expect(disk.list(at('d'))).toEqual(['b', 'e']);
    expect(disk.stat(at('d', 'b'))).toMatchObject({ isDirectory: false, sizeBytes: 3 });
    expect(disk.stat(at('d', 'e'))?.isDirectory).toBe(true);
    expect(disk.stat(at('d', 'b', 'below'))).toBeUndefined();
    expect(() => disk.makeDirectory(at('d', 'b'))).toThrow(failure('EEXIST'));
    expect(() => disk.list(at('d', 'b'))).toThrow(failure('ENOTDIR'));
    await disk.remove(at('d'));
    await disk.remove(at('d'));
    expect(() => disk.list(at('d'))).toThrow(failure('ENOENT'));
    expect(readFile(disk, at('d', 'b'))).toBeUndefined();
  });

  test('a file outlives its names: rename replaces, link shares, and an open file stays readable', () => {
    const { disk, at } = setUp();
    putFile(disk, at('a'), Buffer.from('new'));
    putFile(disk, at('b'), Buffer.from('old'));
    disk.rename(at('a'), at('b'));
    disk.link(at('b'), at('c'));
    expect(() => disk.link(at('b'), at('c'))).toThrow(failure('EEXIST'));
    expect(() => disk.rename(at('a'), at('d'))).toThrow(failure('ENOENT'));
    disk.removeSync(at('b'));
    expect([disk.list(at()), textOf(disk, at('c'))]).toEqual([['c'], 'new']);
    const file = disk.open(at('c'), 'read');
    disk.removeSync(at('c'));
    expect(file.readSync(Buffer.alloc(9), 0)).toBe(3);
    file.close();
  });

  test('a file that takes the name of an open one has another inode', () => {
    const { disk, at } = setUp();
    const file = disk.open(at('a'), 'create');
    const inode = disk.stat(at('a'))?.inode;
    disk.removeSync(at('a'));
    putFile(disk, at('a'), Buffer.from('b'));
    expect(disk.stat(at('a'))?.inode).not.toBe(inode);
    file.close();
  });

  test.for(['cut', 'removed'])(
    'a store into a mapping is in the file, and is harmless once that is %s',
    (how, { skip }) => {
      const { disk, at } = setUp();
      putFile(disk, at('a'), Buffer.from('abc'));
      const file = disk.open(at('a'), 'update');
      const mapping = file.map?.();
      skip(!mapping && process.platform !== 'linux');
      mapping.bytes[1] = 66;
      expect([textOf(disk, at('a')), mapping.isIntact()]).toEqual(['aBc', true]);
      if (how === 'cut') file.truncate(0);
      else disk.removeSync(at('a'));
      mapping.bytes[2] = 67;
      expect([[...mapping.bytes], mapping.isIntact()]).toEqual([how === 'cut' ? [0, 0, 67] : [97, 66, 67], false]);
      mapping.unmap();
      mapping.unmap();
      file.close();
    },
  );

  test('a lock has one holder, and a second release does not free the next', () => {
    const { disk, at } = setUp();
    const first = disk.tryLock(at('lock'));
    expect(first).toBeDefined();
    expect(disk.tryLock(at('lock'))).toBeUndefined();
    first?.release();
    const second = disk.tryLock(at('lock'));
    first?.release();
    expect([second === undefined, disk.tryLock(at('lock'))]).toEqual([false, undefined]);
    second?.release();
  });

  test('atomic writes that overlap leave one of them whole, and no temporary file', async () => {
    const { disk, at } = setUp();
    const texts = ['a'.repeat(5000), 'bb', 'c'.repeat(70)];
    await Promise.all(texts.map((text) => writeFileAtomically(disk, at('file'), Buffer.from(text))));
    expect(texts).toContain(textOf(disk, at('file')));
    expect(disk.list(at())).toEqual(['file']);
  });
});
