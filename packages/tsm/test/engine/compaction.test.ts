import { writeFileAtomically } from '@marquise/wal';
import { describe, expect, test } from 'vitest';
import { type Generation, planCompactions } from '../../src/engine/compaction/planner.js';
import { TsmFile } from '../../src/format/tsm-file.js';
import { FOLDER, floats, ramp, valuesOf, World, writeFiles } from './support.js';

const ramps = (count: number, length = 1): ReturnType<typeof ramp>[] =>
  Array.from({ length: count }, (_, i) => ramp(i * length, (i + 1) * length));

describe('the planner', () => {
  /** Each generation is its level, with t for tombstones, b for busy, m for maxed or s for small. */
  const plan = (shard: string, isCold = false): string[] => {
    const generations = shard.split(' ').map(
      (text, id): Generation => ({
        id,
        level: Number(text[0]),
        sizeBytes: text.includes('m') ? 2000 : text.includes('s') ? 10 : 900,
        hasTombstones: text.includes('t'),
        isBusy: text.includes('b'),
      }),
    );
    const plans = planCompactions(generations, { isCold, maxFileBytes: 1000 });
    return plans.map(({ kind, generations }) => `${kind} ${generations.map(({ id }) => id).join()}`);
  };

  test.for<[string, string, string[]]>([
    ['waits for eight of level 1', '1 1 1 1 1 1 1', []],
    ['takes eight of level 1', '2 1 1 1 1 1 1 1 1 1', ['level1 1,2,3,4,5,6,7,8']],
    ['takes four of levels 2 and 3, the lower first', '3 3 3 3 2 2 2 2', ['level2 4,5,6,7', 'level3 0,1,2,3']],
    ['prefers a long queue', '3 3 3 3 3 3 3 3 2 2 2 2', ['level3 0,1,2,3', 'level3 4,5,6,7', 'level2 8,9,10,11']],
    ['rewrites a lone file with tombstones', '4t', ['full 0']],
    ['takes an incomplete group for its tombstones', '2 1 1t', ['level1 1,2']],
    ['takes along a lower level that is stuck between higher ones', '2 1 2 2', ['level2 0,1,2,3']],
    ['leaves alone what is being merged', '2 2b 2 2', []],
    ['takes level 4 in fours, past the maxed', '4m 4m 4 4 4 4 1', ['full 2,3,4,5']],
    ['starts where generations get much smaller', '4 4s 4s 4s 4s', ['full 1,2,3,4']],
    ['optimizes a run of level 4 that the full rule passes over', '4 4 4s 4s', ['optimize 0,1,2,3']],
    ['never merges across a generation', '4 4 4m 4 4', []],
  ])('%s', ([, shard, expected]) => {
    expect(plan(shard)).toEqual(expected);
  });

  test('merges all of a cold shard but its maxed generations, and then nothing', () => {
    expect(plan('3 2 1', true)).toEqual(['full 0,1,2']);
    expect(plan('4m 4m 4 1', true)).toEqual(['full 2,3']);
    expect(plan('4m 4m 1', true)).toEqual(['full 1,2']);
    expect(plan('4m 4m', true)).toEqual(['full 0,1']);
    expect(plan('2', true)).toEqual([]);
  });
});

