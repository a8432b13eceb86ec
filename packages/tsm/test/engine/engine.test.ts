import { concat, deduplicate, fromPoints, reverse, sizeOf } from '@marquise/columns';
import type { Column } from '@marquise/types';
import { seededRandom } from '@marquise/wal/testing';
import { describe, expect, test } from 'vitest';
import { type Engine, rowKey, TypeConflictError } from '../../src/index.js';
import { collect, FOLDER, floats, ramp, valuesOf, World, writeFiles } from './support.js';

const times = BigInt64Array.of(-(2n ** 63n), 0n, 2n ** 63n - 1n);
const EVERY_TYPE: Record<string, Column> = {
  float: { type: 'float', times, values: Float64Array.of(-0, 1.5, Number.POSITIVE_INFINITY) },
  integer: { type: 'integer', times, values: times },
  unsigned: { type: 'unsigned', times, values: BigUint64Array.of(0n, 1n, 2n ** 64n - 1n) },
  word: { type: 'word', times, values: BigUint64Array.of(0x7ff8_0000_0000_0001n, 0n, 2n ** 64n - 1n) },
  boolean: { type: 'boolean', times, values: Uint8Array.of(1, 0, 1) },
  'string, 温度 😀': { type: 'string', times, values: [new Uint8Array(0), Uint8Array.of(0xff, 0), Uint8Array.of(10)] },
};

const integer = (value: bigint): Column => fromPoints('integer', [{ time: 9n, value }]);

describe('points', () => {
  test('of every type come back exactly from the cache, the log and the files', async () => {
    const world = new World();
    const expectAll = async (engine: Engine): Promise<void> => {
      for (const [key, column] of Object.entries(EVERY_TYPE)) {
        const found = (await engine.readAll(key)) as Column;
        const values = found.type === 'string' ? found.values.map((value) => Uint8Array.from(value)) : found.values;
        expect({ ...found, values }).toEqual(column);
      }
    };
    const first = await world.open();
    await first.write(EVERY_TYPE);
    await expectAll(first);
    world.powerCut();
    const second = await world.open();
    await expectAll(second);
    await second.close();
    expect(world.names('.wal')).toEqual([]);
    await expectAll(await world.open());
  });

  test.for([
    ['last', { 1: 1, 2: 20, 3: 300, 4: 401 }],
    ['first', { 1: 1, 2: 2, 3: 3, 4: 400 }],
  ] as const)('at one time keep the %s across files, cache and compaction', async ([keep, expected]) => {
    const engine = await new World().open({ keep });
    await writeFiles(engine, 'k', [floats({ 1: 1, 2: 2, 3: 3 }), floats({ 2: 20, 3: 30 })]);
    await engine.write([
      ['k', floats({ 3: 300, 4: 400 })],
      ['k', floats({ 4: 401 })],
    ]);
    expect(await valuesOf(engine, 'k')).toEqual(expected);
    await engine.compact();
    expect(await valuesOf(engine, 'k')).toEqual(expected);
  });

  test.for(['last', 'first'] as const)('written after a delete are visible, keeping the %s', async (keep) => {
    const world = new World();
    const engine = await world.open({ keep });
    await writeFiles(engine, 'k', [floats({ 1: 1, 2: 2, 3: 3 })]);
    const rewrite = floats({ 2: 22 });
    await Promise.all([
      engine.write({ k: floats({ 4: 4 }) }),
      engine.delete(['k'], { from: 2n }),
      engine.write({ k: rewrite }),
    ]);
    expect(await valuesOf(engine, 'k')).toEqual({ 1: 1, 2: 22 });
    world.powerCut();
    expect(await valuesOf(await world.open({ keep }), 'k')).toEqual({ 1: 1, 2: 22 });
  });

  test('in rows belong to the same keys as points in columns, in whatever order the ids come', async () => {
    const world = new World();
    const engine = await world.open();
    const ids = Array.from({ length: 3000 }, (_, i) => BigInt.asUintN(64, BigInt(i) * 0x9e3779b97f4a7c15n));
    const orders = [ids, ids, ids.toReversed(), ids.slice(1000)];
    const writes = orders.map((order, round) =>
      engine.writeRows({
        prefix: 'é/',
        type: 'unsigned',
        ids: BigUint64Array.from(order),
        times: new BigInt64Array(order.length).fill(BigInt(round)),
        values: BigUint64Array.from(order),
      }),
    );
    await Promise.all(writes);
    await engine.write({ 'é/0000000000000000': fromPoints('unsigned', [{ time: 3n, value: 7n }]) });
    world.powerCut();
    const reopened = await world.open();
    expect(await valuesOf(reopened, rowKey('é/', 0n))).toEqual({ 0: 0n, 1: 0n, 2: 0n, 3: 7n });
    await reopened.snapshot();
    for (const id of ids.slice(1000)) {
      expect((await reopened.readAll(rowKey('é/', id)))?.values).toEqual(BigUint64Array.of(id, id, id, id));
    }
  });
});

