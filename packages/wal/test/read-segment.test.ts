import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Damage, type Disk, RecordLog, type RecordPosition, readEntries, readSegment, Wal } from '../src/index.js';
import { MARKER, recordFraming } from '../src/log/record-format.js';
import { SimulatedDisk } from '../src/testing/index.js';
import { bytesOf, diskWith, putFile, range } from './support.js';

function segmentOf(payloads: readonly Uint8Array[]): { bytes: Buffer; positions: RecordPosition[] } {
  const disk = new SimulatedDisk({ seed: 0 }).mount();
  const log = RecordLog.open('/', { disk });
  const positions = payloads.map((payload) => log.append(payload));
  return { bytes: bytesOf(disk, '/_00001.wal'), positions };
}

function read(disk: Disk): { payloads: Buffer[]; damage: Damage[] } {
  const damage: Damage[] = [];
  const records = [...readSegment(disk, '/file', { onDamage: (found) => damage.push(found) })];
  return { payloads: records.map(({ payload }) => Buffer.from(payload)), damage };
}

/** Notes the size of each read. */
function watched(disk: Disk, reads: number[]): Disk {
  return {
    ...disk,
    open(path, mode) {
      const file = disk.open(path, mode);
      const readSync = file.readSync.bind(file);
      return Object.assign(file, {
        readSync: (into: Uint8Array, position: number) => reads.push(into.length) && readSync(into, position),
      });
    },
  };
}

const PAYLOADS = [Buffer.from('first'), Buffer.concat([MARKER, MARKER]), Buffer.alloc(0), Buffer.from('last')];

test('the bytes of a segment are those of the format page', () => {
  expect(segmentOf([Buffer.from('hi')]).bytes.toString('hex')).toBe(
    '4d51574c00000001a99757c7f9a79d5200000002d8932aacc1327d5d6869',
  );
});

test('payloads full of marker bytes come back unchanged', () => {
  const piece = fc.oneof(
    fc.constantFrom([...MARKER], [...MARKER.subarray(0, 3)], [MARKER[0]], [0]),
    fc.array(fc.nat(255)),
  );
  const payload = fc.array(piece).map((pieces) => Buffer.from(pieces.flat()));
  fc.assert(
    fc.property(fc.array(payload, { minLength: 1 }), (payloads) => {
      expect(read(diskWith(segmentOf(payloads).bytes))).toEqual({ payloads, damage: [] });
    }),
    { seed: 1 },
  );
});

test('a flipped bit anywhere costs only its own record, and is reported with its place', () => {
  const { bytes, positions } = segmentOf(PAYLOADS);
  for (const bit of range(8 * bytes.length)) {
    const damaged = Buffer.from(bytes);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    const hit = positions.findIndex(({ offset, end }) => offset <= bit >> 3 && bit >> 3 < end);
    const { offset, end } = positions[hit] ?? { offset: 0, end: 12 };
    expect(read(diskWith(damaged)), `bit ${bit}`).toEqual({
      payloads: PAYLOADS.filter((_, index) => index !== hit),
      damage: [{ path: '/file', offset, skippedBytes: end - offset, tornTail: end === bytes.length }],
    });
  }
});

test('a segment cut at any byte gives its whole records and a torn tail', () => {
  const { bytes, positions } = segmentOf(PAYLOADS);
  for (const size of range(bytes.length)) {
    const whole = positions.filter(({ end }) => end <= size);
    const offset = whole.at(-1)?.end ?? (size < 12 ? 0 : 12);
    expect(read(diskWith(bytes.subarray(0, size))), `cut at ${size}`).toEqual({
      payloads: PAYLOADS.slice(0, whole.length),
      damage: size === offset ? [] : [{ path: '/file', offset, skippedBytes: size - offset, tornTail: true }],
    });
  }
});

test('a payload that holds a record made for that very offset is not taken for one', () => {
  for (const offset of [28, 29]) {
    const { bytes } = segmentOf([recordFraming.frame([Buffer.from('forged')], offset), Buffer.from('real')]);
    expect(read(diskWith(bytes.fill(0, 0, 28))).payloads).toEqual([Buffer.from('real')]);
  }
});

test('the next record is found wherever it lies against the pieces that are read', () => {
  for (const shift of range(40)) {
    const { bytes } = segmentOf([Buffer.alloc(65_510 + shift - 20), Buffer.from('next')]);
    expect(read(diskWith(bytes.fill(0xff, 12, 28))).payloads, `shift ${shift}`).toEqual([Buffer.from('next')]);
  }
});

test('a file of nothing but false starts is read once, in bounded pieces', () => {
  const size = 2 ** 20;
  const markers = Buffer.alloc(size, MARKER);
  const longClaims = Buffer.alloc(size);
  for (let offset = 12; offset + 16 <= size; offset += 16) {
    longClaims.set(MARKER, offset);
    longClaims.writeUInt32BE(offset % 32 === 12 ? 0xffff_ffff : 60_000, offset + 4);
    longClaims.writeUInt32BE(crc32(longClaims.subarray(offset, offset + 12), offset), offset + 12);
  }
  for (const bytes of [markers, longClaims]) {
    const reads: number[] = [];
    expect(read(watched(diskWith(bytes), reads)).payloads).toEqual([]);
    expect(Math.max(...reads)).toBeLessThanOrEqual(65_536);
    expect(reads.reduce((sum, length) => sum + length)).toBeLessThan(2 * size);
  }
});

test('leaving early closes the file and has read only its start', () => {
  const disk = new SimulatedDisk({ seed: 0 }).mount();
  putFile(disk, '/file', segmentOf(range(1000).map(() => Buffer.alloc(1000))).bytes);
  const reads: number[] = [];
  const [first] = readSegment(watched(disk, reads), '/file');
  expect([first.offset, disk.openFiles, reads]).toEqual([12, 0, [12, 65_536]]);
});

test('a newer version is refused by every reader and writer, and left as it is', () => {
  const { bytes } = segmentOf(PAYLOADS);
  bytes.writeUInt32BE(2, 4);
  bytes.writeUInt32BE(crc32(bytes.subarray(0, 8)), 8);
  const disk = diskWith(bytes);
  const path = '/_00001.wal';
  disk.rename('/file', path);
  const refusal = expect.objectContaining({ code: 'NEWER_FORMAT', path, version: 2 });
  expect(() => [...readSegment(disk, path, { from: 33 })]).toThrow(refusal);
  expect(() => [...readEntries(disk, path)]).toThrow(refusal);
  expect(() => RecordLog.open('/', { disk })).toThrow(refusal);
  expect(() => Wal.open('/', { disk })).toThrow(refusal);
  expect(bytesOf(disk, path)).toEqual(bytes);
});
