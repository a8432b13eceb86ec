import type { Column } from '@marquise/types';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Damage, readEntries, segmentPath, Wal, type WalOptions } from '../src/index.js';
import { type Mount, SimulatedClock, SimulatedDisk } from '../src/testing/index.js';
import { bytesOf, entriesIn, floats, putFile, range } from './support.js';

const DIRECTORY = '/wal';
const FIRST = segmentPath(DIRECTORY, 1);

function setUp(options: WalOptions = {}): { device: SimulatedDisk; disk: Mount; wal: Wal } {
  const device = new SimulatedDisk({ seed: 1, clock: options.clock });
  const disk = device.mount();
  return { device, disk, wal: Wal.open(DIRECTORY, { disk, ...options }) };
}

const point = fc.record({
  time: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  bits: fc.bigInt(0n, 2n ** 64n - 1n),
  bytes: fc.uint8Array(),
});
const anyColumn = fc
  .tuple(fc.constantFrom('float', 'integer', 'unsigned', 'boolean', 'string'), fc.array(point, { minLength: 1 }))
  .map(([type, points]) => {
    // The spare first element makes the columns views that start inside their buffers.
    const times = BigInt64Array.of(0n, ...points.map(({ time }) => time)).subarray(1);
    const words = BigUint64Array.of(0n, ...points.map(({ bits }) => bits));
    const values = {
      float: new Float64Array(words.buffer, 8),
      integer: new BigInt64Array(words.buffer, 8),
      unsigned: words.subarray(1),
      boolean: Uint8Array.from(points, ({ bits }) => Number(bits & 1n)),
      string: points.map(({ bytes }) => bytes),
    }[type];
    return { type, times, values } as Column;
  });

describe.each(['marquise', 'influxdb'] as const)('in the %s format', (format) => {
  test('columns of every type come back under their text keys', async () => {
    const key = fc.string({ unit: 'binary', minLength: 1 });
    await fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(fc.tuple(key, anyColumn), { minLength: 1, selector: ([name]) => name }),
        async (columns) => {
          const { wal } = setUp({ format });
          expect(await wal.writeMulti(new Map(columns))).toBe(1);
          expect([...wal.replay()]).toEqual([{ type: 'write', columns, segment: 1 }]);
        },
      ),
      { seed: 1 },
    );
  });

  test('keys may be any bytes, given as bytes or as binary strings', async () => {
    const { disk, wal } = setUp({ format, keyEncoding: 'latin1' });
    await wal.writeMulti([
      [Uint8Array.of(0xff, 0), floats(1)],
      ['\xc3\xa9', floats(2)],
    ]);
    await wal.delete(['\xff\0', 'b']);
    await wal.delete(['two\nlines']);
    await wal.deleteRange(['\xfe'], { from: -1n, to: 5n });
    expect([...wal.replay()]).toMatchObject([
      {
        columns: [
          ['\xff\0', floats(1)],
          ['\xc3\xa9', floats(2)],
        ],
      },
      { type: 'delete', keys: ['\xff\0', 'b'] },
      { type: 'deleteRange', keys: ['two\nlines'], range: { from: -(2n ** 63n), to: 2n ** 63n - 1n } },
      { type: 'deleteRange', keys: ['\xfe'], range: { from: -1n, to: 5n } },
    ]);
    expect([...readEntries(disk, FIRST)][0]).toMatchObject({ columns: [expect.anything(), ['é', floats(2)]] });
  });

  test('a key given twice becomes one group, and what is empty is not logged', async () => {
    const { wal } = setUp({ format });
    const nothing = [wal.writeMulti({ a: floats() }), wal.delete([]), wal.deleteRange([], { from: 0n, to: 1n })];
    expect([await Promise.all(nothing), wal.sizeBytes]).toEqual([[undefined, undefined, undefined], 0]);
    await wal.writeMulti([
      ['a', floats(1)],
      ['a', floats(2)],
    ]);
    const merged = { type: 'float', times: BigInt64Array.of(0n, 0n), values: Float64Array.of(1, 2) };
    expect([...wal.replay()]).toMatchObject([{ columns: [['a', merged]] }]);
  });

  test('a torn tail of any length is cut and reported at open', async () => {
    const { disk, wal } = setUp({ format });
    await wal.delete(['kept']);
    const offset = wal.sizeBytes;
    await wal.delete(['torn']);
    const bytes = bytesOf(disk, FIRST);
    for (let size = offset + 1; size < bytes.length; size++) {
      disk.removeSync(segmentPath(DIRECTORY, 2));
      putFile(disk, FIRST, bytes.subarray(0, size));
      const damage: Damage[] = [];
      const reopened = Wal.open(DIRECTORY, { disk, format, onDamage: (found) => damage.push(found) });
      await reopened.delete(['new']);
      expect([...reopened.replay()]).toMatchObject([{ keys: ['kept'] }, { keys: ['new'] }]);
      expect(damage).toEqual([{ path: FIRST, offset, skippedBytes: size - offset, tornTail: true }]);
      expect(disk.stat(FIRST)?.sizeBytes).toBe(offset);
    }
  });

  test('damage at the start of the newest segment does not cost what follows it', async () => {
    const { disk, wal } = setUp({ format });
    await Promise.all([wal.delete(['a']), wal.delete(['b'])]);
    putFile(disk, FIRST, bytesOf(disk, FIRST).fill(9, 0, 1));
    expect([...Wal.open(DIRECTORY, { disk }).replay()].at(-1)).toMatchObject({ keys: ['b'] });
  });

  test.each(['write', 'sync', 'syncDirectory'] as const)(
    'an entry refused by a failed %s stays away',
    async (operation) => {
      const { device, disk, wal } = setUp({ format });
      await wal.delete(['before']);
      if (operation === 'syncDirectory') wal.closeSegment();
      device.failCall(1, { operation });
      device.failCall(1, { operation: 'truncate' });
      await expect(wal.delete(['refused'])).rejects.toMatchObject({ code: 'EIO' });
      await wal.delete(['after']);
      expect(entriesIn(disk, DIRECTORY)).toMatchObject([{ keys: ['before'] }, { keys: ['after'] }]);
      device.powerCut();
      expect(entriesIn(device.mount(), DIRECTORY)).toMatchObject([{ keys: ['before'] }, { keys: ['after'] }]);
      expect(wal.statistics()).toMatchObject({ writeOk: 2, writeErr: 1 });
    },
  );
});

