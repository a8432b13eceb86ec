import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { exportData } from '@marquise/tsm';
import { describe, expect, onTestFinished, test } from 'vitest';
import { imported } from './support.js';

const FIXTURE = fileURLToPath(new URL('../../tsm/test/fixtures/influx', import.meta.url));

function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'marquise-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

describe('line protocol', () => {
  const LINES = 'cpu,host=é idle=1.5,n=2i 1709510400000000000\nlog value="a, b" 1709510460000000000\n';
  const POINTS = [
    '2024-03-04 field=idle host=é metric=cpu 1.5',
    '2024-03-04 field=n host=é metric=cpu int:2',
    '2024-03-04T00:01 metric=log "a, b"',
  ];
  const section = (database, policy, lines) =>
    `# CONTEXT-DATABASE:${database}\n# CONTEXT-RETENTION-POLICY:${policy}\n# writing tsm data\n${lines}`;
  const HEADER =
    '# INFLUXDB EXPORT: 1677-09-21T00:12:43Z - 2262-04-11T23:47:16Z\n# DDL\nCREATE DATABASE shop WITH NAME autogen\n# DML\n';

  test.each([
    ['plain', LINES],
    ['gzipped, with CRLF', gzipSync(LINES.replaceAll('\n', '\r\n'))],
    ['with CR', LINES.replaceAll('\n', '\r')],
    ['from PowerShell', Buffer.from(`\ufeff${LINES}`, 'utf16le')],
    ['in Windows-1252', Buffer.from(LINES, 'latin1')],
    ['in seconds', LINES.replaceAll('000000000\n', '\n')],
    ['in milliseconds', LINES.replaceAll('000000\n', '\n')],
    ['exported', HEADER + section('shop', 'autogen', LINES)],
    [
      'exported with _internal',
      HEADER + section('_internal', 'monitor', 'runtime a=1 1\n') + section('shop', 'autogen', LINES),
    ],
    ['for influx -import', `# DDL\n\nCREATE DATABASE shop\n\n# DML\n\n# CONTEXT-DATABASE: shop\n\n${LINES}`],
  ])('%s', async (_, file) => {
    expect(await imported(file)).toMatchObject({ shown: POINTS, problems: [] });
  });

  test('a line without a time is never stamped now', async () => {
    const file = 'cpu value=1\ncpu value=oops 5\ncpu value=3 -5\ncpu value=4 60000000000\n';
    const { shown, problems } = await imported(file);
    expect(shown).toEqual(['1970-01-01T00:01 metric=cpu 4']);
    expect(problems).toEqual(
      [/line 1.*--default-time/, /line 2/, /line 3.*1970/].map((message) => expect.stringMatching(message)),
    );
    expect((await imported(file, { defaultTime: 0n })).shown[0]).toBe('1970-01-01 metric=cpu 1');
  });

  test('the series of several databases are kept apart, unless one is chosen', async () => {
    const file = section('a', 'autogen', 'cpu value=1 0\n') + section('b', 'autogen', 'cpu value=2 0\n');
    expect((await imported(file)).shown).toEqual([
      '1970-01-01 influx_database=a influx_policy=autogen metric=cpu 1',
      '1970-01-01 influx_database=b influx_policy=autogen metric=cpu 2',
    ]);
    expect((await imported(file, { database: 'b' })).shown).toEqual(['1970-01-01 metric=cpu 2']);
    await expect(imported(file, { database: 'c' })).rejects.toThrow('The input has a/autogen, b/autogen.');
  });

  test('a flag for CSV is refused, and not ignored', async () => {
    await expect(imported(LINES, { tag: ['host'] })).rejects.toThrow('--tag has no use in line protocol');
  });
});

