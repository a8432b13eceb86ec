import { readFile } from '@marquise/wal/log';
import { describe, expect, test } from 'vitest';
import { listSpools, readRejected } from '../src/index.js';
import { FarEnd, machine, putFile, range, SPOOL, segmentsIn, tellAll } from './support.js';

/** Segments and batches of about 2 KiB. */
const SMALL = { maxSpoolBytes: 32_768 };

async function drained({ start, far, finish }, options = {}) {
  far.mend();
  const run = start(options);
  await finish(run.client.flush());
  return { ...run, values: far.values };
}

describe('the states of a point', () => {
  test('after 10 ms it survives kill -9', async () => {
    const world = machine();
    const { client, disk } = world.start();
    client.tell(1);
    await world.clock.advance(10);
    disk.kill();
    expect((await drained(world)).values).toEqual([1]);
  });

  test('in a full batch it survives kill -9 with no turn of the event loop', async () => {
    const world = machine();
    const { client, disk } = world.start();
    tellAll(client, range(0, 25_000));
    disk.kill();
    const { values } = await drained(world);
    expect(values.length).toBeGreaterThan(20_000);
    expect(values).toEqual(range(0, values.length));
  });

  test.for(['sync', 'one period', 'close'])('after %s it survives a power cut, with its label', async (how) => {
    for (const seed of range(0, 20)) {
      const world = machine(seed);
      world.far.fail();
      const { client } = world.start();
      client.tell(1, { metric: 'm' });
      await (how === 'one period' ? world.clock.advance(1000) : world.finish(client[how]({ timeoutMs: 50 })));
      world.device.powerCut();
      expect(listSpools(SPOOL, world.device.mount())).toMatchObject([{ destination: 'test://far-end' }]);
      await drained(world);
      expect(world.far.points).toMatchObject([{ value: 1, tags: { metric: 'm' } }]);
    }
  });

  test('close waits for a slow sync of the label, so that the folder may be removed afterwards', async () => {
    const { start, clock, finish } = machine();
    const { client, disk } = start();
    const syncDirectory = disk.syncDirectory.bind(disk);
    let isSynced = false;
    disk.syncDirectory = async (path) => {
      if (path !== client.spool) return syncDirectory(path);
      await new Promise((resolve) => clock.after(100, resolve));
      isSynced = true;
    };
    await finish(client.close());
    expect(isSynced).toBe(true);
  });

  test('after a flush it is not sent again, even after a power cut, so it undoes no later write', async () => {
    for (const seed of range(0, 40)) {
      const world = machine(seed);
      const { client } = world.start();
      client.tell(1, 5n);
      await world.finish(client.sync());
      await world.finish(client.flush());
      client.tell(2, 5n);
      await world.finish(client.flush());
      world.device.powerCut();
      expect((await drained(world)).values).toEqual([1, 2]);
    }
  });

  test('after a failed fsync, sync vouches for it only once it is delivered', async () => {
    const { start, far, device, finish } = machine();
    const { client, heard } = start();
    far.fail();
    device.failCall(1, { operation: 'sync', path: '.wal' });
    client.tell(1);
    for (const _ of range(0, 2)) await expect(finish(client.sync({ timeoutMs: 500 }))).rejects.toThrow(/not yet safe/);
    expect(heard.spoolError[0].error.message).toMatch(/a power cut may lose/);
    far.mend();
    await finish(client.sync());
    expect(far.values).toEqual([1]);
  });
});

