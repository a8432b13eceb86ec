import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { sendVisitors } from './visitors.js';

/** Where the shop's metrics go. */
export interface WebDemoOptions {
  readonly url: string;
  readonly origin?: string;
  readonly spool?: string;
}

export interface ShopSettings extends WebDemoOptions {
  readonly paymentsUrl: string;
}

/** Runs the shop in a child process, so that it measures only itself. Its visitors and its bank run in this one. */
export function startWebDemo(options: WebDemoOptions): { stop(): Promise<void> } {
  const stopped = new AbortController();
  const running = run(options, stopped).catch((error) => console.error(`The web shop has failed: ${error.message}`));
  return {
    stop() {
      stopped.abort();
      return running;
    },
  };
}

async function run(options: WebDemoOptions, stopped: AbortController): Promise<void> {
  const bank = await startBank();
  try {
    const paymentsUrl = `http://127.0.0.1:${(bank.address() as AddressInfo).port}/payments`;
    const settings: ShopSettings = { ...options, paymentsUrl };
    const shop = fork(new URL('shop.js', import.meta.url), [JSON.stringify(settings)], { execArgv: [] });
    const exited = once(shop, 'exit').finally(() => stopped.abort());
    const [shopUrl] = await Promise.race([once(shop, 'message'), exited.then(() => [])]);
    if (shopUrl) await sendVisitors(shopUrl, stopped.signal);
    if (shop.connected) shop.disconnect();
    await exited;
  } finally {
    bank.close();
  }
}

/** A slow service that is not to be relied on. */
async function startBank(): Promise<Server> {
  const bank = createServer((_request, response) => {
    response.statusCode = Math.random() < 0.1 ? 503 : 200;
    setTimeout(() => response.end(), 100 + 150 * Math.random());
  });
  await once(bank.listen(0, '127.0.0.1'), 'listening');
  return bank;
}
