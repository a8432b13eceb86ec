import { readBatches } from '@marquise/import';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { writePoints } from '../src/export/formats.js';

const runs = { seed: Number(process.env.MARQUISE_SEED ?? 7), numRuns: Number(process.env.MARQUISE_RUNS ?? 100) };
const AWKWARD = [
  ...'=+-@\'" ;,|#\t\r\n\\\0\x1b\ufeff\ufffd\u00a0a1é😀',
  'e\u0301',
  'time',
  'metric',
  'field',
  'value',
  'NaN',
  'sep=',
  '\n# precision: s\n',
];
const text = fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 6 });
const VALUES = {
  float: fc.double(),
  int: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  uint: fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }),
  bool: fc.boolean(),
  counter: fc.maxSafeNat(),
  text,
  binary: fc.uint8Array(),
};
const time = fc.oneof(fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }), fc.constantFrom(0n, 1_709_510_400n));
const tags = fc.dictionary(text, text, { maxKeys: 3, noNullPrototype: true });
const point = fc.oneof(
  ...Object.entries(VALUES).map(([kind, value]) =>
    fc.record({ tags, time, kind: fc.constant(kind), value }, { noNullPrototype: true }),
  ),
);
const points = fc.array(point, { maxLength: 12 });

afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

async function imported(text) {
  const found = { points: [], problems: [] };
  for await (const batch of readBatches(Buffer.from(text), { onProblem: (problem) => found.problems.push(problem) })) {
    found.points.push(...batch);
  }
  return found;
}

async function exported(all, format) {
  const printed = { stdout: '', stderr: '' };
  const chunks = [];
  for (const stream of ['stdout', 'stderr']) {
    vi.spyOn(process[stream], 'write').mockImplementation((data) => {
      printed[stream] += data;
      if (stream === 'stdout') chunks.push(Buffer.from(data));
      return true;
    });
  }
  process.exitCode = undefined;
  await writePoints(all, format);
  vi.restoreAllMocks();
  return { ...printed, bytes: Buffer.concat(chunks), status: process.exitCode ?? 0 };
}

test.each(['jsonl', 'csv'])('any points come back exactly from %s', async (format) => {
  const property = fc.asyncProperty(points, async (all) => {
    const back = await imported((await exported(all, format)).stdout);
    expect(back.problems).toEqual([]);
    expect(back.points).toEqual(all);
  });
  await fc.assert(property, runs);
});

test('points come back exactly from Parquet, but for those after 2262, which the export owns up to', async () => {
  const property = fc.asyncProperty(points, async (all) => {
    const carried = all.filter(({ time }) => time < 2n ** 63n);
    const { bytes, status } = await exported(all, 'parquet');
    expect(status).toBe(carried.length < all.length ? 1 : 0);
    expect(await imported(bytes)).toEqual({ points: carried, problems: [] });
  });
  await fc.assert(property, runs);
});

test('Parquet of several row groups comes back whole', async () => {
  const all = Array.from({ length: 100_002 }, (_, at) => ({ tags: {}, time: BigInt(at), kind: 'float', value: at }));
  const { points: back } = await imported((await exported(all, 'parquet')).bytes);
  expect(back).toHaveLength(all.length);
  expect(back.slice(-4)).toEqual(all.slice(-4));
});

test('points come back exactly from line protocol, but for those that the export owns up to', async () => {
  const property = fc.asyncProperty(points, async (all) => {
    const carried = [];
    for (const each of all) if ((await exported([each], 'line')).status === 0) carried.push(each);
    const back = await imported((await exported(carried, 'line')).stdout);
    expect(back.problems).toEqual([]);
    expect(back.points).toEqual(carried);
  });
  await fc.assert(property, runs);
});

test.each(['jsonl', 'csv', 'line'])('text that looks like another format is still text in %s', async (format) => {
  for (const line of ['{"a":1}', 'cpu value=1 2', '2024-03-04;1;2;3', '# CONTEXT-DATABASE:a']) {
    const all = [{ tags: {}, time: 1_709_510_400_000_000_000n, kind: 'text', value: `\n${line}`.repeat(5000) }];
    expect(await imported((await exported(all, format)).stdout)).toMatchObject({ points: all, problems: [] });
  }
});

test('line protocol says what it leaves out or changes, and carries the rest', async () => {
  const at = { tags: { metric: 'a b', 'k,': 'v=' }, time: 1_709_510_400_000_000_000n };
  const all = Object.entries({ float: Number.NaN, binary: Uint8Array.of(1), counter: 2, text: '"\n' });
  const { stdout, stderr, status } = await exported(
    all.map(([kind, value]) => ({ ...at, kind, value })),
    'line',
  );
  expect(stdout).toBe(`a\\ b,k\\,=v\\= value=2i ${at.time}\na\\ b,k\\,=v\\= value="\\"\n" ${at.time}\n`);
  expect(stderr).toMatch(/NaN.*\n.*binary.*\n.*no counters.*\nUse --format jsonl/);
  expect(status).toBe(1);
});

test('no cell of CSV starts a formula, by any list separator', async () => {
  const property = fc.asyncProperty(points, async (all) => {
    const { stdout } = await exported(all, 'csv');
    const cells = [...parse(stdout).flat(), ...stdout.split(/[;\t\r\n]/)];
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell) && !Number.isFinite(Number(cell)))).toEqual([]);
  });
  await fc.assert(property, runs);
});