describe('a cursor', () => {
  test('seeks and runs both ways over overlapping files and the cache, in bounded pieces', async () => {
    const engine = await new World().open();
    await writeFiles(engine, 'k', [ramp(0, 30_000), ramp(20_500, 45_000), ramp(10, 20)]);
    await engine.write({ k: ramp(44_000, 60_000) });
    const range = { from: 1500n, to: 58_999n };
    const up = await collect(engine.read('k', range));
    const down = await collect(engine.read('k', { ...range, descending: true }));
    expect(Math.max(...[...up, ...down].map(sizeOf))).toBeLessThan(200_000);
    expect(concat(up).values.join()).toBe(ramp(1500, 59_000).values.join());
    expect(concat(down).times.join()).toBe(reverse(ramp(1500, 59_000)).times.join());
    expect(await collect(engine.read('k', { from: 5n, to: 4n }))).toEqual([]);
    expect(await engine.readAll('absent')).toBeUndefined();
  });

  test('over large strings gives pieces that are bounded in bytes', async () => {
    const engine = await new World().open();
    const values = Array.from({ length: 60 }, (_, i) => new Uint8Array(100_000).fill(i));
    await engine.write({ k: { type: 'string', times: ramp(0, 60).times, values } });
    for (const step of [async () => {}, () => engine.compact()]) {
      await step();
      const pieces = await collect(engine.read('k'));
      expect(Math.max(...pieces.map(sizeOf))).toBeLessThan(500_000);
      expect(pieces.flatMap((piece) => (piece.values as Uint8Array[]).map((value) => value[0]))).toEqual([
        ...values.keys(),
      ]);
    }
  });

  test('that is left waiting holds no file, and goes on after a compaction and a delete', async () => {
    const world = new World();
    const engine = await world.open();
    await writeFiles(engine, 'k', [ramp(0, 20_000), ramp(20_000, 40_000)]);
    const cursor = engine.read('k');
    const first = (await cursor.next()).value as Column;
    await engine.delete(['k'], { from: 30_000n });
    await engine.compact();
    expect(world.disk.openFiles).toBe(1);
    expect(concat([first, ...(await collect(cursor))]).times.join()).toBe(ramp(0, 30_000).times.join());
  });

  test('fails once its engine is closed, rather than end early', async () => {
    const engine = await new World().open();
    await engine.write({ k: ramp(0, 20_000) });
    const cursor = engine.read('k');
    await cursor.next();
    await engine.close();
    await expect(cursor.next()).rejects.toMatchObject({ code: 'CLOSED' });
    await expect(engine.write({ k: ramp(0, 1) })).rejects.toMatchObject({ code: 'CLOSED' });
    await expect(engine.close()).resolves.toBeUndefined();
  });
});

describe('a type conflict', () => {
  test.for(['cache', 'file'])('with the %s names key and types, and the rest is stored', async (place) => {
    const world = new World();
    const first = await world.open();
    await first.write({ a: floats({ 1: 1 }), [rowKey('r', 1n)]: floats({ 1: 1 }) });
    if (place === 'file') await first.close();
    const engine = place === 'file' ? await world.open() : first;

    const error = await engine.write({ a: integer(1n), b: integer(2n) }).catch((error) => error);
    expect(error).toBeInstanceOf(TypeConflictError);
    expect(error.message).toMatch(/^a holds float values, so its integer points were refused/);
    const pair = BigInt64Array.of(5n, 6n);
    await expect(
      engine.writeRows({ prefix: 'r', type: 'integer', ids: BigUint64Array.of(1n, 2n), times: pair, values: pair }),
    ).rejects.toMatchObject({ conflicts: [{ key: rowKey('r', 1n), expected: 'float', actual: 'integer' }] });

    world.powerCut();
    const reopened = await world.open();
    const found = await Promise.all(['a', 'b', rowKey('r', 1n), rowKey('r', 2n)].map((key) => valuesOf(reopened, key)));
    expect(found).toEqual([{ 1: 1 }, { 9: 2n }, { 1: 1 }, { 6: 6n }]);
  });

  test('ends when the key is deleted, and does not start with a write that failed', async () => {
    const world = new World();
    const engine = await world.open();
    await writeFiles(engine, 'a', [floats({ 1: 1 })]);
    await engine.delete(['a']);
    world.device.failCall(1, { operation: 'sync' });
    await expect(engine.write({ b: floats({ 1: 1 }) })).rejects.toMatchObject({ code: 'EIO' });
    await engine.write({ a: integer(1n), b: integer(2n) });
    await engine.compact();
    expect([await valuesOf(engine, 'a'), await valuesOf(engine, 'b')]).toEqual([{ 9: 1n }, { 9: 2n }]);
  });
});

