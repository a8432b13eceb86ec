import { programOrSkip, startInfluxd } from '@marquise/testkit';
import { describe, expect, onTestFinished, test } from 'vitest';
import { damaged, WARNING } from '../../../packages/server/test/support/damaged.js';
import { SECOND, START, samplePoints, served } from '../../../packages/server/test/support/sample.js';
import { clientOf } from './support/in-process.js';
import { CLI, collect, jsonLines, marquise, startNode, tempFolder } from './support/index.js';

test('tcp://, http:// and file: give the same answers', async () => {
  const odd = [
    ['float', Number.NaN],
    ['float', -0],
    ['uint', 2n ** 64n - 1n],
    ['bool', true],
    ['counter', 3],
    ['text', 'é\n"'],
    ['binary', Uint8Array.of(0, 255)],
  ].map(([kind, value], at) => ({ tags: { metric: 'odd', 'a&b=': 'c:,d' }, time: START + BigInt(at), kind, value }));
  const { url, httpUrl, data } = await served([...samplePoints(), ...odd]);
  const answers = await Promise.all(
    [url, httpUrl, `file:${data}`].map(async (address) => {
      const client = clientOf(address);
      return {
        odd: await collect(client.read({ 'a&b=': 'c:,d' })),
        series: await client.list({ host: { prefix: 'a', not: 'a2' } }),
        keys: await client.tagKeys({ metric: 'load' }),
        values: await client.tagValues('host', { zone: 'b' }),
        latest: await client.latest({ metric: 'sent' }),
        newest: await collect(client.read({ host: 'b1' }, { descending: true, limit: 7, to: START + 100n * SECOND })),
        sums: await collect(client.read({ metric: 'sent' }, { agg: 'sum', by: [] })),
        rates: await collect(client.read({ metric: 'sent' }, { agg: 'rate', every: '5m', by: ['zone'] })),
        columns: (await collect(client.readColumns({ metric: 'load', host: 'a1' }, { every: '1m' }))).map(
          ({ values }) => values,
        ),
      };
    }),
  );
  expect(answers[0].odd).toEqual(odd);
  expect(answers[0]).toMatchObject({
    keys: ['host', 'metric', 'zone'],
    values: ['b1', 'b2'],
    columns: [{ length: 30 }],
  });
  expect(answers[0].sums[0].value).toBe(
    samplePoints().reduce((sum, { kind, value }) => (kind === 'int' ? sum + value : sum), 0n),
  );
  expect([answers[0].latest.length, answers[0].newest.length, answers[0].series.length]).toEqual([4, 14, 2]);
  expect(answers[1]).toEqual(answers[0]);
  expect(answers[2]).toEqual(answers[0]);
});

test('aggregates agree with influxd', async (context) => {
  programOrSkip('influxd', context);
  const influxd = await startInfluxd({ root: tempFolder() });
  onTestFinished(() => influxd.stop('SIGKILL'));
  await influxd.query('CREATE DATABASE db');
  const line = ({ tags, time, kind, value }) =>
    `${tags.metric},host=${tags.host},zone=${tags.zone} value=${value}${kind === 'int' ? 'i' : ''} ${time}`;
  await influxd.write(samplePoints().map(line), 'db');
  const client = clientOf((await served()).httpUrl);
  const [from, to] = [START + 100n * SECOND, START + 1700n * SECOND];

  for (const metric of ['load', 'sent']) {
    for (const agg of ['mean', 'sum', 'min', 'max', 'count', 'first', 'last', 'p50', 'p90', 'p99.5']) {
      for (const by of ['host', 'zone']) {
        const selection = agg.startsWith('p') ? `percentile(value, ${agg.slice(1)})` : `${agg}(value)`;
        const series = await influxd.query(
          `SELECT ${selection} FROM ${metric} WHERE time >= ${from} AND time <= ${to} GROUP BY time(2m), "${by}" fill(none)`,
          'db',
        );
        const theirs = series.flatMap(({ tags, values }) => values.map(([time, value]) => ({ tags, time, value })));
        const ours = await collect(client.read({ metric }, { from, to, every: '2m', agg, by: [by] }));
        expect(ours.length).toBeGreaterThan(20);
        expect(ours.map(({ tags, time }) => [tags, time])).toEqual(theirs.map(({ tags, time }) => [tags, time]));
        for (const [at, { value }] of ours.entries()) {
          // Floats are added in another order.
          const isRounded = typeof value === 'number' && (agg === 'mean' || agg === 'sum');
          if (isRounded) expect(value / Number(theirs[at].value), `${agg} of ${metric}`).toBeCloseTo(1, 10);
          else expect(String(value), `${agg} of ${metric}`).toBe(String(theirs[at].value));
        }
      }
    }
  }

  const range = `time >= ${from} AND time <= ${from + 500n * SECOND}`;
  const [{ values }] = await influxd.query(
    `SELECT non_negative_derivative(value, 1s) FROM sent WHERE host = 'a1' AND ${range}`,
    'db',
  );
  const rates = await collect(
    client.read({ metric: 'sent', host: 'a1' }, { from, to: from + 500n * SECOND, every: '1ns', agg: 'rate' }),
  );
  expect(rates.map(({ time }) => time)).toEqual(values.map(([time]) => time));
  for (const [at, { value }] of rates.entries()) expect(value).toBeCloseTo(values[at][1], 6);
});

