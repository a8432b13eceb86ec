import { expect, test } from 'vitest';
import { listSegments, RecordLog, type RecordLogOptions, readSegment, segmentPath } from '../src/index.js';
import { type Mount, SimulatedDisk } from '../src/testing/index.js';
import { putFile, range, recordsIn } from './support.js';

const DIRECTORY = '/data/log';
const text = (value: string): Buffer => Buffer.from(value);

function setUp(options: RecordLogOptions = {}, seed = 1): { device: SimulatedDisk; disk: Mount; log: RecordLog } {
  const device = new SimulatedDisk({ seed });
  const disk = device.mount();
  return { device, disk, log: RecordLog.open(DIRECTORY, { disk, ...options }) };
}

function afterPowerCut(device: SimulatedDisk): string[] {
  device.powerCut();
  return recordsIn(device.mount(), DIRECTORY);
}

test('append says where a record lies, and reading can start there', () => {
  const { disk, log } = setUp();
  expect([log.currentSegment, log.segments(), disk.list(DIRECTORY)]).toEqual([undefined, [], []]);
  const first = log.append(text('one'));
  const second = log.append([text('tw'), text(''), text('o')]);
  const third = log.append(text(''));
  expect([first, second.offset, log.sizeBytes]).toEqual([{ segment: 1, offset: 12, end: 31 }, 31, third.end]);
  expect([...readSegment(disk, segmentPath(DIRECTORY, 1), { from: first.end })]).toEqual([
    { payload: text('two'), offset: second.offset, end: second.end },
    { payload: text(''), offset: third.offset, end: third.end },
  ]);
});

test('rolling keeps few files open, and one sync covers every segment', async () => {
  const { device, disk, log } = setUp({ segmentBytes: 1 });
  for (const index of range(200)) log.append(text(`${index}`));
  expect([log.currentSegment, log.closedSegments().length, disk.openFiles]).toEqual([200, 199, 4]);
  await log.close();
  expect(disk.openFiles).toBe(0);
  expect(afterPowerCut(device)).toEqual(range(200).map(String));
});

test('segments are ordered by id past 99999, and other files are ignored', () => {
  const { disk } = setUp();
  for (const name of ['_100000.wal', '_99999.wal', '_1.wal', 'notes']) putFile(disk, `${DIRECTORY}/${name}`, text(''));
  expect(listSegments(disk, DIRECTORY).map(({ id }) => id)).toEqual([99999, 100000]);
  expect(RecordLog.open(DIRECTORY, { disk }).append(text('a')).segment).toBe(100001);
  expect(listSegments(disk, '/absent')).toEqual([]);
});

test('ids keep rising after every segment was removed', async () => {
  const { device, log } = setUp();
  log.append(text('a'));
  await log.remove([1]);
  device.powerCut();
  const second = RecordLog.open(DIRECTORY, { disk: device.mount() });
  expect(second.append(text('b')).segment).toBe(2);
  second.removeSync(second.segments());
  const disk = device.mount();
  expect(RecordLog.open(DIRECTORY, { disk }).append(text('c')).segment).toBe(3);
  expect(disk.list(DIRECTORY)).toEqual(['_00002.last', '_00003.wal']);
});

test('a hundred writers share one fsync, and an idle sync needs none', async () => {
  const { device, log } = setUp();
  let fsyncs = 0;
  device.onCall = ({ operation }) => operation === 'sync' && fsyncs++;
  await Promise.all(range(100).map(() => log.append(text('a')) && log.sync()));
  await log.sync();
  expect(fsyncs).toBe(1);
});

test.each(range(10))('sync covers what a killed process left unsynced (seed %i)', async (seed) => {
  const { device, disk, log } = setUp({}, seed);
  log.append(text('inherited'));
  disk.kill();
  await RecordLog.open(DIRECTORY, { disk: device.mount() }).sync();
  expect(afterPowerCut(device)).toEqual(['inherited']);
});