describe('segments', () => {
  test('are removed as they are acknowledged, and a clean close leaves none', async () => {
    const { start, far, finish } = machine();
    const { client, disk } = start(SMALL);
    const counts = [];
    far.gate = () => counts.push(segmentsIn(disk, `${client.spool}/slot-0`).length) && finish(Promise.resolve());
    tellAll(client, range(0, 1000));
    await finish(client.close());
    expect(counts[0]).toBeGreaterThan(5);
    expect(counts.at(-1)).toBeLessThan(3);
    expect(segmentsIn(disk, `${client.spool}/slot-0`)).toEqual([]);
  });

  test('each have the tags of their series', async () => {
    const world = machine();
    const spool = await world.leave((client) => tellAll(client, range(0, 1000)), SMALL);
    const disk = world.device.mount();
    for (const path of segmentsIn(disk, `${spool}/slot-0`).slice(0, -1)) disk.removeSync(path);
    expect((await drained(world)).values.at(-1)).toBe(999);
    expect(new Set(world.far.points.map(({ tags }) => tags.metric))).toEqual(new Set(['m']));
  });

  async function threeRecords(world) {
    const spool = await world.leave(async (client) => {
      for (const [index, metric] of ['a', 'b', 'a'].entries()) {
        client.tell(index, { metric });
        if (index === 2) client.tell(3, { metric: 'b' });
        await client.sync();
      }
    });
    const disk = world.device.mount();
    const [path] = segmentsIn(disk, `${spool}/slot-0`);
    return { spool, disk, path, bytes: Buffer.from(readFile(disk, path)) };
  }

  test('cut at any byte give their whole records, and nothing else', async () => {
    const { bytes } = await threeRecords(machine());
    const outcomes = new Set();
    for (const size of range(0, bytes.length + 1)) {
      const world = machine();
      const { disk, path } = await threeRecords(world);
      putFile(disk, path, bytes.subarray(0, size));
      outcomes.add((await drained(world)).values.join());
    }
    expect([...outcomes]).toEqual(['', '0', '0,1', '0,1,2,3']);
  });

  test('damaged in the middle give what follows, and points whose tags went with the damage are set aside', async () => {
    const world = machine();
    const { spool, disk, path, bytes } = await threeRecords(world);
    bytes[bytes.indexOf('metric:b')] ^= 1;
    putFile(disk, path, bytes);
    const { values, heard, client } = await drained(world);
    expect(values).toEqual([0, 2]);
    expect(heard.drop).toMatchObject([{ reason: 'damaged', message: expect.stringContaining(path) }]);
    expect([...readRejected(spool, disk)]).toMatchObject([{ reason: expect.stringMatching(/tags were in a damaged/) }]);
    expect(client.stats()).toMatchObject({ adopted: 3, delivered: 2, rejected: 1, pending: 0 });
  });

  test('removed under a live client are counted as dropped, and it carries on', async () => {
    const { start, far, finish } = machine();
    const { client, disk, heard } = start();
    tellAll(client, [1, 2]);
    await finish(client.sync());
    disk.removeSync(segmentsIn(disk, `${client.spool}/slot-0`)[0]);
    await finish(client.flush());
    client.tell(3);
    await finish(client.flush());
    expect([far.values, heard.drop]).toMatchObject([[3], [{ points: 2, reason: 'damaged' }]]);
  });
});

describe('the saved position', () => {
  /** 1 and 2 are flushed one by one, and 3 waits. */
  async function resent(change) {
    const world = machine();
    const { client, disk } = world.start();
    const path = `${client.spool}/slot-0/position`;
    const saved = [];
    for (const value of [1, 2]) {
      client.tell(value);
      await world.finish(client.flush());
      saved.push(Buffer.from(readFile(disk, path)).toString());
    }
    client.tell(3);
    await world.finish(client.sync());
    const text = change(...saved);
    if (text === undefined) disk.removeSync(path);
    else putFile(disk, path, text);
    disk.kill();
    return (await drained(world)).values.slice(2);
  }

  test.for([
    ['sound', (_, last) => last, [3]],
    ['stale', (first) => first, [2, 3]],
    ['missing', () => undefined, [1, 2, 3]],
    ['empty', () => '', [1, 2, 3]],
    ['garbled', () => '\xff'.repeat(240), [1, 2, 3]],
    ['past the end', (_, last) => last.replace(/^1 1 \d+/gm, '1 1 999'), [1, 2, 3]],
    ['for a later segment', (_, last) => last.replace(/^1 1 /gm, '1 7 '), [1, 2, 3]],
    ['torn in its last lines', (_, last) => last.slice(0, 85), [3]],
  ])('that is %s discards nothing unsent', async ([, change, values]) => {
    expect(await resent(change)).toEqual(values);
  });
});

describe('a shared folder', () => {
  test("a new client sends a dead one's backlog before its own points", async () => {
    const world = machine();
    await world.leave((client) => tellAll(client, [1, 2]));
    const { client } = world.start();
    client.tell(3);
    await world.finish(client.flush());
    expect(world.far.values).toEqual([1, 2, 3]);
    expect(client.stats()).toMatchObject({ told: 1, adopted: 2, delivered: 3, pending: 0 });
  });

  test("a live client leaves a live one's points alone, adopts them when it dies, and frees its slot", async () => {
    const { start, far, clock, finish } = machine();
    const away = new FarEnd();
    away.fail();
    const [live, doomed] = [start(), start({}, away)];
    doomed.client.tell(1);
    await clock.advance(20_000);
    expect(far.values).toEqual([]);
    doomed.disk.kill();
    await clock.advance(5000);
    expect(far.values).toEqual([1]);
    await finish(start().client.close());
    expect(live.disk.list(live.client.spool)).toEqual(['slot-0', 'slot-1', 'spool.json']);
  });

  test('the backlogs of several dead clients go oldest first, whichever slots they are in', async () => {
    const world = machine();
    world.far.fail();
    const runs = range(0, 3).map(() => world.start());
    for (const [value, slot] of [0, 2, 1].entries()) {
      runs[slot].client.tell(value);
      await world.clock.advance(10);
    }
    for (const { disk } of runs) disk.kill();
    expect((await drained(world)).values).toEqual([0, 1, 2]);
  });

  test('a backlog goes only to its own destination and origin', async () => {
    const world = machine();
    await world.leave((client) => client.tell(1));
    const elsewhere = new FarEnd('test://elsewhere');
    await world.finish(world.start({}, elsewhere).client.flush());
    await drained(world, { origin: 'test' });
    expect([elsewhere.values, world.far.values]).toEqual([[], []]);
    expect((await drained(world)).values).toEqual([1]);
  });

  test('a spool of a newer release is refused and left as it is', async () => {
    const world = machine();
    const spool = await world.leave((client) => client.tell(1));
    const disk = world.device.mount();
    putFile(disk, `${spool}/spool.json`, '{"version":2}');
    expect(() => world.start()).toThrow(expect.objectContaining({ code: 'NEWER_FORMAT' }));
    expect(Buffer.from(readFile(disk, `${spool}/spool.json`)).toString()).toBe('{"version":2}');
    expect(segmentsIn(disk, `${spool}/slot-0`)).toHaveLength(1);
  });

  test('a garbled label is written again, and the points go out', async () => {
    const world = machine();
    const spool = await world.leave((client) => client.tell(1));
    putFile(world.device.mount(), `${spool}/spool.json`, '{"ver');
    const { values, disk } = await drained(world);
    expect([values, listSpools(SPOOL, disk)]).toMatchObject([[1], [{ origin: 'TEST' }]]);
  });
});

