// A web shop that only pretends to work. `startWebDemo` runs it as a process of its own.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Marquise } from '@marquise/client';
import { collectHttpMetrics, collectRuntimeMetrics } from '@marquise/instruments';
import express from 'express';
import type { ShopSettings } from './start.js';

const { url, origin, spool, paymentsUrl }: ShopSettings = JSON.parse(process.argv[2]);

const m = new Marquise(url, { origin, spool, tags: { job: 'shop' } });
collectHttpMetrics(m);
const runtime = collectRuntimeMetrics(m, { everyMs: 2000 });

/** Takes about this long, and now and then several times as long. */
const work = (typicalMs: number): Promise<void> => sleep(typicalMs * (0.6 - 0.5 * Math.log(1 - Math.random())));

const app = express();
app.get('/', (_request, response) => {
  response.send('Welcome to the shop.');
});
app.get('/products/:id', async (request, response) => {
  await work(8);
  if (Number(request.params.id) > 970) response.sendStatus(404);
  else response.json({ id: request.params.id });
});
app.get('/search', async (_request, response) => {
  await work(40);
  if (Math.random() < 0.01) response.sendStatus(500);
  else response.json([]);
});
app.post('/cart/:id', async (_request, response) => {
  await work(15);
  response.sendStatus(201);
});
app.post('/checkout', async (_request, response) => {
  await work(120);
  const payment = await fetch(paymentsUrl, { method: 'POST' }).catch(() => undefined);
  await payment?.arrayBuffer().catch(() => {});
  response.sendStatus(payment?.ok ? 200 : 502);
});

const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');

// Ctrl-C reaches the parent too, which lets its visitors leave and then hangs up. So does its death.
process.on('SIGINT', () => {});
if (process.connected) {
  process.send?.(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, () => {});
  await once(process, 'disconnect');
}
await new Promise((resolve) => server.close(resolve));
await runtime.stop();
await m.close();