test.each([false, true])('a short write harms nothing after it (the cut fails too: %s)', async (cutFails) => {
  const { device, disk, log } = setUp();
  log.append(text('before'));
  device.failCall(1, { operation: 'write' });
  if (cutFails) device.failCall(1, { operation: 'truncate' });
  expect(() => log.append(text('x'.repeat(500)))).toThrow('EIO');
  expect(log.append(text('after')).segment).toBe(cutFails ? 2 : 1);
  await log.sync();
  expect(recordsIn(disk, DIRECTORY, () => expect.unreachable())).toEqual(['before', 'after']);
});

test('a full disk gathers no empty segments, and the log goes on once there is room', async () => {
  const { device, log } = setUp({ segmentBytes: 1 });
  log.append(text('old'));
  device.capacityBytes = device.usedBytes + 20;
  for (const _ of range(5)) expect(() => log.append(text('refused'))).toThrow('ENOSPC');
  expect(log.segments().map(({ id }) => id)).toEqual([1]);
  await log.remove([1]);
  log.append(text('new'));
  await log.sync();
  expect(afterPowerCut(device)).toEqual(['new']);
});

test('a failed fsync rejects all who waited, during it too, and the log moves on', async () => {
  const { device, log } = setUp();
  const waits: Promise<void>[] = [];
  device.onCall = ({ operation }) => {
    if (operation !== 'sync') return;
    device.onCall = undefined;
    log.append(text('during'));
    waits.push(log.sync());
    throw new Error('EIO');
  };
  log.append(text('covered'));
  await expect(Promise.any([log.sync(), log.sync()])).rejects.toThrow(AggregateError);
  await expect(waits[0]).rejects.toThrow('EIO');
  expect(log.append(text('later')).segment).toBe(2);
  await log.sync();
  expect(afterPowerCut(device)).toContain('later');
});

test('a record that a failed fsync may have lost is not vouched for, even if nobody waited for it yet', async () => {
  const { device, log } = setUp();
  device.failCall(1, { operation: 'sync' });
  log.append(text('first'));
  const failing = log.sync();
  log.append(text('second'));
  await expect(failing).rejects.toThrow('EIO');
  await expect(log.sync()).rejects.toThrow('EIO');
  await log.sync();
});

test('a segment that fails every fsync does not hold up the later ones', async () => {
  const { device, log } = setUp();
  for (const nth of range(10)) device.failCall(nth + 1, { operation: 'sync', path: '_00001.wal' });
  log.append(text('lost'));
  await expect(log.sync()).rejects.toThrow('EIO');
  log.append(text('kept'));
  await log.sync();
  expect(afterPowerCut(device)).toEqual(['kept']);
});

test('sync tolerates segments that are removed meanwhile, by anyone', async () => {
  const { device, disk, log } = setUp({ segmentBytes: 1 });
  for (const index of range(8)) log.append(text(`${index}`));
  const syncing = log.sync();
  disk.removeSync(segmentPath(DIRECTORY, 3));
  log.removeSync([1]);
  await Promise.all([syncing, log.remove([8, 2, 77])]);
  expect(disk.openFiles).toBe(0);
  expect(afterPowerCut(device)).toEqual(['3', '4', '5', '6']);
});

test('a closed log, a payload that is no bytes and a bad size are refused with a code', async () => {
  const { log } = setUp();
  expect(() => log.append('text' as never)).toThrow(expect.objectContaining({ code: 'BAD_PAYLOAD' }));
  const tooLarge = new Array(1025).fill(new Uint8Array(2 ** 20));
  expect(() => log.append(tooLarge)).toThrow(expect.objectContaining({ code: 'RECORD_TOO_LARGE' }));
  expect(() => setUp({ segmentBytes: Number.NaN })).toThrow(expect.objectContaining({ code: 'BAD_OPTION' }));
  await Promise.all([log.close(), log.close()]);
  expect(() => log.append(text('a'))).toThrow(expect.objectContaining({ code: 'WAL_CLOSED' }));
});
