// The import and export as a user runs them. How inputs are read is tested beside the CLI.
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Marquise } from '@marquise/client';
import { programOrSkip, startInfluxd } from '@marquise/testkit';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, collect, marquise, serverPort, startNode, startServer, tempFolder } from './support/index.js';

const readAll = (url, origin = 'DEFAULT') => Marquise.open(url, { origin, spool: false }, (m) => collect(m.read()));
const manyLines = (count) =>
  Array.from({ length: count }, (_, at) => `cpu,host=h${at % 4} value=${at} ${1_709_510_400 + at}000000000\n`).join('');

function fileOf(name, content) {
  const path = join(tempFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** An InfluxDB that answers as told. */
async function fakeInflux(answer) {
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await collect(request));
    const text = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body);
    const [status, message] = answer(text);
    response
      .writeHead(status, { 'content-type': 'application/json' })
      .end(message && JSON.stringify({ error: message }));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/write?db=test`;
}

test('a dry run shows the reading and stores nothing; an import stores the good rows and reports the rest', async () => {
  const rows = [
    'Datum;Ort;Grad',
    '04.03.2024 11:00;Köln;21,5',
    '04.03.2024 12:00;Köln;kaputt',
    '04.03.2024 13:00;Köln;-3',
  ];
  const path = fileOf('wetter.csv.gz', gzipSync(Buffer.from(rows.join('\r\n'), 'latin1')));
  const vault = join(tempFolder(), 'vault');
  const args = ['import', path, 'land=DE', '--timezone', 'Europe/Berlin', '--url', `file:${vault}`];

  const dry = await marquise([...args, '--dry-run']);
  expect(dry.stdout).toMatch(/CSV, gzipped.*";".*windows-1252.*Ort +tag.*Grad +number with a decimal comma.*2 points/s);
  expect([dry.status, existsSync(vault)]).toEqual([1, false]);

  const real = await marquise(args);
  expect(real).toMatchObject({ status: 1, stdout: '' });
  expect(real.stderr).toMatch(/Line 3, column 3 \("Grad"\): "kaputt".*\nImported 2 points, with 1 problem.\n$/);
  const tags = { Ort: 'Köln', land: 'DE', metric: 'Grad' };
  expect(await readAll(`file:${vault}`)).toEqual([
    { tags, time: 1_709_546_400_000_000_000n, kind: 'float', value: 21.5 },
    { tags, time: 1_709_553_600_000_000_000n, kind: 'float', value: -3 },
  ]);
});

test('an export of every kind imports back over each way in, and importing again changes nothing', async () => {
  const source = `file:${tempFolder()}`;
  await Marquise.open(source, { spool: false }, (m) => {
    const values = [-0, Number.NaN, -(2n ** 63n), true, '=1+1,\r\n"', Uint8Array.of(0xfb, 0)];
    for (const [at, value] of values.entries()) m.tell(value, BigInt(at), { metric: 'a,b:c', '@é ': ' "\n' });
    m.series({}, { kind: 'uint' }).tell(2n ** 64n - 1n, 2n ** 64n - 1n);
    m.series({ metric: 'hits' }, { kind: 'counter' }).tell(3, 7n);
  });
  const points = await readAll(source);
  expect(points).toHaveLength(8);
  const { url, httpUrl } = await startServer();
  for (const [format, target] of Object.entries({ csv: url, jsonl: httpUrl })) {
    const { stdout: input } = await marquise(['read', '--url', source, '--format', format]);
    for (const _ of [1, 2]) {
      const run = await marquise(['import', '-', '--url', target, '--origin', format], { input });
      expect(run).toMatchObject({ status: 0, stderr: 'Imported 8 points.\n' });
      expect(await readAll(url, format)).toEqual(points);
    }
  }
});

test('an import waits for a server that is away, and an export to a closed pipe ends quietly', async () => {
  const port = await serverPort();
  const url = `tcp://127.0.0.1:${port}`;
  const run = startNode([CLI, 'import', fileOf('many.lp', manyLines(200_000)), '--url', url, '--timeout', '2m']);
  await expect.poll(() => run.output.stderr, { timeout: 90_000 }).toContain('Waiting for');
  await startServer({ port });
  expect(await run.ended).toMatchObject({ status: 0, stderr: expect.stringContaining('Imported 200,000 points.') });
  expect(
    await Marquise.open(url, { spool: false }, (m) => collect(m.read({}, { agg: 'count', by: [] }))),
  ).toMatchObject([{ value: 200_000n }]);

  for (const format of ['csv', 'jsonl', 'line']) {
    const reader = startNode([CLI, 'read', '--url', url, '--format', format]);
    await reader.printed('h0');
    reader.child.stdout.destroy();
    expect(await reader.ended, format).toMatchObject({ status: 0, stderr: '' });
  }
});

