// Real clients of Prometheus's API against our server.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Access } from '@marquise/server';
import { Batch } from '@marquise/types';
import { expect, test } from 'vitest';
import { SECOND, START, served } from '../../../packages/server/test/support/sample.js';
import { serveHere } from './support/in-process.js';
import { tempFolder } from './support/index.js';
import { promtool, startOutside } from './support/outside.js';

test('promtool queries and lists', async (context) => {
  const { httpUrl } = await served();
  const T = Number(START / SECOND);
  const run = (kind, ...args) => promtool(context, 'query', kind, ...args);
  const url = `${httpUrl}/prom/DEFAULT`;
  const range = [`--start=${T + 60}`, `--end=${T + 120}`];
  expect(await run('instant', `--time=${T + 60}`, url, 'count(load{zone="a"})')).toBe(`{} => 2 @[${T + 60}]\n`);
  expect(await run('range', ...range, '--step=1m', url, 'count(sent)')).toBe(
    `{} =>\n4 @[${T + 60}]\n4 @[${T + 120}]\n`,
  );
  expect(await run('series', ...range, '--match=load{host="b1"}', url)).toBe(
    '{__name__="load", host="b1", zone="b"}\n',
  );
  expect(await run('labels', url, 'zone')).toBe('a\nb\n');
  await expect(run('instant', url, 'sum(')).rejects.toThrow('bad_data');
});

test('vmalert, with a token, fires a rule into Alertmanager', async (context) => {
  const { token, tokenSha256 } = Access.newToken();
  const { httpUrl, vault } = await serveHere({
    access: new Access([{ name: 'vmalert', tokenSha256, read: ['SHOP'] }]),
  });
  const time = BigInt(Date.now() - 60_000) * 1_000_000n;
  const counted = (metric, route, value) => ({ tags: { metric, route }, time, kind: 'counter', value });
  const points = [
    counted('requests', '/pay', 8),
    counted('errors', '/pay', 2),
    counted('requests', '/', 100),
    counted('errors', '/', 1),
  ];
  await vault.writeBatch(Batch.of('SHOP', points));

  const folder = tempFolder();
  const yaml = (name, value) => {
    writeFileSync(join(folder, name), JSON.stringify(value));
    return join(folder, name);
  };
  const alertmanager = await startOutside(context, 'prometheus-alertmanager', '/-/ready', (address) => [
    `--config.file=${yaml('alertmanager.yml', { route: { receiver: 'nobody' }, receivers: [{ name: 'nobody' }] })}`,
    `--storage.path=${folder}`,
    `--web.listen-address=${address}`,
    '--cluster.listen-address=',
  ]);
  const expr = 'sum by (route) (increase(errors_total[5m])) / sum by (route) (increase(requests_total[5m])) > 0.05';
  const rules = [{ alert: 'ManyErrors', expr, annotations: { share: '{{ $value }}' } }];
  await startOutside(context, 'vmalert', '/health', (address) => [
    `-httpListenAddr=${address}`,
    `-rule=${yaml('rules.yml', { groups: [{ name: 'shop', interval: '1s', rules }] })}`,
    `-datasource.url=${httpUrl}/prom/SHOP`,
    `-datasource.bearerToken=${token}`,
    `-notifier.url=${alertmanager}`,
  ]);
  await expect
    .poll(async () => (await fetch(`${alertmanager}/api/v2/alerts`)).json(), { timeout: 60_000 })
    .toMatchObject([{ labels: { alertname: 'ManyErrors', route: '/pay' }, annotations: { share: '0.25' } }]);
});