describe('compaction', () => {
  test('merges eight snapshots into one file of level 2, with full blocks', async () => {
    const world = new World();
    const engine = await world.open();
    await writeFiles(engine, 'k', ramps(8, 300));
    await world.clock.advance(0);
    expect(world.names('.tsm')).toEqual(['000000008-000000002.tsm']);
    const file = await TsmFile.open(`${FOLDER}/000000008-000000002.tsm`, { disk: world.disk });
    expect([...file.keys()]).toMatchObject([{ key: 'k', blockCount: 3 }]);
    expect(await engine.readAll('k')).toEqual(ramp(0, 2400));
  });

  test('clears tombstones soon after a delete, and leaves no file if nothing is left', async () => {
    const world = new World();
    const engine = await world.open();
    await writeFiles(engine, 'k', ramps(2));
    await engine.delete(['k']);
    expect(world.names('.tombstone')).toHaveLength(2);
    await world.clock.advance(1000);
    await world.until(() => engine.statistics().isIdle);
    expect([...world.names('.tombstone'), ...world.names('.tsm'), ...world.names('.tmp')]).toEqual([]);
  });

  test('makes one generation of a shard that has gone cold', async () => {
    const world = new World();
    const engine = await world.open({ compactionColdMs: 60_000 });
    await writeFiles(engine, 'k', ramps(3));
    await world.clock.advance(59_000);
    expect(engine.statistics()).toMatchObject({ fileCount: 3, isFullyCompacted: false });
    await world.clock.advance(1000);
    expect(engine.statistics()).toMatchObject({ fileCount: 1, isFullyCompacted: true });
  });

  test('waits while it is turned off or do_not_compact is there, and snapshots do not', async () => {
    const world = new World();
    const engine = await world.open({ compactions: false });
    await writeFiles(engine, 'k', ramps(8));
    await writeFileAtomically(world.disk, `${FOLDER}/do_not_compact`, new Uint8Array(0));
    await world.clock.advance(5000);
    await engine.setCompactions(true);
    await world.clock.advance(5000);
    await expect(engine.compact()).rejects.toMatchObject({ code: 'COMPACTION_SUSPENDED' });
    expect(world.names('.tsm')).toHaveLength(8);
    await world.disk.remove(`${FOLDER}/do_not_compact`);
    await world.clock.advance(1000);
    expect(world.names('.tsm')).toHaveLength(1);
  });

  test('keeps to its throughput limit, and honours a delete that comes meanwhile', async () => {
    const world = new World();
    const engine = await world.open({ compactionBytesPerSecond: 100 });
    await writeFiles(engine, 'k', ramps(8, 100));
    await world.clock.advance(0);
    await engine.delete(['k'], { from: 2n });
    await world.clock.advance(2000);
    expect(engine.statistics().compactions).toMatchObject({ running: 1, completed: 0 });
    while (engine.statistics().compactions.completed === 0) await world.clock.advance(100);
    world.powerCut();
    expect(await valuesOf(await world.open(), 'k')).toEqual({ 0: 0, 1: 1 });
  });

  test('that is turned off while it runs leaves its inputs as they were', async () => {
    const world = new World();
    const engine = await world.open({ compactionBytesPerSecond: 1 });
    await writeFiles(engine, 'k', ramps(8));
    await world.clock.advance(0);
    await Promise.all([engine.setCompactions(false), world.clock.advance(100)]);
    expect(engine.statistics()).toMatchObject({ fileCount: 8, compactions: { running: 0, completed: 0, failed: 0 } });
    expect(world.names('.tmp')).toEqual([]);
  });

  test('starts further files of the same generation at the size limit', async () => {
    const world = new World();
    const engine = await world.open({ maxFileBytes: 2000 });
    await writeFiles(engine, 'k', ramps(2, 3000));
    await engine.compact();
    expect(world.names('.tsm').length).toBeGreaterThan(1);
    expect(engine.statistics().isFullyCompacted).toBe(true);
    expect(await engine.readAll('k')).toEqual(ramp(0, 6000));
  });

  test('goes round a damaged file, which stays and keeps failing its reads', async () => {
    const world = new World();
    const engine = await world.open();
    await writeFiles(engine, 'hit', [floats({ 1: 1 })]);
    world.flipByte(`${FOLDER}/000000001-000000001.tsm`, 12);
    await writeFiles(engine, 'k', ramps(8));
    await world.clock.advance(60_000);
    expect(world.errors).toEqual([expect.stringContaining('000000001-000000001.tsm is damaged')]);
    expect(world.names('.tsm')).toEqual(['000000001-000000001.tsm', '000000009-000000002.tsm']);
    await expect(engine.readAll('hit')).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
  });

  test('lets other work run during a long merge', async () => {
    const world = new World();
    let pauses = 0;
    let nowMs = 0;
    const after = (_delayMs: number, callback: () => void, options?: { keepAlive?: boolean }): (() => void) => {
      if (options?.keepAlive) setImmediate(callback, pauses++);
      return () => {};
    };
    const engine = await world.open({ clock: { now: () => 0, monotonic: () => (nowMs += 0.1), after } });
    const columns = Array.from({ length: 1000 }, (_, i) => [`k${i}`, ramp(0, 1)] as const);
    await engine.write(columns);
    for (const work of [() => engine.snapshot(), () => engine.write(columns), () => engine.compact()]) {
      pauses = 0;
      await work();
      expect(pauses).toBeGreaterThan(15);
    }
  });
});
