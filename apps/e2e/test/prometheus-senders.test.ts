// Real Prometheus and vmagent as senders, and Prometheus as a reader.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Marquise } from '@marquise/client';
import { freePort, programOrSkip, startPrometheus } from '@marquise/testkit';
import { expect, onTestFinished, test } from 'vitest';
import { SNAPPY, series, writeBody } from '../../../packages/server/test/support/prometheus.js';
import { startServer, tempFolder } from './support/index.js';

const PATIENTLY = { timeout: 60_000, interval: 250 };

function startProgram(path, flags) {
  const child = spawn(path, flags, { stdio: 'ignore' });
  const ended = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
}

async function prometheusWith(config) {
  const prometheus = await startPrometheus({ root: tempFolder(), config: JSON.stringify(config) });
  onTestFinished(() => prometheus.stop('SIGKILL'));
  return prometheus;
}

async function get(base, path, params = {}) {
  const response = await fetch(`${base}/api/v1/${path}?${new URLSearchParams(params)}`, {
    headers: { connection: 'close' },
  });
  const { data, error } = await response.json();
  if (error) throw new Error(error);
  return data;
}

/** The series of an answer by their labels, each with its samples. */
async function ask(base, query, timeMs) {
  const { result } = await get(base, 'query', { query, time: timeMs / 1000 });
  return Object.fromEntries(
    result.map(({ metric, value, values = [value] }) => [
      Object.entries(metric).sort().join(' '),
      values.map(([seconds, text]) => [seconds, Number(text.replace('Inf', 'Infinity'))]),
    ]),
  );
}

test('Prometheus and vmagent write through a kill, and our answers equal those of Prometheus', {
  timeout: 180_000,
}, async (context) => {
  const [exporter, vmagent] = ['prometheus-node-exporter', 'vmagent', 'prometheus'].map((name) =>
    programOrSkip(name, context),
  );
  let server = await startServer();
  const target = `127.0.0.1:${await freePort()}`;
  const collectors = ['disable-defaults', 'cpu', 'meminfo', 'loadavg'].map((name) => `--collector.${name}`);
  startProgram(exporter, [`--web.listen-address=${target}`, ...collectors]);
  const scraping = (job) => [{ job_name: job, scrape_interval: '500ms', static_configs: [{ targets: [target] }] }];
  const ours = (job) => `${server.httpUrl}/prom/${job}`;
  const prometheus = await prometheusWith({
    scrape_configs: scraping('direct'),
    remote_write: [
      {
        url: `${ours('direct')}/api/v1/write`,
        queue_config: { batch_send_deadline: '200ms', max_backoff: '200ms' },
        metadata_config: { send_interval: '1s' },
      },
    ],
  });
  // It writes to Prometheus as well, which can then judge what it sent to us.
  const folder = tempFolder();
  writeFileSync(join(folder, 'scrape.yml'), JSON.stringify({ scrape_configs: scraping('agent') }));
  startProgram(vmagent, [
    `-httpListenAddr=127.0.0.1:${await freePort()}`,
    `-promscrape.config=${join(folder, 'scrape.yml')}`,
    `-remoteWrite.tmpDataPath=${join(folder, 'queue')}`,
    '-remoteWrite.queues=1',
    ...[ours('agent'), prometheus.url].map((base) => `-remoteWrite.url=${base}/api/v1/write`),
  ]);
  const jobs = ['direct', 'agent'];
  const scrapedAfter = async (timeMs, baseOf) => {
    for (const job of jobs) {
      const newest = async () =>
        Object.values(await ask(baseOf(job), `timestamp(node_load1{job="${job}"})`, Date.now()))[0]?.[0][1] ?? 0;
      await expect.poll(newest, PATIENTLY).toBeGreaterThan(timeMs / 1000);
    }
  };

  await scrapedAfter(0, ours);
  await server.kill();
  await scrapedAfter(Date.now() + 1000, () => prometheus.url);
  server = await startServer(server);
  const timeMs = Date.now();
  await sleep(500);
  await scrapedAfter(timeMs + 500, () => prometheus.url);

  for (const job of jobs) {
    const everything = await ask(prometheus.url, `{job="${job}"}[10m]`, timeMs);
    expect(Object.keys(everything).length).toBeGreaterThan(50);
    await expect.poll(() => ask(ours(job), `{job="${job}"}[10m]`, timeMs), PATIENTLY).toEqual(everything);
    for (const query of [
      `max by (mode) (irate(node_cpu_seconds_total{job="${job}"}[10m]))`,
      // On a busy machine the last scrape may have timed out, which leaves every series stale.
      `last_over_time(node_memory_MemFree_bytes{job="${job}"}[10m]) / last_over_time(node_memory_MemTotal_bytes[10m])`,
      `count_over_time(up{job="${job}"}[10m])`,
    ]) {
      const theirs = await ask(prometheus.url, query, timeMs);
      expect(theirs).not.toEqual({});
      expect(await ask(ours(job), query, timeMs)).toEqual(theirs);
    }
  }
  const described = (base) => get(base, 'metadata', { metric: 'node_cpu_seconds_total' });
  expect(await described(prometheus.url)).toMatchObject({ node_cpu_seconds_total: [{ type: 'counter' }] });
  await expect.poll(() => described(ours('direct')), PATIENTLY).toEqual(await described(prometheus.url));
});

test('Prometheus answers from our data by remote read', async (context) => {
  programOrSkip('prometheus', context);
  const { httpUrl, url } = await startServer();
  const startMs = Date.now() - 3_600_000;
  const samples = (factor) => Array.from({ length: 20 }, (_, step) => [startMs + 15_000 * step, factor * step]);
  const body = await writeBody(
    ['a', 'b', 'c'].map((host, at) => series({ __name__: 'load', host, Zone: 'z' }, ...samples(at + 0.5))),
  );
  expect((await fetch(`${httpUrl}/api/v1/write`, { method: 'POST', headers: SNAPPY, body })).status).toBe(204);
  await Marquise.open(url, { origin: 'DEFAULT', spool: false }, async (client) => {
    for (let count = 0; count < 3; count++) client.increment({ metric: 'sold' });
  });
  const prometheus = await prometheusWith({ remote_read: [{ url: `${httpUrl}/api/v1/read`, read_recent: true }] });

  const timeMs = startMs + 290_001;
  expect(await ask(prometheus.url, 'sum(load{host=~"a|c"})', timeMs)).toEqual({ '': [[timeMs / 1000, 57]] });
  for (const query of ['load[10m]', 'load{host!="a"}', 'max_over_time(load{host!~"b.*"}[2m])']) {
    const theirs = await ask(prometheus.url, query, timeMs);
    expect(theirs).not.toEqual({});
    expect(theirs).toEqual(await ask(httpUrl, query, timeMs));
  }
  const nowMs = Date.now() + 1;
  expect(await ask(prometheus.url, 'sold_total - min_over_time(sold_total[5m])', nowMs)).toEqual({
    '': [[nowMs / 1000, 3]],
  });
});