describe('a folder', () => {
  test('has one writer, and any number of readers that change nothing', async () => {
    const world = new World();
    const writer = await world.open();
    await writeFiles(writer, 'k', [floats({ 1: 1 }), floats({ 2: 2 })]);
    await writer.write({ k: floats({ 3: 3 }) });
    await expect(world.open()).rejects.toMatchObject({ code: 'LOCKED' });

    const operations = new Set<string>();
    world.device.onCall = ({ operation }) => operations.add(operation);
    const reader = await world.open({ readOnly: true });
    expect([...operations].sort()).toEqual(['list', 'open', 'read', 'size', 'stat']);
    await writer.delete(['k']);
    await writer.compact();
    expect(await valuesOf(reader, 'k')).toEqual({ 1: 1, 2: 2, 3: 3 });
    await expect(reader.delete(['k'])).rejects.toMatchObject({ code: 'READ_ONLY' });
    await Promise.all([reader.close(), writer.close()]);
    expect([world.disk.openFiles, world.clock.pendingTimers]).toEqual([0, 0]);
    await expect(world.open({ readOnly: true }, '/absent')).rejects.toMatchObject({ code: 'NO_SUCH_FOLDER' });
  });

  test('is listed again by a reader that finds it changed meanwhile', async () => {
    const world = new World();
    const writer = await world.open();
    await writer.write({ k: floats({ 1: 1 }) });
    const stale = world.disk.list(FOLDER);
    await writer.snapshot();
    for (const listing of [stale, []]) {
      const listings = [listing];
      const disk = { ...world.disk, list: (path: string) => listings.pop() ?? world.disk.list(path) };
      expect(await valuesOf(await world.open({ disk, readOnly: true }), 'k')).toEqual({ 1: 1 });
    }
  });

  test('with a damaged index is refused untouched, and a damaged block fails its read', async () => {
    const world = new World();
    const engine = await world.open();
    await engine.write({ a: floats({ 1: 1 }), b: floats({ 1: 2 }) });
    await engine.close();
    const path = `${FOLDER}/${world.names('.tsm')[0]}`;
    world.flipByte(path, 0);
    await expect(world.open()).rejects.toMatchObject({ code: 'DAMAGED_FILE', path });
    world.flipByte(path, 0);
    world.flipByte(path, 12);
    const reopened = await world.open();
    await expect(reopened.readAll('a')).rejects.toMatchObject({ code: 'DAMAGED_FILE', path, key: 'a' });
    expect(await valuesOf(reopened, 'b')).toEqual({ 1: 2 });
  });

  test('with damage in the middle of its log loses only that write, and says so', async () => {
    const world = new World();
    const engine = await world.open();
    for (const time of [1, 2, 3]) await engine.write({ k: floats({ [time]: time }) });
    const middle = Math.floor(engine.statistics().walBytes / 2);
    world.powerCut();
    world.flipByte(`${FOLDER}/_00001.wal`, middle);
    expect(await valuesOf(await world.open(), 'k')).toEqual({ 1: 1, 3: 3 });
    expect(world.errors).toEqual([expect.stringContaining('_00001.wal is damaged at byte')]);
  });
});

