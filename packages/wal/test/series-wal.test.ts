import { expect, test } from 'vitest';
import { listSegments, type SeriesPoint, SeriesWal, type SeriesWalOptions, segmentPath, Wal } from '../src/index.js';
import { type Mount, SimulatedClock, SimulatedDisk, seededRandom } from '../src/testing/index.js';
import { bytesOf, entriesIn, floats, putFile, range, seeds } from './support.js';

const DIRECTORY = '/wal';
const CHECKPOINT = '/wal/checkpoint.log';
const BLOCK = 7200;

interface Scene {
  readonly device: SimulatedDisk;
  readonly disk: Mount;
  readonly clock: SimulatedClock;
  readonly messages: string[];
  readonly log: SeriesWal;
}

async function start(options: SeriesWalOptions = {}, device = new SimulatedDisk({ seed: 1 })): Promise<Scene> {
  const disk = device.mount();
  const clock = new SimulatedClock({ nowMs: 1_500_000_000_000 });
  const messages: string[] = [];
  const note = (message: string): void => void messages.push(message);
  const log = new SeriesWal(DIRECTORY, { disk, clock, logger: { info: note, warn: note, error: note }, ...options });
  await log.start();
  return { device, disk, clock, messages, log };
}

function point(series: string, seconds: number, value = seconds): SeriesPoint {
  return { keyspace: 'ks', series, seconds, value };
}

/** As "key block: seconds…". */
async function loaded(log: SeriesWal): Promise<string[]> {
  const blocks: string[] = [];
  for await (const { key, blockId, seconds } of log.load()) blocks.push(`${key} ${blockId}: ${seconds.join(' ')}`);
  return blocks;
}

async function loadedAfterPowerCut(device: SimulatedDisk): Promise<string[]> {
  device.powerCut();
  return loaded((await start({}, device)).log);
}

test('a steady trickle does not put off the timed write, which holds the added points and no others', async () => {
  const { clock, device, log } = await start({ syncIntervalMs: 1000 });
  for (const seconds of range(11)) {
    await log.add(point('a', seconds));
    await clock.advance(100);
  }
  expect(log.statistics()).toMatchObject({ writeOk: 1, pendingPoints: 1 });
  expect(await loadedAfterPowerCut(device)).toEqual(['ks|a 0: 0 1 2 3 4 5 6 7 8 9']);
});

test('while the disk fails, add holds its callers back and no point is dropped', async () => {
  const { clock, device, log, messages } = await start({ maxBufferPoints: 2 });
  device.capacityBytes = 0;
  let accepted = 0;
  const adding = (async (): Promise<void> => {
    for (; accepted < 9; accepted++) await log.add(point('a', accepted));
  })();
  await clock.advance(2500);
  expect(accepted).toBe(4);
  expect(messages).toEqual(range(3).map(() => expect.stringContaining('ENOSPC')));
  await expect(log.flush()).rejects.toMatchObject({ code: 'ENOSPC' });
  device.capacityBytes = Number.POSITIVE_INFINITY;
  await clock.advance(1000);
  await adding;
  await log.stop();
  expect(await loadedAfterPowerCut(device)).toEqual(['ks|a 0: 0 1 2 3 4 5 6 7 8']);
});

test('stop writes every point and the checkpoints, and leaves no timer, file or lock', async () => {
  const { clock, device, disk, log } = await start({ maxBufferPoints: 3 });
  await expect(start({}, device)).rejects.toMatchObject({ code: 'WAL_LOCKED' });
  const adds = range(10).map((index) => log.add(point('a', index * 1000)));
  log.setTT('ks|a', BLOCK + 5);
  await Promise.all([log.stop(), log.stop(), ...adds]);
  expect([clock.pendingTimers, disk.openFiles]).toEqual([0, 0]);
  await expect(log.add(point('a', 1))).rejects.toMatchObject({ code: 'WAL_CLOSED' });
  await log.start();
  expect(await loadedAfterPowerCut(device)).toEqual(['ks|a 7200: 8000 9000']);
});

