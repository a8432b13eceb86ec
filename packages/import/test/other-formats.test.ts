import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { imported } from './support.js';

const [A, B] = ['2024-03-04', '2024-03-05'];
const [S, T] = [1709510400, 1709596800];
const lines = (...all) => all.map((each) => JSON.stringify(each)).join('\n');

describe('JSON', () => {
  const TEMPS = [`${A} metric=temp 1.234`, `${B} metric=temp 2`];
  const AT_SITE = [`${A} metric=temp site=a 1.234`, `${B} metric=temp site=a 2`];
  const ROWS = [
    { time: A, temp: 1.234 },
    { time: B, temp: 2 },
  ];
  const UP = { __name__: 'up', field: 'x', empty: '' };
  test.each([
    ['records', ROWS, TEMPS],
    ['an envelope', { status: 'ok', page: 1, made: B, data: { items: ROWS }, links: [{ rel: 'next' }] }, TEMPS],
    ['lists under their names', [{ site: 'a', readings: ROWS }], AT_SITE],
    ['columns', { took: 0.5, hourly: { time: [A, B], temp: [1.234, 2] } }, TEMPS],
    [
      'names and rows',
      {
        series: [
          {
            tags: { site: 'a' },
            columns: ['time', 'temp'],
            values: [
              [A, 1.234],
              [B, 2],
            ],
          },
        ],
      },
      AT_SITE,
    ],
    [
      'rows under a header',
      [
        ['time', 'temp'],
        [A, 1.234],
        [B, 2],
      ],
      TEMPS,
    ],
    ['times as keys', { [A]: { temp: 1.234 }, [B]: { temp: 2 } }, TEMPS],
    ['columns with times as keys', { temp: { [S * 1000]: 1.234, [T * 1000]: 2 } }, TEMPS],
    [
      'pairs',
      [
        {
          target: 'a',
          datapoints: [
            [1, S],
            [null, T],
          ],
        },
      ],
      [`${A} target=a 1`],
    ],
    ['several lists of pairs', { low: [[S, 1]], high: [[S, 2]] }, [`${A} metric=low 1`, `${A} metric=high 2`]],
    [
      'a list at one time',
      {
        time: A,
        all: [
          { site: 'a', temp: 1 },
          { site: 'b', temp: 2 },
        ],
      },
      [`${A} metric=temp site=a 1`, `${A} metric=temp site=b 2`],
    ],
    [
      'nested and missing keys',
      [
        { time: A, wind: { speed: 1 } },
        { rain: 2, time: B },
      ],
      [`${A} metric=wind.speed 1`, `${B} metric=rain 2`],
    ],
    ['a key that points do not have', [{ time: A, type: 'rain', value: 1 }], [`${A} type=rain 1`]],
    ["OpenTSDB's points", [{ metric: 'm', timestamp: S, value: 1, tags: { site: 'a' } }], [`${A} metric=m site=a 1`]],
    [
      "VictoriaMetrics' export",
      { metric: UP, values: [1, null], timestamps: [S * 1000, T * 1000] },
      [`${A} field_=x metric=up 1`],
    ],
    [
      'a matrix',
      { data: { resultType: 'matrix', result: [{ metric: UP, values: [[S + 0.5, '-Inf']] }] } },
      [`${A}T00:00:00.5 field_=x metric=up -Infinity`],
    ],
    ['a vector', { data: { resultType: 'vector', result: [{ metric: {}, value: [S, '3'] }] } }, [`${A} 3`]],
  ])('%s', async (_, json, shown) => {
    for (const indent of [0, 2]) {
      expect(await imported(JSON.stringify(json, null, indent), { chunkBytes: 16 })).toMatchObject({
        shown,
        problems: [],
      });
    }
  });

  test('records keep every digit, and take the flags of a table', async () => {
    const { shown } = await imported(`{"ts":${S}000000001,"floor":3,"n":9007199254740993}`, { tag: ['floor'] });
    expect(shown).toEqual([`${A}T00:00:00.000000001 floor=3 metric=n int:9007199254740993`]);
  });

  test('comments, a last comma and a bare NaN are taken', async () => {
    const found = await imported(
      `// saved\n[\n{"time":"${A}","site":"NaN,]","temp":NaN,},\n{"time":"${B}","site":"a","temp":2}]`,
    );
    expect(found.points.map(({ tags, value }) => [tags.site, value])).toEqual([
      ['NaN,]', NaN],
      ['a', 2],
    ]);
    expect(found.problems).toEqual([]);
  });

  test('the size of a time tells its unit in a series', async () => {
    expect((await imported(lines({ metric: {}, values: [1], timestamps: [S] }))).shown).toEqual([`${A} 1`]);
  });

  test('a bad record costs no other', async () => {
    const { shown, problems } = await imported(`${lines(ROWS[0], { temp: 5 })}\n{"time":\n${lines(ROWS[1])}`);
    expect(shown).toEqual(TEMPS);
    expect(problems.sort()).toEqual([
      expect.stringMatching(/^Line 3: .*not JSON/),
      expect.stringMatching(/^Record 2, .*no time/),
    ]);
  });

  test('a series whose times and values differ in number is refused', async () => {
    const { points, problems } = await imported(lines({ metric: UP, values: [1, 2], timestamps: [S] }));
    expect([points, problems]).toEqual([[], [expect.stringContaining('do not pair up')]]);
  });

  test.each([0, 1])('an answer that is longer than the look into a pipe is read, with indent %i', async (indent) => {
    const data = { resultType: 'scalar', result: [S, '1'] };
    const { shown } = await imported(JSON.stringify({ data, stats: Array(9000).fill('x'.repeat(1000)) }, null, indent));
    expect(shown).toEqual([`${A} 1`]);
  });
});

