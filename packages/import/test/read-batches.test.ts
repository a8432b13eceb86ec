import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ImportError, readBatches } from '../src/index.js';

const BACKUP = fileURLToPath(new URL('../../tsm/test/fixtures/influx/backup', import.meta.url));
const TABLE = 'time,site,temp\n2024-03-04,roof,1.5\n2024-03-05,roof,2.5\n';
const rows = (from, count) => Array.from({ length: count }, (_, at) => `cpu value=${at} ${from + at}\n`).join('');

async function batchesOf(input, options, batches = []) {
  for await (const batch of readBatches(input, options)) batches.push(batch);
  return batches;
}
const valuesOf = (batches) => batches.flatMap((batch) => Array.from(batch, ({ value }) => value));

test.each([
  ['a Buffer', () => Buffer.from(TABLE)],
  ['a view into larger bytes', () => new TextEncoder().encode(`\0\0${TABLE}junk`).subarray(2, -4)],
  ['gzipped bytes', () => gzipSync(TABLE)],
  ['a Node stream', () => Readable.from([Buffer.from(TABLE)])],
  ['a web stream', () => new Response(TABLE).body],
])('%s gives the same points', async (_, input) => {
  expect(valuesOf(await batchesOf(input()))).toEqual([1.5, 2.5]);
});

test('batches have the given origin and tags, and none is empty', async () => {
  const batches = await batchesOf(Buffer.from(rows(1, 1)), { origin: 'SHOP', tags: { floor: 3 } });
  expect(batches.map((batch) => [batch.origin, ...batch])).toEqual([
    ['SHOP', { tags: { metric: 'cpu', floor: '3' }, time: 1n, kind: 'float', value: 0 }],
  ]);
  expect(await batchesOf(new Uint8Array())).toEqual([]);
});

test('large bytes come as many batches', async () => {
  const batches = await batchesOf(Buffer.from(rows(1, 50_000)));
  expect(batches.length).toBeGreaterThan(10);
  expect(valuesOf(batches)).toHaveLength(50_000);
});

test('problems that nobody hears are thrown after the last good point', async () => {
  const batches = [];
  const failure = await batchesOf(
    Buffer.from('a value=1 1\na value=x 2\na value=y 3\na value=4 4\n'),
    {},
    batches,
  ).catch((error) => error);
  expect(failure).toBeInstanceOf(ImportError);
  expect(failure).toMatchObject({ code: 'INCOMPLETE', message: expect.stringMatching(/2 problems.*line 2/) });
  expect(valuesOf(batches)).toEqual([1, 4]);
});

test('a note comes once, however many rows cause it', async () => {
  const onNote = vi.fn();
  await batchesOf(Buffer.from('{"tags":{},"time":"2024-03-04","value":1,"unit":"s"}\n'.repeat(3)), { onNote });
  expect(onNote.mock.calls).toEqual([[expect.stringContaining('"unit"')]]);
});

test('an endless stream is read as far as the caller goes, and is then closed', async () => {
  const stream = Readable.from(
    (function* () {
      for (let time = 1; ; time += 1000) yield Buffer.from(rows(time, 1000));
    })(),
  );
  let points = 0;
  for await (const batch of readBatches(stream)) {
    points += batch.size;
    if (points > 20_000) break;
  }
  expect(stream.destroyed).toBe(true);
});

test('a callback that throws stops the import of a backup, which leaves no scratch files', async () => {
  const scratch = mkdtempSync(join(tmpdir(), 'marquise-test-'));
  vi.stubEnv('TMPDIR', scratch);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(scratch, { recursive: true });
  });
  const onProblem = () => {
    expect(readdirSync(scratch)).toHaveLength(1);
    throw new Error('Enough.');
  };
  await expect(batchesOf(BACKUP, { onProblem })).rejects.toThrow('Enough.');
  expect(readdirSync(scratch)).toEqual([]);
});

test.each([
  [{ format: 'xml' }, 'one of csv, jsonl, line, influx'],
  [{ delimiter: '' }, '"delimiter"'],
  [{ header: -1 }, '"header"'],
  [{ tag: 'site' }, 'an array of strings'],
  [{ defaultTime: 1709510400 }, 'a bigint'],
  [{ tag: ['place'] }, 'there is no column "place"'],
  [{ timezone: 'Mars/Olympus' }, 'not a time zone'],
])('%o is refused', async (options, message) => {
  const refusal = { code: 'BAD_OPTION', message: expect.stringContaining(message) };
  await expect(batchesOf(Buffer.from(TABLE), options)).rejects.toMatchObject(refusal);
});

test.each([[undefined], [42], [Readable.from(['text'])]])('input %# is not bytes, and is refused', async (input) => {
  await expect(batchesOf(input)).rejects.toMatchObject({ code: 'BAD_ARGUMENTS' });
});
