// Dashboards' expressions on real samples, ours against a real Prometheus's. MARQUISE_DASHBOARDS may name a folder of
// JSON files, each with its expressions as { queries: [{ expr }] }.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Batch } from '@marquise/types';
import { tagPairsOfLabels } from '@marquise/types/internal';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { expect, test } from 'vitest';
import { serveHere } from './support/in-process.js';
import { tempFolder } from './support/index.js';
import { promtool, startOutside } from './support/outside.js';

const OWN = [
  '1 - avg by (instance) (rate(node_cpu_seconds_total{mode="idle"}[1m]))',
  'sum without (cpu) (irate(node_cpu_seconds_total[1m])) / on (instance) group_left count by (instance) (node_cpu_seconds_total{mode="idle"})',
  'node_memory_MemFree_bytes / node_memory_MemTotal_bytes * on (instance) group_left (release) node_uname_info',
  'max_over_time(node_load1[45s]) > bool scalar(count(node_uname_info))',
  'increase(node_context_switches_total[1m] offset 15s)',
  'histogram_quantile(0.9, sum by (le) (nodejs_gc_duration_seconds_bucket))',
  'deriv(process_resident_memory_bytes{job=~"node|app"}[1m])',
];
const VARIABLES = { job: 'node', node: 'here', instance: 'here', hostname: '.*', __rate_interval: '1m', __range: '2m' };
const SCRAPES = 8;
/** The scrapes come at once, and are stored 15 s apart. None lies on a window's edge, which Prometheus 2 counts in. */
const START_S = 1_790_000_040;
const timeMsOf = (scrape) => (START_S + 15 * scrape) * 1000 + 137 + 11 * scrape;

function dashboardExpressions() {
  const folder = process.env.MARQUISE_DASHBOARDS;
  const files = folder ? readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  const found = files.flatMap((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')).queries ?? []);
  if (folder) expect(found).not.toEqual([]);
  return found.map(({ expr }) => {
    const variables = { ...VARIABLES, ...(expr.includes('$instance') && { job: 'app' }) };
    return expr.replace(/\$(\w+)/g, (text, name) => variables[name] ?? text);
  });
}

function samplesOf(text, job, timeMs) {
  return [...text.matchAll(/^(\w+)(?:\{(.*)\})? (\S+)$/gm)].map(([, name, own, value]) => {
    const labels = [own, `job="${job}",instance="here"`].filter(Boolean).join();
    const pairs = [...labels.matchAll(/(\w+)=("(?:[^"\\]|\\.)*")/g)].map(([, key, quoted]) => [
      key,
      JSON.parse(quoted),
    ]);
    return {
      line: `${name}{${labels}} ${value} ${(timeMs + 0.5) / 1000}\n`,
      tags: Object.fromEntries(tagPairsOfLabels([['__name__', name], ...pairs])),
      time: BigInt(timeMs) * 1_000_000n,
      kind: 'float',
      value: numberOf(value),
    };
  });
}

/** Prometheus 2 extrapolates a counter that starts late in a window further than 3 does, and we follow 3. */
function inEveryScrape(samples) {
  const counts = new Map();
  const keyOf = ({ tags }) => JSON.stringify(tags);
  for (const sample of samples) counts.set(keyOf(sample), (counts.get(keyOf(sample)) ?? 0) + 1);
  return samples.filter((sample) => counts.get(keyOf(sample)) === SCRAPES);
}

const numberOf = (text) => Number(text.replace('Inf', 'Infinity').replace('Nan', 'NaN'));

/** Each value of an answer, by its labels and time. */
async function valuesAt(url, route, params) {
  const answer = await (
    await fetch(`${url}/api/v1/${route}`, { method: 'POST', body: new URLSearchParams(params) })
  ).json();
  expect(answer.status, `${url} ${params.query}: ${answer.error}`).toBe('success');
  const { resultType, result } = answer.data;
  const rows = resultType === 'scalar' ? [{ metric: {}, value: result }] : result;
  return new Map(
    rows.flatMap(({ metric, value, values = [value] }) =>
      values.map(([time, text]) => [`${resultType} ${Object.entries(metric).sort()} ${time}`, numberOf(text)]),
    ),
  );
}

test('dashboards show what they show on Prometheus', { timeout: 300_000 }, async (context) => {
  const folder = tempFolder();
  const exporter = await startOutside(context, 'prometheus-node-exporter', '/', (address) => [
    `--web.listen-address=${address}`,
    '--no-collector.systemd',
    '--collector.processes',
    `--collector.textfile.directory=${folder}`,
  ]);
  const register = new Registry();
  collectDefaultMetrics({ register });
  const makeGarbage = () => Array.from({ length: 200_000 }, (_, index) => ({ index }));
  await expect
    .poll(() => makeGarbage() && register.metrics(), { timeout: 60_000 })
    .toContain('gc_duration_seconds_sum');
  const scraped = [];
  for (let scrape = 0; scrape < SCRAPES; scrape++) {
    scraped.push(...samplesOf(await (await fetch(`${exporter}/metrics`)).text(), 'node', timeMsOf(scrape)));
    scraped.push(...samplesOf(await register.metrics(), 'app', timeMsOf(scrape)));
  }
  const samples = inEveryScrape(scraped);

  const { httpUrl, vault } = await serveHere();
  await vault.writeBatch(Batch.of('DEFAULT', samples));
  const [input, config, data] = ['samples.txt', 'prometheus.yml', 'data'].map((name) => join(folder, name));
  writeFileSync(input, `${samples.map(({ line }) => line).join('')}# EOF\n`);
  writeFileSync(config, '');
  await promtool(context, 'tsdb', 'create-blocks-from', 'openmetrics', input, data);
  const prometheus = await startOutside(context, 'prometheus', '/-/ready', (address) => [
    `--config.file=${config}`,
    `--storage.tsdb.path=${data}`,
    '--storage.tsdb.retention.time=100y',
    `--web.listen-address=${address}`,
  ]);

  const borrowed = dashboardExpressions();
  const expressions = [...OWN, ...borrowed];
  const differences = [];
  const withData = [];
  for (const query of expressions) {
    let values = 0;
    for (const [route, times] of [
      ['query', { time: START_S + 110 }],
      // For the same reason, no window starts long before the first scrape.
      ['query_range', { start: START_S + 50, end: START_S + 450, step: 20 }],
    ]) {
      const [ours, theirs] = await Promise.all(
        [httpUrl, prometheus].map((url) => valuesAt(url, route, { query, ...times })),
      );
      for (const key of new Set([...ours.keys(), ...theirs.keys()])) {
        const [a, b] = [ours.get(key), theirs.get(key)];
        if (!Object.is(a, b) && !(Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(b), 1e-3)))
          differences.push({ query, key, a, b });
      }
      values += theirs.size;
    }
    if (values > 0) withData.push(query);
  }
  const shown = withData.filter((query) => !OWN.includes(query));
  await context.annotate(
    `${shown.length} of the dashboards' ${borrowed.length} expressions have data on this machine.`,
  );
  expect(differences.slice(0, 10)).toEqual([]);
  expect(withData.length).toBeGreaterThan(expressions.length / 2);
});
