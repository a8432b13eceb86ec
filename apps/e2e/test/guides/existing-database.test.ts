import { programOrSkip, startInfluxd } from '@marquise/testkit';
import { expect, onTestFinished, test } from 'vitest';
import { lastingPorts } from '../line-servers.js';
import { jsonLines, serverPort, tempFolder } from '../support/index.js';
import { follow } from './guide.js';

async function runThroughOutage(guide, database) {
  guide.save('job.mjs');
  await guide.run('node job.mjs 17');
  await database.stop();
  // More than two points wait only if a busy machine made the first run miss its deadline.
  expect(await guide.run('node job.mjs 23')).toMatch(/DEFAULT +[24] /);
  await database.start();
  await guide.run('marquise spool drain');
}

test('the guide to an existing database loses nothing to an outage of InfluxDB', async (context) => {
  programOrSkip('influxd', context);
  const influxd = await startInfluxd({ root: tempFolder(), ...(await lastingPorts()) });
  onTestFinished(() => influxd.stop('SIGKILL'));
  const guide = await follow('existing-database', context, { 8086: influxd.httpPort });

  await guide.run('CREATE DATABASE');
  await runThroughOutage(guide, influxd);
  const { results } = JSON.parse(await guide.run('SELECT'));
  expect(results.map(({ series }) => series[0].values.map(([, value]) => value))).toEqual([[17, 23], [2]]);
  guide.expectAllUsedExcept('prometheus', ':9090');
});

test('the guide to an existing database loses nothing to an outage of Prometheus', async (context) => {
  programOrSkip('prometheus', context);
  const guide = await follow('existing-database', context, { 9090: await serverPort() });
  let running;
  const prometheus = {
    async start() {
      running = await guide.start('--config.file', 'Server is ready');
    },
    stop: () => running.kill('SIGTERM'),
  };

  guide.save('prometheus.yml');
  await prometheus.start();
  await guide.run('METRICS_URL=prometheus');
  await runThroughOutage(guide, prometheus);
  const [depths, jobs] = jsonLines((await guide.run('jobs_total')).replace('}{', '}\n{')).map(
    ({ data }) => data.result,
  );
  expect(depths[0].values.map(([, value]) => value)).toEqual(['17', '23']);
  expect(jobs[0].value[1]).toBe('2');

  // Without the guide's configuration, this point would be rejected and the command would fail.
  await guide.shell('marquise tell 5 metric=queue_depth host=web1 --time -2d --url "$METRICS_URL"');
  guide.expectAllUsedExcept(':8086');
});
