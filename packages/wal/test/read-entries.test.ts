import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { compressSync, uncompressSync } from 'snappy';
import { expect, test } from 'vitest';
import { type Damage, nodeDisk, readEntries, Wal, type WalEntry } from '../src/index.js';
import { recordFraming } from '../src/log/record-format.js';
import { bytesOf, diskWith, entriesIn, range } from './support.js';

const FIXTURE = fileURLToPath(new URL('fixtures/influxdb', import.meta.url));
const SEGMENTS = ['_00012.wal', '_00013.wal', '_00015.wal'].map((name) => readFileSync(join(FIXTURE, name)));

function read(bytes: Uint8Array): { entries: WalEntry[]; damage: Damage[] } {
  const damage: Damage[] = [];
  return { entries: [...readEntries(diskWith(bytes), '/file', { onDamage: (found) => damage.push(found) })], damage };
}

function influxEntry(type: number, block: Buffer): Buffer {
  const header = Buffer.from([type, 0, 0, 0, 0]);
  header.writeUInt32BE(block.length, 1);
  return Buffer.concat([header, block]);
}

function payloadsOf(segment: Buffer): { type: number; payload: Buffer }[] {
  if (segment.length === 0) return [];
  const end = 5 + segment.readUInt32BE(1);
  const payload = uncompressSync(segment.subarray(5, end), { asBuffer: true }) as Buffer;
  return [{ type: segment[0], payload }, ...payloadsOf(segment.subarray(end))];
}

test("replaying influxd's segments gives influxd's answers", () => {
  const points = new Map<string, Map<bigint, unknown>>();
  for (const entry of entriesIn(nodeDisk, FIXTURE, () => expect.unreachable())) {
    if (entry.type === 'delete') for (const key of entry.keys) points.delete(key);
    if (entry.type === 'deleteRange') {
      for (const series of entry.keys.flatMap((key) => points.get(key) ?? [])) {
        for (const time of series.keys()) if (entry.range.from <= time && time <= entry.range.to) series.delete(time);
      }
    }
    for (const [key, { type, times, values }] of entry.type === 'write' ? entry.columns : []) {
      const series = points.get(key) ?? new Map();
      for (const [index, time] of times.entries()) {
        const value = values[index];
        const shown =
          value instanceof Uint8Array ? Buffer.from(value).toString() : typeof value === 'bigint' ? `${value}` : value;
        series.set(time, [type, type === 'boolean' ? value === 1 : shown]);
      }
      points.set(key, series);
    }
  }
  const expected = new Map<string, Map<bigint, unknown>>();
  for (const line of readFileSync(join(FIXTURE, 'expected.jsonl'), 'utf8').trim().split('\n')) {
    const { key, field, type, time, value } = JSON.parse(line);
    expected.set(
      `${key}#!~#${field}`,
      (expected.get(`${key}#!~#${field}`) ?? new Map()).set(BigInt(time), [type, value]),
    );
  }
  expect(expected.size).toBe(5);
  expect(new Map([...points].filter(([key]) => /^(mixed,id=(w|gone)|wal\\ only)/.test(key)))).toEqual(expected);
});

test("logging influxd's entries again gives influxd's payloads, byte for byte", async () => {
  const disk = diskWith(new Uint8Array());
  const wal = Wal.open('/', { disk, format: 'influxdb' });
  for (const entry of entriesIn(nodeDisk, FIXTURE)) {
    if (entry.type === 'write') await wal.writeMulti(entry.columns);
    if (entry.type === 'delete') await wal.delete(entry.keys);
    if (entry.type === 'deleteRange') await wal.deleteRange(entry.keys, entry.range);
  }
  expect(payloadsOf(bytesOf(disk, '/_00001.wal'))).toEqual(SEGMENTS.flatMap(payloadsOf));
});

test('entries behind the hole of zeros that influxd leaves after a repair are found', () => {
  const { entries, damage } = read(Buffer.concat([SEGMENTS[0], Buffer.alloc(100_000), SEGMENTS[1]]));
  expect(entries).toEqual([...read(SEGMENTS[0]).entries, ...read(SEGMENTS[1]).entries]);
  expect(damage).toEqual([{ path: '/file', offset: SEGMENTS[0].length, skippedBytes: 100_000, tornTail: false }]);
});

test('a few bytes that claim gigabytes are damage, and take no memory', () => {
  const hex = (text: string): Buffer => Buffer.from(text.replaceAll(' ', ''), 'hex');
  const claims = [
    hex('01 ffffffff 000000000000000000000000000000'),
    influxEntry(1, hex('ffffffff0f 00000000000000000000')),
    influxEntry(1, hex('ffffffff01 00000000000000000000')),
    influxEntry(1, compressSync(hex('01 0001 61 ffffffff 0000000000000000'))),
    influxEntry(1, compressSync(hex('04 0001 61 00000001 0000000000000000 ffffffff'))),
    influxEntry(3, compressSync(hex('0000000000000000 0000000000000001 ffffffff'))),
  ];
  for (const bytes of claims) {
    const before = process.memoryUsage().arrayBuffers;
    const damage = [{ path: '/file', offset: 0, skippedBytes: bytes.length, tornTail: true }];
    expect(read(bytes)).toEqual({ entries: [], damage });
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
  }
});

test("one of influxd's segments, cut at any byte, gives the entries before the cut", () => {
  const { entries } = read(SEGMENTS[2]);
  let wholeEntries = 0;
  for (const size of range(SEGMENTS[2].length + 1).slice(1)) {
    const cut = read(SEGMENTS[2].subarray(0, size));
    if (cut.damage.length === 0) wholeEntries++;
    expect(cut.entries, `cut at ${size}`).toEqual(entries.slice(0, wholeEntries));
  }
  expect(wholeEntries).toBe(5);
});

function mutations(bytes: Buffer): fc.Arbitrary<Buffer> {
  const change = fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 4, 6, 255)));
  return fc
    .tuple(fc.array(change, { maxLength: 4 }), fc.option(fc.nat(bytes.length), { freq: 2 }))
    .map(([changes, size]) => {
      const mutated = Buffer.from(bytes);
      for (const [index, byte] of changes) mutated[index] = byte;
      return mutated.subarray(0, size ?? bytes.length);
    });
}

function expectEntriesOrDamage(bytes: Buffer): void {
  const { entries, damage } = read(bytes);
  expect(entries.length + damage.length > 0).toBe(bytes.length > 0);
  for (const { offset, skippedBytes } of damage) expect(offset + skippedBytes).toBeLessThanOrEqual(bytes.length);
  const columns = entries.flatMap((entry) => (entry.type === 'write' ? entry.columns : []));
  expect(columns.filter(([, { times, values }]) => times.length === 0 || times.length !== values.length)).toEqual([]);
}

test('a mutated segment gives entries or damage, and never an exception', () => {
  fc.assert(fc.property(fc.oneof(...SEGMENTS.map(mutations)), expectEntriesOrDamage), { seed: 1, numRuns: 1500 });
});

test('so does a mutated payload inside a sound frame of either format', () => {
  const mutated = SEGMENTS.flatMap(payloadsOf).map(({ type, payload }) =>
    fc.tuple(fc.constant(type), mutations(payload)),
  );
  fc.assert(
    fc.property(fc.oneof(...mutated), ([type, payload]) => {
      expectEntriesOrDamage(influxEntry(type, compressSync(payload)));
      expectEntriesOrDamage(
        Buffer.concat([recordFraming.segmentHeader, recordFraming.frame([Buffer.of(type), payload], 12)]),
      );
    }),
    { seed: 1, numRuns: 1500 },
  );
});
