import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { expect, test } from 'vitest';
import { collectRuntimeMetrics, pushRegistry } from '../src/index.js';
import { client, valuesOf, warnings } from './support.js';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

async function sampled() {
  const m = client({ tags: { job: 'shop' } });
  const runtime = collectRuntimeMetrics(m, { everyMs: 50 });
  gc();
  await expect.poll(() => valuesOf(m, 'count_over_time(nodejs_eventloop_lag_p99_seconds[1m]) > 1')).toHaveLength(1);
  await runtime.stop();
  await sleep(3);
  return m;
}

test("the names, labels and units are prom-client's", async () => {
  const [register, theirs] = [new Registry(), client({ tags: { job: 'shop' } })];
  collectDefaultMetrics({ register });
  const ours = await sampled();
  await pushRegistry(theirs, register).stop();
  const shapes = async (m) => new Set((await m.list()).map(({ tags }) => `${tags.metric} ${Object.keys(tags)}`));
  // Requests come and go.
  const lasting = async (m) => [...(await shapes(m))].filter((shape) => !shape.startsWith('nodejs_active_requests '));
  expect((await lasting(ours)).sort()).toEqual((await lasting(theirs)).sort());
  for (const name of ['process_resident_memory_bytes', 'process_start_time_seconds', 'nodejs_heap_size_total_bytes']) {
    const [[our], [their]] = [await valuesOf(ours, name), await valuesOf(theirs, name)];
    expect(Math.abs(Math.log10(our / their)), name).toBeLessThan(0.5);
  }
  const [cpu] = await ours.query('process_cpu_user_seconds_total');
  expect(cpu.tags.instance).toBe(`${hostname()}:${process.pid}`);
  expect(cpu.value).toBeGreaterThan(0);
  expect(cpu.value).toBeLessThanOrEqual(process.cpuUsage().user / 1e6);
  expect(await valuesOf(ours, 'nodejs_gc_duration_seconds_count{kind="major"} > 0')).toHaveLength(1);
});

// The dashboard is Grafana Labs', and not ours to ship.
const folder = process.env.MARQUISE_DASHBOARDS;
if (folder) {
  test('every panel of the Node.js dashboard has data', async () => {
    const m = await sampled();
    const variables = { job: 'shop', instance: '.+', hostname: '.*', __range: '1h', __rate_interval: '1m' };
    const { queries } = JSON.parse(readFileSync(join(folder, 'nodejs-overview.json'), 'utf8'));
    expect(queries.length).toBeGreaterThan(20);
    for (const { expr } of queries) {
      const values = await valuesOf(
        m,
        expr.replace(/\$(\w+)/g, (_, name) => variables[name]),
      );
      expect(values.length > 0 && values.every(Number.isFinite), expr).toBe(true);
    }
  });
}

test('stopping after the client has closed warns once', async () => {
  const heard = warnings();
  const m = client();
  const runtime = collectRuntimeMetrics(m);
  await m.close();
  await runtime.stop();
  expect(heard).toEqual([expect.stringContaining('is closed')]);
  expect(() => collectRuntimeMetrics(client(), { everyMs: 0 })).toThrow('everyMs');
});