test('words and opaque records are replayed in order, and every NaN keeps its bits', async () => {
  const { wal } = setUp();
  const bits = BigUint64Array.of(0x7ff0_0000_0000_0001n, 0xfff8_dead_beef_0000n);
  const times = BigInt64Array.of(2n, 1n);
  const word: Column = { type: 'word', times, values: bits };
  await Promise.all([
    wal.writeRecord([Buffer.from('fl'), Buffer.from('at')]),
    wal.writeMulti({ word, nan: { type: 'float', times, values: new Float64Array(bits.buffer) } }),
  ]);
  const [record, write] = wal.replay();
  expect(record).toEqual({ type: 'record', payload: Buffer.from('flat'), segment: 1 });
  const columns = new Map(write.type === 'write' ? write.columns : []);
  expect(columns.get('word')).toEqual(word);
  const nans = columns.get('nan')?.values as Float64Array;
  expect(new BigUint64Array(nans.buffer, nans.byteOffset, 2)).toEqual(bits);
});

test('segments roll, close and go, and the statistics follow', async () => {
  const clock = new SimulatedClock({ nowMs: 5000 });
  const { disk, wal } = setUp({ segmentBytes: 40, clock });
  expect(wal.lastWriteMs).toBeUndefined();
  expect(await Promise.all(range(5).map(() => wal.delete(['key'])))).toEqual([1, 1, 2, 2, 3]);
  expect(wal.statistics()).toEqual({ oldSegmentsDiskBytes: 104, currentSegmentDiskBytes: 32, writeOk: 5, writeErr: 0 });
  await wal.remove(wal.closedSegments());
  wal.closeSegment();
  expect([wal.closedSegments(), wal.sizeBytes, wal.lastWriteMs]).toEqual([[{ id: 3, sizeBytes: 32 }], 32, 5000]);
  const last = wal.delete(['key']);
  await wal.close();
  expect(await last).toBe(4);
  await expect(wal.delete(['key'])).rejects.toMatchObject({ code: 'WAL_CLOSED' });
  clock.step(1000);
  expect(Wal.open(DIRECTORY, { disk, clock }).lastWriteMs).toBe(5000);
});

test('bad input is refused with a code, and logs nothing', async () => {
  const { wal } = setUp({ format: 'influxdb' });
  const times = BigInt64Array.of(1n);
  const calls: [string, Promise<unknown>][] = [
    ['BAD_KEY', wal.writeMulti({ '': floats(1) })],
    ['BAD_KEY', wal.writeMulti({ ['é'.repeat(32_768)]: floats(1) })],
    ['BAD_KEY', wal.delete(['\ud800'])],
    ['BAD_KEY', wal.delete('key')],
    ['BAD_KEY', setUp({ keyEncoding: 'latin1' }).wal.delete(['€'])],
    ['BAD_COLUMN', wal.writeMulti({ a: floats(1), b: { type: 'float', times, values: new Float64Array(2) } })],
    ['BAD_COLUMN', wal.writeMulti({ a: { type: 'string', times, values: ['text'] as never } })],
    [
      'BAD_COLUMN',
      wal.writeMulti([
        ['a', floats(1)],
        ['a', { type: 'integer', times, values: times }],
      ]),
    ],
    ['BAD_RANGE', wal.deleteRange(['a'], { from: 2n, to: 1n })],
    ['BAD_RANGE', wal.deleteRange(['a'], { from: 0n, to: 2n ** 63n })],
    ['NOT_IN_INFLUXDB_FORMAT', wal.writeMulti({ a: { type: 'word', times, values: BigUint64Array.of(1n) } })],
    ['NOT_IN_INFLUXDB_FORMAT', wal.writeRecord(Buffer.from('a'))],
  ];
  await Promise.all(calls.map(([code, call]) => expect(call).rejects.toMatchObject({ code })));
  expect(wal.segments()).toEqual([]);
  expect(() => setUp({ format: 'influx' as never })).toThrow('format is marquise or influxdb');
});