describe("Prometheus's text", () => {
  test('labels, escapes, exemplars and both units of time', async () => {
    const { points, problems } = await imported(
      `# TYPE up gauge\nup ${1} ${S}000\nup{a="}\\"\\n\\\\ #",metric="m",} +Inf ${S}.5 # {id="1"} 2\n` +
        `{"a.b","c.d"="e"} NaN ${S}\nup{a="1",a="2"} 1 ${S}\nup{a=1} 1 ${S}\n# EOF\n`,
    );
    const time = BigInt(S) * 10n ** 9n;
    expect(points).toEqual([
      { tags: { metric: 'up' }, time, kind: 'float', value: 1 },
      {
        tags: { metric: 'up', a: '}"\n\\ #', metric_: 'm' },
        time: time + 500_000_000n,
        kind: 'float',
        value: Infinity,
      },
      { tags: { metric: 'a.b', 'c.d': 'e' }, time, kind: 'float', value: NaN },
    ]);
    expect(problems).toEqual([
      expect.stringMatching(/^Line 5: .*twice/),
      expect.stringMatching(/^Line 6: .*not a list/),
    ]);
  });

  test('a scrape needs a time', async () => {
    await expect(imported('up{job="a"} 1\n')).rejects.toThrow('--default-time');
    expect((await imported('up{job="a"} 1\n', { defaultTime: 0n })).shown).toEqual(['1970-01-01 job=a metric=up 1']);
  });
});

describe('workbooks', () => {
  const date = (iso) => ({ value: new Date(iso), type: Date, format: 'yyyy-mm-dd hh:mm:ss' });
  const data = [
    ['Roof station'],
    ['time', 'site', 'temp'],
    [date(`${A}T10:00:07Z`), 'a, "b"', 1.234],
    [date(B), 'c', 2],
  ];

  test('a sheet is a table whose times are local', async () => {
    const { shown, problems } = await imported(await writeXlsx(data).toBuffer(), { timezone: '+01:00' });
    expect(shown).toEqual([
      expect.stringMatching(/^2024-03-04T09:00:07 metric=temp site=.*b.* 1.234$/),
      `${A}T23:00 metric=temp site=c 2`,
    ]);
    expect(problems).toEqual([]);
  });

  test('one of several sheets must be chosen', async () => {
    const file = await writeXlsx([
      { sheet: 'About', data: [['Hello']] },
      { sheet: 'Data', data },
    ]).toBuffer();
    await expect(imported(file)).rejects.toThrow('"About", "Data". Choose one with --sheet');
    await expect(imported(file, { sheet: '3' })).rejects.toThrow('there is no "3"');
    for (const sheet of ['Data', '2']) expect((await imported(file, { sheet })).points).toHaveLength(2);
    await expect(imported(file.subarray(0, 200))).rejects.toThrow('not a readable .xlsx');
  });
});

describe('Parquet', () => {
  const file = (isAdjustedToUTC, options = {}) =>
    parquetWriteBuffer({
      schema: [
        { name: 'root', num_children: 2 },
        {
          name: 'time',
          type: 'INT64',
          repetition_type: 'REQUIRED',
          logical_type: { type: 'TIMESTAMP', unit: 'NANOS', isAdjustedToUTC },
        },
        { name: 'n', type: 'INT64', repetition_type: 'OPTIONAL' },
      ],
      columnData: [
        { name: 'time', data: [BigInt(`${S}000000001`), BigInt(`${T}000000000`)] },
        { name: 'n', data: [2n ** 53n + 1n, null] },
      ],
      rowGroupSize: 1,
      ...options,
    });

  test.each([
    [true, `${A}T00:00:00.000000001`],
    [false, `${A}T01:00:00.000000001`],
  ])('times keep their nanoseconds, where UTC is %s', async (isUtc, time) => {
    const packed = file(isUtc, { codec: 'GZIP', compressors: { GZIP: (bytes) => gzipSync(bytes) } });
    expect((await imported(packed, { timezone: '-01:00' })).shown).toEqual([`${time} metric=n int:9007199254740993`]);
  });

  test('an export of version 1 opens', async () => {
    const { shown } = await imported({ path: `${import.meta.dirname}/fixtures/export-1.parquet` });
    expect(shown).toHaveLength(10);
    expect(shown).toContain('2024-01-02T03:04:15 metric=power site=b 8.25');
  });

  test('a page on which the library loops without end is refused', async () => {
    const columnData = [{ name: 'n', data: Array.from({ length: 64 }, (_, i) => i % 2), nullable: false }];
    const bytes = parquetWriteBuffer({ codec: 'UNCOMPRESSED', columnData });
    // The indexes into the dictionary become a run of minus eight values of no bits.
    const damaged = Buffer.from(bytes);
    damaged.set([0, 0xff, 0xff, 0xff, 0xff, 0x0f], damaged.indexOf('0111aaaa', 0, 'hex'));
    await expect(imported(bytes)).rejects.toThrow('a damaged page never ends');
  });

  test('a newer export is refused', async () => {
    const newer = file(true, { kvMetadata: [{ key: 'marquise.export', value: '2' }] });
    await expect(imported(newer)).rejects.toThrow('Upgrade Marquise');
  });
});
