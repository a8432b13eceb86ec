import { programOrSkip } from '@marquise/testkit';
import { expect, test } from 'vitest';
import { serverPort } from '../support/index.js';
import { follow } from './guide.js';

test("the Grafana guide's data source can query, and its rules fire in Alertmanager", async (context) => {
  for (const program of ['vmalert', 'prometheus-alertmanager']) programOrSkip(program, context);
  const guide = await follow('grafana', context, {
    9093: await serverPort(),
    8880: await serverPort(),
    'interval: 15s': 'interval: 1s',
  });

  await guide.run('marquise keygen');
  await guide.start('marquise serve', 'ready');
  await guide.run('marquise tell');
  expect(JSON.parse(await guide.run('query=requests_total')).data.result).toMatchObject([
    { metric: { route: '/pay' }, value: [expect.any(Number), '8'] },
  ]);

  const dataSource = guide.block('# marquise.yml');
  const setting = (name) => new RegExp(`${name}: (.*)`).exec(dataSource)[1];
  const asGrafana = (request) =>
    guide.shell(`MONITORING_TOKEN=$(cat monitoring.token)
      curl -fsS -u "${setting('basicAuthUser')}:${setting('basicAuthPassword')}" ${setting('url')}/api/v1/${request}`);
  expect(JSON.parse(await asGrafana('label/__name__/values')).data).toEqual(['errors_total', 'requests_total']);

  guide.save('rules.yml');
  guide.save('alertmanager.yml');
  await guide.start('--config.file', 'Listening');
  await guide.start('vmalert -rule', 'starting http server');
  await expect
    .poll(async () => JSON.parse(await guide.run('api/v2/alerts')), { timeout: 60_000, interval: 200 })
    .toMatchObject([{ labels: { alertname: 'ManyErrors', route: '/pay' }, annotations: { share: '0.25' } }]);

  const [, silence] = /ShopIsSilent\n +expr: (.*)/.exec(guide.block('# rules.yml'));
  const inAnHour = Math.round(Date.now() / 1000) + 3600;
  const later = await asGrafana(`query -d time=${inAnHour} --data-urlencode 'query=${silence}'`);
  expect(JSON.parse(later).data.result).toHaveLength(1);
  guide.expectAllUsedExcept();
});
