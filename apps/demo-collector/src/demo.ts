import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { Server } from '@marquise/server';
import { DEFAULT_PORT } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { collect } from './collector.js';
import { Display } from './display.js';
import { History } from './history.js';

export interface DemoOptions {
  readonly data: string;
  readonly port: number;
  readonly seconds?: number;
}

/** A vault, a server and a client in one process. Every figure on the screen has been to the disk and back. */
export async function runDemo({ data, port, seconds }: DemoOptions, signal: AbortSignal): Promise<void> {
  const vault = await Vault.open(data, { logger: { ...console, info() {} } });
  const { directory } = vault.store;
  let server: Server | undefined;
  try {
    server = await Server.start(vault, { port });
    const readCommand = `npm run marquise -- read metric=cpu --from -1m${port === DEFAULT_PORT ? '' : ` --url ${server.url}`}`;
    await Marquise.open(server.url, { spool: join(directory, 'spool') }, async (client) => {
      const history = new History(client);
      await history.update();
      const heading = [
        `This machine, told to ${client.destination} every second and read back from the vault. Ctrl-C ends it.`,
        `Data is in ${directory}, which had ${history.points} points from earlier runs.`,
        `In another terminal, try: ${readCommand}`,
      ];
      const display = new Display(process.stdout);
      let rounds = 0;
      for await (const _ of collect(client, directory, signal)) {
        await client.flush();
        await history.update();
        display.show({ heading, history: history.values, footer: `${history.points} points read back` });
        if (seconds !== undefined && ++rounds >= seconds) break;
      }
    });
  } finally {
    await server?.close();
    await vault.close();
  }
}