describe('the terminal', () => {
  test('tables are aligned, and pass on no escape codes', async () => {
    const { url } = await served([
      { tags: { metric: 'a' }, time: START, kind: 'float', value: 1.5 },
      { tags: { metric: 'b\x1b[2J' }, time: START, kind: 'text', value: 'red\x1b[31m\u009b\n' },
    ]);
    const { stdout } = await marquise(['read', '--url', url]);
    const lines = stdout.trimEnd().split('\n');
    expect(lines).toHaveLength(3);
    expect(lines.slice(1).map((line) => line.indexOf('metric='))).toEqual([1, 2].map(() => lines[0].indexOf('TAGS')));
    expect(stdout + (await marquise(['list', '--url', url])).stdout).not.toMatch(/[^\P{Cc}\n]/u);
  });

  test('windows, groups and charts', async () => {
    const { url } = await served();
    const counts = await marquise([
      'read',
      '--url',
      url,
      'metric=load',
      'host!=a1',
      '--agg',
      'count',
      '--by',
      'zone',
      '--format',
      'jsonl',
    ]);
    expect(jsonLines(counts.stdout).map(({ tags, value }) => [tags.zone, value])).toEqual([
      ['a', 600],
      ['b', 1200],
    ]);
    const { stdout } = await marquise(['read', '--url', url, 'metric=load', 'host^=b', '--plot']);
    expect(stdout.match(/^host=b\d metric=load/gm)).toHaveLength(2);
    const highest = Math.max(
      ...samplePoints()
        .filter(({ tags }) => tags.host === 'b1' && tags.metric === 'load')
        .map(({ value }) => value),
    );
    expect(stdout).toContain(`${highest.toFixed(2).replace(/0$/, '')} ┤`);
  });

  test('an empty answer says why, and suggests what is near', async () => {
    const { url } = await served();
    for (const [args, words] of [
      [['metric=laod'], 'Did you mean metric=load?'],
      [['hots=a1'], 'Did you mean host=a1?'],
      [['metric=load', '--to', '2020-01-01T00:00'], 'The newest is at 2026-09-21T'],
      [['--origin', 'OTHER'], 'has no series. Check --origin'],
    ]) {
      expect(await marquise(['read', '--url', url, ...args])).toMatchObject({
        status: 0,
        stdout: '',
        stderr: expect.stringContaining(words),
      });
    }
  });

  test('a bad query has exit status 2, and names the flag', async () => {
    const { httpUrl } = await served([]);
    for (const args of [
      ['--agg', 'median'],
      ['--every', '5'],
      ['--by', 'zone'],
      ['--from', 'yesterday'],
    ]) {
      expect(await marquise(['read', '--url', httpUrl, ...args])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(args[0]),
      });
    }
  });

  test('--follow prints each new point once', async () => {
    const { url } = await served([]);
    const client = clientOf(url);
    const follower = startNode([CLI, 'read', '--url', url, '--follow', '--format', 'jsonl']);
    for (const word of ['one', 'two']) {
      client.tell(word, { metric: 'events' });
      await client.flush();
      await follower.printed(word);
    }
    expect(jsonLines((await follower.kill('SIGINT')).stdout).map(({ value }) => value)).toEqual(['one', 'two']);
  });
});

test('the CLI takes patterns, and lists by time and up to a limit', async () => {
  const { httpUrl } = await served();
  const hosts = (...args) => marquise(['list', '--values', 'host', '--url', httpUrl, ...args]);
  expect((await hosts('--regex', 'host=[ab][12]', '--not-regex', 'host=a1', '--limit', '2')).stdout).toBe('a2\nb1\n');
  expect((await hosts('--to', '2020-01-01')).stderr).toContain('8 series match, with no points in that range');
  expect((await hosts('--regex', 'zone=c|d')).stderr).toContain('A pattern must match the whole value');
  expect((await hosts('zone=~a')).stderr).toContain("write --regex 'zone=a'");
});

test('the CLI prints what is left of an incomplete answer, then says so and fails', async () => {
  const { httpUrl } = await damaged('points');
  const { status, stdout, stderr } = await marquise(['read', '--latest', '--format', 'jsonl', '--url', httpUrl]);
  expect([status, jsonLines(stdout).length, stderr]).toEqual([1, 8, `marquise: ${WARNING}\n`]);
});
