// A real Prometheus on the same samples. A longer run: MARQUISE_RUNS=10000 npm test -- promql/test/prometheus
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { programOrSkip, startPrometheus } from '@marquise/testkit';
import { seededRandom } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { memoryStorage, queryRange } from '../src/index.js';
import { expectSamePoints, isClose, pointsOf } from './support/judge.js';
import { below, randomQueries } from './support/random-queries.js';
import { numberOf } from './support/script.js';

const RUNS = Number(process.env.MARQUISE_RUNS ?? 300);
const SEED = Number(process.env.MARQUISE_SEED ?? 1);
const START_MS = 1_700_000_040_000;

/** With late starts, early ends, gaps and resets. No sample is on a whole second, where windows have their edges. */
function randomSeries(random) {
  const series = (labels, valueAt) => {
    const times = [];
    const endMs = START_MS + 2_400_000 + below(random, 1500) * 1000;
    for (let at = START_MS + below(random, 900) * 1000; at < endMs; at += random() < 0.01 ? 400_000 : 10_000) {
      times.push(at + 1 + below(random, 999));
    }
    return { labels, times, values: times.map((_, i) => valueAt(i)) };
  };
  return ['a', 'b'].flatMap((job, j) => [
    series({ __name__: 'owner', job, team: `team ${job}` }, () => 1),
    ...['0', '1', '2'].flatMap((host, h) => [
      series({ __name__: 'hits_total', job, host }, (i) => 1e6 + (i % 70) * 9 + below(random, 9) + (3 * j + h) / 8),
      series({ __name__: 'load', job, host }, () => below(random, 60) - 10),
      ...['0.1', '1', '+Inf'].map((le, b) => series({ __name__: 'wait_bucket', job, host, le }, (i) => i * (b + 1))),
    ]),
  ]);
}

function openMetricsOf(series) {
  const lines = series.flatMap(({ labels: { __name__, ...labels }, times, values }) => {
    const pairs = Object.entries(labels).map(([name, value]) => `${name}="${value}"`);
    // Half a millisecond more, since promtool cuts off what follows.
    return times.map((time, i) => `${__name__}{${pairs}} ${values[i]} ${(time + 0.5) / 1000}\n`);
  });
  return `${lines.join('')}# EOF\n`;
}

async function ask(url, query, { startMs, endMs, stepMs }) {
  const body = new URLSearchParams({ query, start: startMs / 1000, end: endMs / 1000, step: stepMs / 1000 });
  const { data, errorType, error } = await (await fetch(`${url}/api/v1/query_range`, { method: 'POST', body })).json();
  if (!data) return { errorType, error };
  const series = data.result.map(({ metric, values }) => ({
    labels: metric,
    times: values.map(([seconds]) => seconds * 1000),
    values: values.map(([, value]) => numberOf(value)),
  }));
  return { series };
}

/** Version 2.42 keeps the name under atan2. */
const withoutNames = ({ series }) => ({
  series: series.map((each) => ({ ...each, labels: { ...each.labels, __name__: '' } })),
});

test('random queries give what Prometheus gives', { timeout: 120_000 + 50 * RUNS }, async (context) => {
  programOrSkip('prometheus', context);
  const promtool = programOrSkip('promtool', context);
  const random = seededRandom(SEED);
  const series = randomSeries(random);
  const root = mkdtempSync(join(tmpdir(), 'marquise-promql-'));
  context.onTestFinished(() => rmSync(root, { recursive: true }));
  writeFileSync(join(root, 'samples'), openMetricsOf(series));
  execFileSync(promtool, ['tsdb', 'create-blocks-from', 'openmetrics', 'samples', 'data'], { cwd: root });
  const prometheus = await startPrometheus({ root });
  context.onTestFinished(() => prometheus.stop());

  const storage = memoryStorage(series);
  const nextQuery = randomQueries(random);
  let answered = 0;
  for (let run = 0; run < RUNS; run++) {
    const text = nextQuery();
    const startMs = START_MS + below(random, 300) * 10_000;
    const stepMs = 10_000 * (1 + below(random, 12));
    const range = { startMs, endMs: startMs + below(random, 25) * stepMs, stepMs };
    const message = `MARQUISE_SEED=${SEED}: ${text} over ${JSON.stringify(range)}`;
    const theirs = await ask(prometheus.url, text, range);
    const ours = await queryRange(storage, text, range).catch((error) => error);
    expect(ours.code, `${message}: ${theirs.error ?? ours.message}`).toBe(theirs.error && 'QUERY_FAILED');
    if (theirs.error) continue;
    const points = (result) => pointsOf(text.includes('atan2') ? withoutNames(result) : result);
    expectSamePoints(points(ours), points(theirs), message, (a, b) => isClose(a, b, 1e-9) || Math.abs(a - b) < 1e-6);
    if (ours.series.length > 0) answered++;
  }
  expect(answered).toBeGreaterThan(RUNS / 2);
});