describe('the cache', () => {
  test.for(['last', 'first'] as const)('sorts a long key in slices for its file, keeping the %s', async (keep) => {
    const random = seededRandom(1);
    const { values } = ramp(0, 40_000);
    // The first half is in order and the second is not, so halves are both joined and merged.
    const times = BigInt64Array.from(values, (i) => BigInt(i < 20_000 ? i : Math.floor(random() * 30_000)));
    const column = { type: 'float', times, values } as Column;
    const engine = await new World().open({ keep });
    await engine.write({ k: column });
    await engine.snapshot();
    const [actual, expected] = [(await engine.readAll('k')) as Column, deduplicate(column, keep)];
    expect([actual.times.join(), actual.values.join()]).toEqual([expected.times.join(), expected.values.join()]);
  });

  test('makes writers wait at its limit, and loses nothing', async () => {
    const engine = await new World().open({ snapshotBytes: 10_000, maxCacheBytes: 20_000 });
    let peakBytes = 0;
    for (let start = 0; start < 40_000; start += 200) {
      await engine.write({ k: ramp(start, start + 200) });
      peakBytes = Math.max(peakBytes, engine.cacheBytes);
    }
    expect(peakBytes).toBeLessThan(26_000);
    expect((await engine.readAll('k'))?.values.join()).toBe(ramp(0, 40_000).values.join());
  });

  test('goes to a file by itself when writes stop, after which the engine is idle', async () => {
    const world = new World();
    const engine = await world.open({ snapshotColdMs: 1000 });
    await engine.write({ k: ramp(0, 10) });
    await world.clock.advance(900);
    await engine.write({ k: ramp(10, 20) });
    await world.clock.advance(900);
    expect(engine.statistics()).toMatchObject({ fileCount: 0, isIdle: false, lastModifiedMs: world.clock.now() - 900 });
    await world.clock.advance(200);
    const diskBytes = world.disk.stat(`${FOLDER}/${world.names('.tsm')[0]}`)?.sizeBytes;
    expect(engine.statistics()).toMatchObject({ fileCount: 1, walBytes: 0, cacheBytes: 0, isIdle: true, diskBytes });
  });

  test('on a full disk refuses writes, stays readable, and recovers by itself', async () => {
    const world = new World();
    const engine = await world.open();
    await engine.write({ k: floats({ 1: 1 }) });
    world.device.capacityBytes = world.device.usedBytes;
    await expect(engine.write({ k: floats({ 2: 2 }) })).rejects.toMatchObject({ code: 'ENOSPC' });
    await expect(engine.snapshot()).rejects.toMatchObject({ code: 'ENOSPC' });
    expect(await valuesOf(engine, 'k')).toEqual({ 1: 1 });
    expect(world.names('.tmp')).toEqual([]);

    world.device.capacityBytes = Number.POSITIVE_INFINITY;
    await engine.write({ k: floats({ 3: 3 }) });
    await world.clock.advance(1000);
    expect(engine.statistics()).toMatchObject({ fileCount: 1, writes: { completed: 2, failed: 1 } });
    world.powerCut();
    expect(await valuesOf(await world.open(), 'k')).toEqual({ 1: 1, 3: 3 });
  });
});

test('bad input gets a coded error and stores nothing', async () => {
  const world = new World();
  const engine = await world.open();
  const good = floats({ 1: 1 });
  const calls: [string, () => Promise<unknown>][] = [
    ['BAD_OPTION', () => world.open({ snapshotBytes: 0 })],
    ['BAD_OPTION', () => world.open({ keep: 'both' as never })],
    ['BAD_KEY', () => engine.write({ good, '': good })],
    ['KEY_TOO_LONG', () => engine.write({ good, ['k'.repeat(70_000)]: good })],
    ['BAD_COLUMN', () => engine.write({ good, k: { ...good, values: new Float64Array(2) } as never })],
    ['BAD_COLUMN', () => engine.write({ good, k: { ...good, type: 'integer' } as never })],
    ['BAD_COLUMN', () => engine.write({ good, k: { ...good, type: 'string', values: [null] } as never })],
    ['BAD_ROWS', () => engine.writeRows({ ...good, prefix: '', ids: new BigUint64Array(2) } as never)],
    ['BAD_KEY', () => engine.delete('good' as never)],
    ['BAD_TIME', () => engine.delete(['good'], { from: 5 as never })],
    ['BAD_TIME', () => engine.readAll('good', { to: new Date() as never })],
  ];
  for (const [code, call] of calls) await expect(call()).rejects.toMatchObject({ code });
  expect(engine.statistics().diskBytes).toBe(0);
});

test('a bad column does not fix the type of its key for the write beside it', async () => {
  const engine = await new World().open();
  const good = floats({ 1: 1 });
  const outcomes = await Promise.allSettled([
    engine.write({ k: { ...good, type: 'integer' } as never }),
    engine.write({ k: good }),
  ]);
  expect(outcomes).toMatchObject([{ reason: { code: 'BAD_COLUMN' } }, { status: 'fulfilled' }]);
  expect(await valuesOf(engine, 'k')).toEqual({ 1: 1 });
});

test('a float NaN is refused at the call, since no snapshot could store it', async () => {
  const engine = await new World().open();
  const column = floats({ 1: 1, 2: Number.NaN });
  const calls: [string, () => Promise<void>][] = [
    ['k', () => engine.write({ good: floats({ 1: 1 }), k: column })],
    ['m#!~#v', () => engine.writePoints([{ measurement: 'm', fields: { good: 1, v: Number.NaN }, time: 1n }])],
    [rowKey('r', 8n), () => engine.writeRows({ ...column, prefix: 'r', ids: BigUint64Array.of(7n, 8n) } as never)],
  ];
  for (const [key, call] of calls) {
    await expect(call()).rejects.toMatchObject({ code: 'UNSUPPORTED_VALUE', message: expect.stringContaining(key) });
  }
  expect(engine.statistics().diskBytes).toBe(0);
  await engine.close();
});