describe('JSON lines', () => {
  const POINTS = [
    { tags: { metric: 'a}' }, time: '2024-03-04T00:00:00.000000001Z', kind: 'counter', value: 3 },
    { tags: {}, time: 1709510400, value: 'up' },
  ];
  test.each([
    ['one to a line', POINTS.map((point) => JSON.stringify(point)).join('\r\n\r\n')],
    ['spread out', POINTS.map((point) => JSON.stringify(point, null, 2)).join('\n')],
    ['in an array', JSON.stringify(POINTS)],
    ['in an array that is spread out', JSON.stringify(POINTS, null, 2)],
  ])('%s', async (_, file) => {
    expect(await imported(file, { chunkBytes: 16 })).toMatchObject({
      shown: ['2024-03-04T00:00:00.000000001 metric=a} counter:3', '2024-03-04 "up"'],
      problems: [],
    });
  });

  test('bare 64-bit numbers keep every digit', async () => {
    const { points } = await imported('{"time":1709510400000000001,"kind":"uint","value":18446744073709551615}');
    expect(points).toEqual([{ tags: {}, time: 1709510400000000001n, kind: 'uint', value: 2n ** 64n - 1n }]);
  });

  test.each([
    ['{"tags":{},"value":1}', /no time/],
    ['{"tags":{},"time":"2024-03-04","val', /not JSON/],
    ['{"host":"a","time":"2024-03-04","value":1}', /not a point/],
    ['{"time":"2024-03-04","kind":"int","value":1.5}', /is not a valid int/],
    ['{"time":"2024-03-04","kind":"float","value":""}', /not a number/],
    ['{"time":"2024-03-04","kind":"float","value":null}', /cannot hold null/],
    ['{"time":"2024-03-04","kind":"binary","value":"a b"}', /not base64/],
    ['{"time":"2024-03-04","kind":"gauge","value":1}', /not a kind/],
    ['{"tags":{"_kind":"x"},"time":"2024-03-04","value":1}', /is reserved/],
    ['{"tags":{"a":null},"time":"2024-03-04","value":1}', /tag "a" is null/],
  ])('%s costs only its own line', async (bad, message) => {
    const { points, problems } = await imported([JSON.stringify(POINTS[0]), bad, JSON.stringify(POINTS[1])].join('\n'));
    expect(problems).toEqual([expect.stringMatching(new RegExp(`^Line 2: .*${message.source}`))]);
    expect(points).toHaveLength(2);
  });
});

describe("InfluxDB's files", () => {
  const answers = join(FIXTURE, 'expected.jsonl');
  const storable = readFileSync(answers, 'utf8').match(/"time":"\d/g).length;

  test.each(['', 'backup'])("the fixture's /%s gives what influxd answers, from 1970 on", async (part) => {
    const { shown, problems } = await imported({ path: join(FIXTURE, part) });
    expect(shown).toHaveLength(storable);
    expect(shown).toEqual((await imported({ path: answers })).shown);
    for (const problem of problems) expect(problem).toMatch(/left out.*1970/);
  });

  test('a folder of several databases gives the same series as its export', async () => {
    const folder = tempFolder();
    for (const database of ['a', 'b', '_internal']) {
      cpSync(join(FIXTURE, 'data/fixture/autogen/2'), join(folder, 'data', database, 'autogen/2'), { recursive: true });
    }
    const { shown, points } = await imported({ path: folder });
    expect(new Set(points.map(({ tags }) => tags.influx_database))).toEqual(new Set(['a', 'b']));
    for (const format of ['line', 'jsonl']) {
      const chunks = [];
      for await (const chunk of exportData(folder, { format })) chunks.push(chunk);
      const path = join(tempFolder(), 'export');
      writeFileSync(path, Buffer.concat(chunks));
      expect((await imported({ path })).shown, format).toEqual(shown);
    }
  });
});

test('a table whose first column is PAR1 is not taken for Parquet', async () => {
  expect((await imported('PAR1,time\n1.5,2024-03-04\n')).shown).toEqual(['2024-03-04 metric=PAR1 1.5']);
  await expect(imported('PAR1\x15\x04\x15\x10')).rejects.toThrow('a Parquet file');
});
