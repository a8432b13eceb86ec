import { Marquise } from '@marquise/client';
import { credentialsFor } from '@marquise/client/internal';
import { showTags } from '@marquise/types';
import { type Collection, collect } from './collector.js';
import { UsageError } from './errors.js';

/** Tells this machine's figures to any destination. It outlives outages, and speaks only when something changes. */
export async function runAgent(
  url: string,
  origin: string | undefined,
  collection: Collection,
  signal: AbortSignal,
): Promise<void> {
  const credentials = credentialsFor(url);
  const client = UsageError.blaming('--url', () => new Marquise(url, { origin, ...credentials }));
  reportTrouble(client);
  console.error(`Telling ${showTags(collection.tags)} to ${client.destination}, origin ${origin ?? client.origin}.`);
  try {
    // Nothing waits for the server here: a round only hands its points to the client.
    for await (const _ of collect(client, collection, signal));
  } finally {
    // This delivers what it can in a few seconds, and leaves the rest in the spool.
    await client.close();
  }
  const { delivered, pending, rejected, dropped } = client.stats();
  const waiting = pending > 0 ? ` ${pending} wait in ${client.spool} for the next run.` : '';
  console.error(`Delivered ${delivered} points.${waiting}`);
  if (rejected + dropped > 0) throw new Error(`${rejected} points were refused and ${dropped} dropped.`);
}

/** `tell` never throws because of delivery. Trouble comes as events, and a lasting one is said once. */
function reportTrouble(client: Marquise): void {
  let trouble: string | undefined;
  const report = (message: string): void => {
    if (message !== trouble) console.error(message);
    trouble = message;
  };
  client
    .on('retry', ({ error }) => report(`Points are waiting. ${error.message}`))
    .on('reject', ({ reason }) => report(`Points were rejected, and are in the dead-letter log: ${reason}`))
    .on('drop', ({ message }) => report(message))
    .on('spoolError', ({ error }) => report(error.message))
    .on('delivery', () => {
      if (trouble !== undefined) console.error('Points are being delivered again.');
      trouble = undefined;
    });
}
