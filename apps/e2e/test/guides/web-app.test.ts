import { expect, test } from 'vitest';
import { serverPort } from '../support/index.js';
import { follow } from './guide.js';

/** The value in the row of a route, in the table that `marquise query` prints. */
function valueFor(route, table) {
  const row = table.split('\n').find((line) => line.includes(`route="${route}"`));
  return Number(row?.split(/ +/)[1]);
}

test('the web app guide shows a p99, and loses no request to an outage and a kill', async (context) => {
  const guide = await follow('web-app', context, { 3000: await serverPort() });
  const query = async (expression) => {
    const body = new URLSearchParams({ query: expression });
    const answer = await fetch(`${guide.httpUrl}/api/v1/query`, {
      method: 'POST',
      body,
      headers: { connection: 'close' },
    });
    return (await answer.json()).data.result;
  };
  const requestCount = async () =>
    (await query('sum(count_over_time(http_server_request_duration_seconds{route!="unmatched"}[1h]))'))[0]?.value[1];
  const startServer = () => guide.start('marquise serve', 'ready');
  const startApp = () => guide.start('node app.mjs', 'The shop is open');

  const server = await startServer();
  guide.save('app.mjs');
  const app = await startApp();
  await guide.run('curl');
  await expect.poll(requestCount).toBe('25');
  const p99s = await guide.run('marquise_pooled_quantile');
  expect(valueFor('/checkout', p99s)).toBeGreaterThan(0.04);
  expect(valueFor('/products/:id', p99s)).toBeGreaterThan(0);

  await server.kill('SIGINT');
  await guide.run('curl');
  // curl can have its last answer before the app has recorded that request, but not the answer to a further one.
  await guide.shell(guide.adapt('curl -s http://127.0.0.1:3000/unknown'));
  // Outside Linux, a point takes a moment to reach the spool.
  if (process.platform !== 'linux') await guide.shell('sleep 1');
  await app.kill('SIGKILL');
  expect(await guide.run('marquise spool status')).toMatch(/DEFAULT +[1-9]\d* /);

  await Promise.all([startServer(), startApp()]);
  await expect.poll(requestCount).toBe('50');
  const counts = await guide.run("marquise query 'sum by");
  expect([valueFor('/products/:id', counts), valueFor('/checkout', counts)]).toEqual([40, 10]);

  // A stalled machine must not push the requests out of the shortest window.
  for (const expression of guide.block('# Requests per second').replace('[1m]', '[5m]').split('\n\n')) {
    expect(await query(expression), expression).not.toEqual([]);
  }
  guide.expectAllUsedExcept();
});