describe('limits', () => {
  /** What arrives is the newest or oldest points, and the books balance. */
  async function overflow(world, { client, heard }, whenFull, reason) {
    for (const from of range(0, 50)) {
      tellAll(client, range(100 * from, 100 * from + 100));
      await world.clock.advance(500);
    }
    const { usedBytes } = world.device;
    world.far.mend();
    await world.clock.advance(20_000);
    const { values } = world.far;
    const dropped = 5000 - values.length;
    expect(values.length).toBeGreaterThan(500);
    expect(values).toEqual(values.toSorted((a, b) => a - b));
    expect(whenFull === 'drop-oldest' ? values.slice(-500) : values.slice(0, 500)).toEqual(
      whenFull === 'drop-oldest' ? range(4500, 5000) : range(0, 500),
    );
    expect(client.stats()).toMatchObject({ told: 5000, delivered: values.length, dropped, pending: 0 });
    expect(heard.drop.reduce((sum, { points }) => sum + points, 0)).toBe(dropped);
    expect(heard.drop.map((drop) => drop.reason)).toContain(reason);
    return usedBytes;
  }

  describe.each(['drop-oldest', 'drop-newest'])('%s applies, and every dropped point is announced,', (whenFull) => {
    test('at maxSpoolBytes', async () => {
      const world = machine();
      world.far.fail();
      const usedBytes = await overflow(world, world.start({ ...SMALL, whenFull }), whenFull, 'spool-full');
      expect(usedBytes).toBeLessThan(SMALL.maxSpoolBytes + 500);
    });

    test('at maxMemoryBytes with no spool', async () => {
      const world = machine();
      world.far.fail();
      await overflow(world, world.start({ spool: false, maxMemoryBytes: 32_768, whenFull }), whenFull, 'memory-full');
    });

    test('on a full disk', async () => {
      const world = machine();
      world.far.fail();
      world.device.capacityBytes = 20_000;
      const run = world.start({ maxSpoolBytes: 65_536, maxMemoryBytes: 16_384, whenFull });
      await overflow(world, run, whenFull, whenFull === 'drop-oldest' ? 'spool-full' : 'memory-full');
      expect(run.heard.spoolError[0].error.message).toMatch(/ENOSPC/);
    });
  });

  test('points that waited in memory for a full disk are synced in order, unasked, once it has room', async () => {
    const world = machine();
    world.far.fail();
    const { client } = world.start();
    world.device.capacityBytes = 0;
    for (const value of [1, 2, 3]) {
      client.tell(value);
      await world.clock.advance(3000);
    }
    world.device.capacityBytes = Number.POSITIVE_INFINITY;
    await world.clock.advance(5000);
    world.device.powerCut();
    expect((await drained(world)).values).toEqual([1, 2, 3]);
  });

  test('a full disk does not stop delivery', async () => {
    const { start, far, device, finish } = machine();
    const { client } = start();
    device.capacityBytes = 0;
    tellAll(client, [1, 2]);
    await finish(client.flush());
    expect(far.values).toEqual([1, 2]);
  });

  test('a default folder that cannot be written is reported once and memory is used; a named one is an error', async () => {
    const { start, far, device, finish } = machine();
    device.onCall = () => {
      throw Object.assign(new Error('Read-only.'), { code: 'EROFS' });
    };
    expect(() => start()).toThrow(/Cannot keep a spool in .spool: Read-only/);
    const { client, heard } = start({ spool: undefined });
    client.tell(1);
    await finish(client.flush());
    expect([client.spool, far.values, heard.spoolError.length]).toEqual([undefined, [1], 1]);
  });
});
