import { readFile } from '@marquise/wal/log';
import { describe, expect, test } from 'vitest';
import { listSpools, readRejected, TransportError } from '../src/index.js';
import { changeFile, FarEnd, machine, putFile, range, SMALL, SPOOL, segmentsIn, tellAll } from './support.js';

describe('the states of a point', () => {
  test.for(['sync', 'one period', 'close'])('after %s it survives a power cut, with its label', async (how) => {
    for (const seed of range(0, 20)) {
      const world = machine(seed);
      world.far.fail();
      const { client } = world.start();
      client.tell(1, { metric: 'm' });
      await (how === 'one period' ? world.clock.advance(1000) : world.finish(client[how]({ timeoutMs: 50 })));
      world.device.powerCut();
      expect(listSpools(SPOOL, world.device.mount())).toMatchObject([{ destination: 'test://far-end' }]);
      await world.drain();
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
      expect((await world.drain()).values).toEqual([1, 2]);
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
    expect((await world.drain()).values.at(-1)).toBe(999);
    expect(new Set(world.far.points.map(({ tags }) => tags.metric))).toEqual(new Set(['m']));
  });

  async function threeRecords(world) {
    const spool = await world.leave(async (client) => {
      for (const [index, metric] of ['a', 'b', 'a'].entries()) {
        client.tell(index, { metric });
        if (index === 2) client.tell(3, { metric: 'b' });
        await client.sync();
      }
    }, SMALL);
    const disk = world.device.mount();
    const [path] = segmentsIn(disk, `${spool}/slot-0`);
    return { spool, disk, path, bytes: Buffer.from(readFile(disk, path)) };
  }

  test('cut at any byte give their whole records, and report how many points are lost', async () => {
    const { bytes } = await threeRecords(machine());
    const outcomes = new Set();
    for (const size of range(0, bytes.length + 1)) {
      const world = machine();
      const { disk, path } = await threeRecords(world);
      putFile(disk, path, bytes.subarray(0, size));
      const { values, result } = await world.drain(SMALL);
      expect(result.dropped ?? 0, `at ${size}`).toBe(4 - values.length);
      outcomes.add(values.join());
    }
    expect([...outcomes]).toEqual(['', '0', '0,1', '0,1,2,3']);
  });

  test('with any bit flipped lose no point in silence, and invent none', async () => {
    const { bytes } = await threeRecords(machine());
    for (const flipAt of range(0, bytes.length)) {
      const world = machine();
      const { disk, path } = await threeRecords(world);
      changeFile(disk, path, { flipAt });
      const { values, result } = await world.drain(SMALL);
      expect(values.length + result.rejected + result.dropped, `at ${flipAt}`).toBe(4);
      expect([0, 1, 2, 3]).toEqual(expect.arrayContaining(values));
    }
  });

  test('that were synced and then removed are reported, once', async () => {
    const world = machine();
    const { disk, path } = await threeRecords(world);
    disk.removeSync(path);
    const { client, result } = await world.drain();
    await world.finish(client.close());
    expect([result, (await world.drain()).result]).toEqual([{ rejected: 0, dropped: 4 }, { rejected: 0 }]);
  });

  test('with a damaged end are reported though nothing says how many points it had', async () => {
    const world = machine();
    const { spool, disk, path, bytes } = await threeRecords(world);
    disk.removeSync(`${spool}/slot-0/synced`);
    changeFile(disk, path, { cutAt: bytes.length - 5 });
    expect(await world.drain()).toMatchObject({ values: [0, 1], result: { dropped: 0 } });
  });

  test('damaged under a live client are reported by the flush that passes them', async () => {
    const { start, far, finish } = machine();
    const { client, disk } = start();
    const path = `${client.spool}/slot-0/_00001.wal`;
    for (const value of [1, 2, 3]) {
      client.tell(value);
      await finish(client.sync());
      if (value === 2) changeFile(disk, path, { flipAt: disk.stat(path).sizeBytes - 1 });
    }
    expect([await finish(client.flush()), far.values]).toEqual([{ rejected: 0, dropped: 1 }, [1, 3]]);
  });

  test('damaged in the middle give what follows, and points whose tags went with the damage are set aside', async () => {
    const world = machine();
    const { spool, disk, path, bytes } = await threeRecords(world);
    bytes[bytes.indexOf('metric:b')] ^= 1;
    putFile(disk, path, bytes);
    const { values, heard, client } = await world.drain();
    expect(values).toEqual([0, 2]);
    expect(heard.drop).toMatchObject([{ reason: 'damaged', message: expect.stringContaining(path) }]);
    expect([...readRejected(spool, disk)]).toMatchObject([{ reason: expect.stringMatching(/tags were in a damaged/) }]);
    expect(client.stats()).toMatchObject({ adopted: 4, delivered: 2, rejected: 1, dropped: 1, pending: 0 });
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
    return (await world.drain()).values.slice(2);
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
    expect((await world.drain()).values).toEqual([0, 1, 2]);
  });

  test('a backlog goes only to its own destination and origin', async () => {
    const world = machine();
    await world.leave((client) => client.tell(1));
    const elsewhere = new FarEnd('test://elsewhere');
    await world.finish(world.start({}, elsewhere).client.flush());
    await world.drain({ origin: 'test' });
    expect([elsewhere.values, world.far.values]).toEqual([[], []]);
    expect((await world.drain()).values).toEqual([1]);
  });

  test("another destination's backlog is reported once, when no live client serves it", async () => {
    const world = machine();
    const mistyped = new FarEnd('test://fra-end');
    mistyped.fail();
    const old = world.start({}, mistyped);
    old.client.tell(1);
    await world.finish(world.start({ origin: 'EMPTY' }).client.close());
    const { heard } = world.start();
    await world.clock.advance(61_000);
    expect(heard.stranded).toEqual([]);
    old.disk.kill();
    await world.clock.advance(180_000);
    const expected = [{ directory: old.client.spool, destination: 'test://fra-end', origin: 'TEST' }];
    expect(heard.stranded).toMatchObject(expected);
    expect((await world.drain()).heard.stranded).toMatchObject(expected);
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
    const { values, disk } = await world.drain();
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

  test('flush counts the points that were dropped since the last flush, and otherwise says nothing of drops', async () => {
    const { start, far, finish } = machine();
    const { client } = start(SMALL);
    tellAll(client, range(0, 5000));
    const result = await finish(client.flush());
    expect(far.values.length).toBeLessThan(2000);
    expect(result).toStrictEqual({ rejected: 0, dropped: 5000 - far.values.length });
    expect(await finish(client.flush())).toStrictEqual({ rejected: 0 });
  });

  test.for(['fail', 'hang'])(
    'at maxSpoolBytes sync needs no destination (%s), and each point is safe or reported',
    async (how) => {
      const world = machine();
      world.far[how]();
      const { client } = world.start(SMALL);
      for (const from of [0, 3000]) {
        tellAll(client, range(from, from + 3000));
        await world.clock.advance(1);
      }
      await world.finish(client.sync({ timeoutMs: 10 }));
      const { dropped } = client.stats();
      world.device.powerCut();
      expect((await world.drain()).values).toEqual(range(dropped, 6000));
    },
  );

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
    expect((await world.drain()).values).toEqual([1, 2, 3]);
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

describe('removed under a live client', () => {
  describe.each([
    ['the spool folder', () => SPOOL],
    ['the slot', (spool) => `${spool}/slot-0`],
    ['the segment', (spool) => `${spool}/slot-0/_00001.wal`],
  ])('%s', (_, pathIn) => {
    async function removed() {
      const world = machine();
      world.far.fail();
      const run = world.start();
      tellAll(run.client, [1, 2]);
      await world.finish(run.client.sync());
      run.disk.removeSync(pathIn(run.client.spool));
      tellAll(run.client, [3, 4]);
      return { ...run, world };
    }

    test('takes nothing that is told afterwards, and flush reports the rest', async () => {
      const { world, client } = await removed();
      world.far.mend();
      expect(await world.finish(client.flush())).toEqual({ rejected: 0, dropped: 2 });
      expect([world.far.values, client.stats()]).toMatchObject([[3, 4], { pending: 0, crashSafety: 'immediate' }]);
    });

    test.for(['kill', 'sync', 'close'])('leaves what is told afterwards for the next client, after %s', async (how) => {
      const { world, client, disk } = await removed();
      if (how === 'kill') disk.kill();
      else await world.finish(client[how]({ timeoutMs: 50 })).then(() => world.device.powerCut());
      expect(listSpools(SPOOL, world.device.mount())).toMatchObject([{ destination: 'test://far-end' }]);
      expect((await world.drain()).values).toEqual([3, 4]);
    });
  });

  test('a slot that a newcomer has made again is left to the newcomer', async () => {
    const world = machine();
    world.far.fail();
    const first = world.start();
    first.client.tell(1);
    await world.finish(first.client.sync());
    first.disk.removeSync(SPOOL);
    const second = world.start();
    for (const [{ client }, value] of [
      [second, 2],
      [first, 3],
    ] as const) {
      client.tell(value);
      await world.finish(client.sync());
    }
    world.device.powerCut();
    expect([(await world.drain()).values.toSorted(), first.client.stats().dropped]).toEqual([[2, 3], 1]);
  });

  test('a lock and a label that a clean-up took for their age cost no points', async () => {
    const { start, far, finish, clock } = machine();
    const { client, disk } = start({ batchPeriodMs: 3_600_000 });
    client.tell(1);
    await finish(client.sync());
    for (const name of ['slot-0/lock', 'spool.json']) disk.removeSync(`${client.spool}/${name}`);
    await clock.advance(5000);
    expect([far.values, client.stats()]).toMatchObject([[1], { delivered: 1, dropped: 0, pending: 0 }]);
    expect(listSpools(SPOOL, disk)).toMatchObject([{ origin: 'TEST' }]);
  });

  test('a client whose lock is removed takes the same slot again, so that its flush covers what waits there', async () => {
    const { start, far, finish } = machine();
    const [other, { client, disk }] = [start(), start()];
    await finish(other.client.close());
    client.tell(1);
    await finish(client.sync());
    disk.removeSync(`${client.spool}/slot-1/lock`);
    expect([await finish(client.flush()), far.values]).toEqual([{ rejected: 0 }, [1]]);
  });

  test('a newcomer to a slot whose lock is removed does not count under the name of its holder', async () => {
    const { start, far, finish } = machine();
    const addresses = new Set();
    far.gate = ({ sources }) => addresses.add(sources[0].address);
    const first = start();
    first.disk.removeSync(`${first.client.spool}/slot-0/lock`);
    for (const { client } of [start(), first]) {
      client.increment(5n);
      await finish(client.flush());
    }
    expect(addresses.size).toBe(2);
  });

  test('close reports what went with the folder, and makes no new one for nothing', async () => {
    const { start, far, finish } = machine();
    far.fail();
    const { client, disk, heard } = start();
    client.tell(1);
    await finish(client.sync());
    disk.removeSync(SPOOL);
    await finish(client.close());
    expect([heard.drop, disk.stat(SPOOL)]).toMatchObject([[{ points: 1, reason: 'damaged' }], undefined]);
  });

  test('points are still set aside after the earlier ones were cleared out', async () => {
    const { start, far, finish } = machine();
    far.fail(new TransportError('never-acceptable', 'No.'));
    const { client, disk } = start();
    for (const value of [1, 2]) {
      disk.removeSync(`${client.spool}/slot-0/rejected`);
      client.tell(value);
      await finish(client.flush());
    }
    expect([...readRejected(client.spool, disk)]).toMatchObject([{ point: { value: 2 } }]);
  });
});
