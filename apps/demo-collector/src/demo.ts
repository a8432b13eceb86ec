import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { Server } from '@marquise/server';
import { DEFAULT_PORT } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { type Collection, collect } from './collector.js';
import { Display } from './display.js';
import { History } from './history.js';
import { startWebDemo } from './web/start.js';

export interface DemoOptions {
  readonly data: string;
  readonly web: boolean;
  readonly port: number;
  readonly origin?: string;
}

/** A vault, a server and a client in one process. Every figure on the screen has been to the disk and back. */
export async function runDemo(options: DemoOptions, collection: Collection, signal: AbortSignal): Promise<void> {
  const { data, port, origin } = options;
  const vault = await Vault.open(data, { logger: { ...console, info() {} } });
  const { directory } = vault.store;
  try {
    const server = await Server.start(vault, { port });
    const spool = join(directory, 'spool');
    const web = options.web ? startWebDemo({ url: server.url, origin, spool }) : undefined;
    await Marquise.open(server.url, { origin, spool }, async (client) => {
      const history = await History.load(client, collection);
      console.log(heading(server, client, `${directory}, which had ${history.points} points from earlier runs`));
      const display = new Display(process.stdout);
      let isFirst = true;
      for await (const time of collect(client, collection, signal)) {
        // The page shows text as an event, and this one explains the gap before it.
        if (isFirst) client.tell('The demo started', time, { ...collection.tags, metric: 'events' });
        isFirst = false;
        // Only so that the round can be read back at once. An agent leaves delivery to the client.
        await client.flush();
        await history.update();
        display.show(history);
      }
    })
      .finally(() => web?.stop())
      .finally(() => server.close());
  } finally {
    await vault.close();
  }
}

function heading(server: Server, { origin, destination }: Marquise, whereDataIs: string): string {
  const isDefault = origin === 'DEFAULT';
  const flags = [
    ...(destination.endsWith(`:${DEFAULT_PORT}`) ? [] : ['--url', destination]),
    ...(isDefault ? [] : ['--origin', origin]),
  ];
  return `
  Open ${server.httpUrl}/${isDefault ? '' : `?origin=${origin}`} for a live dashboard.

The figures below are told to ${destination} and read back. Ctrl-C ends it.
Data is in ${whereDataIs}.
In another terminal, try: ${['npm run marquise -- read metric=cpu --from -5m --plot', ...flags].join(' ')}
`;
}