test.each([
  ['takes nothing', () => [503, 'busy'], ['--timeout', '300ms'], /stopped after 0 points. It is safe to run it again/],
  ['forbids it', () => [401, 'authorization failed'], ['--timeout', '1h'], /401.*\nThe import stopped after 0 points/],
  [
    'refuses a point',
    (text) => (text.includes('host=h1') ? [400, 'no such luck'] : [204]),
    [],
    /1 point rejected: .*no such luck.*\nImported 2 points, with 1 problem/,
  ],
])('an import fails if the server %s', async (_, answer, flags, message) => {
  const run = await marquise(['import', '-', '--url', await fakeInflux(answer), ...flags], { input: manyLines(3) });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test('what is ambiguous is a failure that stores nothing, and a wrong column is a wrong call', async () => {
  const vault = join(tempFolder(), 'vault');
  const run = (...flags) =>
    marquise(['import', '-', '--url', `file:${vault}`, ...flags], { input: 'date,a\n03/04/24,1\n' });
  expect(await run()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^marquise: Line 2.*--date-order.*\n$/),
  });
  expect(await run('--tag', 'b')).toMatchObject({ status: 2, stderr: expect.stringContaining('no column "b"') });
  expect(existsSync(vault)).toBe(false);
});

test('a real InfluxDB takes an import, and its folder and its CSV come back as they went in', async (context) => {
  programOrSkip('influxd', context);
  const root = tempFolder();
  const influxd = await startInfluxd({ root });
  onTestFinished(() => influxd.stop());
  await influxd.query('CREATE DATABASE shop');
  const input = [
    'cpu,host=a\\ b idle=1.5,cores=9007199254740993i,up=true,note=" a, \\"b\\"\nc" 1709510400000000001',
    'mem,host=é used=7.25 1709510460000000000',
  ].join('\n');
  const run = await marquise(['import', '-', '--url', `${influxd.url}/write?db=shop`], { input });
  expect(run).toMatchObject({ status: 0, stderr: 'Imported 5 points.\n' });

  const pointsOf = async (source, text = '') => {
    const url = `file:${tempFolder()}`;
    expect(await marquise(['import', source, '--url', url], { input: text })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Imported \d points?\.\n$/),
    });
    return readAll(url);
  };
  const points = await pointsOf('-', input);
  const answer = await fetch(`${influxd.url}/query?db=shop&q=SELECT * FROM mem GROUP BY *`, {
    headers: { accept: 'application/csv' },
  });
  expect(await pointsOf('-', await answer.text())).toEqual(points.filter(({ tags }) => tags.metric === 'mem'));
  await influxd.stop();
  expect(await pointsOf(root)).toEqual(points);
});

test('the closing line counts the points that were kept', async () => {
  const url = `file:${tempFolder()}`;
  const input = [1, 2, 3].map((value) => `m v=${value} 1709510400000000000\n`).join('');
  const { stderr } = await marquise(['import', '-', '--url', url], { input });
  expect(stderr).toMatch(/note: 2 points have the series and time.*\nImported 1 point, not counting 2 duplicates/);
  expect(await readAll(url)).toHaveLength(1);
});