test('a stop that cannot write says how many points are lost, also to those who wait', async () => {
  const { clock, device, log } = await start({ maxBufferPoints: 1 });
  device.capacityBytes = 0;
  const adds = Promise.allSettled(range(3).map((seconds) => log.add(point('a', seconds))));
  await expect(log.stop()).rejects.toMatchObject({ code: 'POINTS_LOST', message: expect.stringMatching(/^3 points/) });
  expect((await adds).map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected']);
  expect(clock.pendingTimers).toBe(0);
});

test('load gives the checkpointed block and later ones, in log order and with exact values', async () => {
  const { log } = await start();
  await log.writeMulti([
    point('b|c', -1, 0.1),
    ...[2 * BLOCK, BLOCK + 9, 5, BLOCK, BLOCK].map((time) => point('a', time)),
  ]);
  log.setTT('ks|a', BLOCK);
  log.setTT('ks|a', 0);
  expect(await loaded(log)).toEqual(['ks|a 7200: 7209 7200 7200', 'ks|a 14400: 14400', 'ks|b|c -7200: -1']);
  log.setTT('ks|a', 9 * BLOCK);
  expect((await log.load().next()).value).toMatchObject({
    keyspace: 'ks',
    series: 'b|c',
    values: Float64Array.of(0.1),
  });
  await expect(log.add(point('a', BLOCK))).rejects.toMatchObject({ code: 'BLOCK_ALREADY_SAVED' });
});

test('deletes reach the points added before them and no others, without any await between', async () => {
  const { device, log } = await start();
  await Promise.all([
    ...[1, 2, 3].flatMap((seconds) => [log.add(point('a', seconds)), log.add(point('b', seconds))]),
    log.delete(['ks|a']),
    log.deleteRange(['ks|b'], { from: 2, to: 3 }),
    log.add(point('a', 4)),
    log.flush(),
  ]);
  expect(await loadedAfterPowerCut(device)).toEqual(['ks|a 0: 4', 'ks|b 0: 1']);
});

test('clean-up never removes unsaved points, however old, nor the open segment', async () => {
  const first = await start({ segmentBytes: 1 });
  for (const series of ['a', 'b', 'c', 'a']) await first.log.writeMulti([point(series, 1)]);
  await first.log.stop();
  const { clock, disk, log } = await start({ segmentBytes: 1, cleanupIntervalMs: 3_600_000 }, first.device);
  const ids = (): number[] => listSegments(disk, DIRECTORY).map(({ id }) => id);
  log.setTT('ks|a', 1);
  await clock.advance(3 * 3_600_000);
  expect(ids()).toEqual([1, 2, 3, 4]);
  log.setTT('ks|a', BLOCK);
  log.deleteTT('ks|a');
  expect(await log.cleanUp()).toEqual({ removedSegments: [1], heldBy: ['ks|b'] });
  log.setTT('ks|b', BLOCK);
  await log.delete(['ks|c']);
  await clock.advance(3_600_000);
  expect(ids()).toEqual([5]);
});

test('clean-up keeps a segment whose write is still under way', async () => {
  const { log } = await start({ segmentBytes: 1 });
  const writes = [log.writeMulti([point('a', 1)]), log.writeMulti([point('b', 1)])];
  expect(await log.cleanUp()).toEqual({ removedSegments: [], heldBy: ['ks|a'] });
  await Promise.all(writes);
});

test("checkpoints are saved when they change, in Mycenae's layout on request", async () => {
  const { clock, device, disk, log } = await start({ format: 'influxdb', checkpointIntervalMs: 1000 });
  for (const key of ['ks|b', 'ks|gone', 'ks|a']) log.setTT(key, BLOCK);
  await log.checkpoint();
  log.deleteTT('ks|gone');
  await clock.advance(5000);
  const bytes = bytesOf(disk, CHECKPOINT);
  const json = '{"ks|a":7200,"ks|b":7200}';
  expect([bytes.readBigUInt64BE(), bytes.readUInt32BE(8), bytes.toString('utf8', 12)]).toEqual([
    1_500_000_001n,
    25,
    json,
  ]);
  device.powerCut();
  expect((await start({}, device)).log.getTT('ks|b')).toBe(BLOCK);
});

test('a damaged checkpoint hides no point', async () => {
  const { device, disk, log } = await start();
  await log.add(point('a', BLOCK));
  log.setTT('ks|a', BLOCK);
  await log.stop();
  const bytes = bytesOf(disk, CHECKPOINT);
  putFile(disk, CHECKPOINT, bytes.fill('9', bytes.indexOf('7200'), bytes.length - 1));
  const restarted = await start({}, device);
  expect(await loaded(restarted.log)).toEqual(['ks|a 7200: 7200']);
  expect(restarted.messages).toEqual([expect.stringContaining('checkpoint.log is damaged')]);
});

test('replay skips padding and foreign keys, ignores checkpoints, and creates no file', async () => {
  const device = new SimulatedDisk({ seed: 1 });
  const times = BigInt64Array.of(1n);
  const columns = {
    '|': floats(0),
    bare: floats(1),
    'ks|n': { type: 'integer', times, values: times },
    'ks|a': floats(7, 8),
  } as const;
  await Wal.open(DIRECTORY, { disk: device.mount(), format: 'influxdb' }).writeMulti(columns);
  const { disk, log, messages } = await start({}, device);
  log.setTT('ks|a', BLOCK);
  expect(await log.replay(segmentPath(DIRECTORY, 1))).toEqual([point('a', 0, 7), point('a', 1, 8)]);
  expect(messages).toEqual([expect.stringContaining('2 keys, such as bare')]);
  expect((await log.cleanUp()).heldBy).toEqual(['bare', 'ks|n']);
  await expect(log.replay('/wal/absent')).rejects.toMatchObject({ code: 'ENOENT' });
  expect(disk.stat('/wal/absent')).toBeUndefined();
});

test('the sink gets the sizes and the writes since its last report, and may throw', async () => {
  const { clock, log, messages } = await start();
  const reports: string[] = [];
  log.setStats((metric, tags, value) => void reports.push(`${metric} ${Object.values(tags)} ${value}`));
  await log.writeMulti([point('a', 1)]);
  await clock.advance(40_000);
  const rest = ['wal.write.count err 0', 'wal.segment.size old 0', 'wal.segment.size current 56'];
  expect(reports).toEqual(['wal.write.count ok 1', ...rest, 'wal.write.count ok 0', ...rest]);
  log.setStats(() => JSON.parse('{'));
  await clock.advance(40_000);
  expect(messages).toHaveLength(2);
});

test('bad options and points are refused with a code', async () => {
  const { disk, log } = await start();
  expect(() => new SeriesWal('/a', { syncIntervalMs: '1s' as never })).toThrow('syncIntervalMs must be a number');
  await expect(log.add({ ...point('a', 1), keyspace: 'k|s' })).rejects.toMatchObject({ code: 'BAD_KEY' });
  await expect(log.add(point('a', 1.5))).rejects.toMatchObject({ code: 'BAD_TIME' });
  await expect(log.writeMulti([point('a', 1), point('a', 2, '2' as never)])).rejects.toMatchObject({
    code: 'BAD_VALUE',
  });
  await expect(log.delete(['a'])).rejects.toMatchObject({ code: 'BAD_KEY' });
  await log.stop();
  expect(entriesIn(disk, DIRECTORY)).toEqual([]);
});

test('after any crash, each flushed point is saved or loaded', { timeout: 0 }, async () => {
  for (const seed of seeds(60)) {
    const random = seededRandom(seed);
    const below = (bound: number): number => Math.floor(random() * bound);
    const device = new SimulatedDisk({ seed });
    const flushed: SeriesPoint[] = [];
    const savedBefore = new Map<string, number>();
    let seconds = 0;
    for (const _ of range(4)) {
      const { clock, disk, log } = await start(
        { segmentBytes: 100, maxBufferPoints: 100, cleanupIntervalMs: 700, checkpointIntervalMs: 900 },
        device,
      );
      const found = new Set<string>();
      for await (const block of log.load()) for (const time of block.seconds) found.add(`${block.series} ${time}`);
      const unsaved = flushed.filter((one) => one.seconds >= (savedBefore.get(one.series) ?? 0));
      expect(
        unsaved.filter((one) => !found.has(`${one.series} ${one.seconds}`)),
        `seed ${seed}`,
      ).toEqual([]);

      const crashAt = device.calls + 1 + below(80);
      device.onCall = () => device.calls === crashAt && (random() < 0.5 ? device.powerCut() : disk.kill());
      device.failCall(1 + below(60));
      const added: SeriesPoint[] = [];
      while (!disk.isKilled) {
        seconds += 1 + below(3000);
        const next = point(`s${below(3)}`, seconds);
        added.push(next);
        await log.add(next);
        if (random() < 0.3) {
          log.setTT(`ks|${next.series}`, seconds);
          savedBefore.set(next.series, seconds - (seconds % BLOCK));
        }
        if (random() < 0.05) log.deleteTT(`ks|s${below(3)}`);
        if (random() < 0.3)
          await log.flush().then(
            () => flushed.push(...added.splice(0)),
            () => {},
          );
        if (random() < 0.3) await clock.advance(500);
      }
      device.clearFaults();
    }
  }
});
