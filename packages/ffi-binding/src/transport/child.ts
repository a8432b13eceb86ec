// The program that holds the C library. A consumer's shutdown is its only report of delivery, so each batch gets one.
import { rmSync } from 'node:fs';
import { Batch, failureOf, type TransportError } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import { Consumer, loadVersion1 } from '../version1.js';
import { refuseUncarriable, sendPoint } from './calls.js';
import type { Answer, Request } from './messages.js';

const [scratchFolder] = process.argv.slice(2);

async function deliver({ endpoint, batch: bytes }: Request): Promise<void> {
  loadVersion1({});
  if (!bytes) return;
  const batch = Batch.fromWire(bytes);
  refuseUncarriable(batch);
  const consumer = new Consumer(endpoint, { origin: batch.origin });
  const connection = consumer.connect();
  for (const point of batch) sendPoint(connection, point);
  await consumer.shutdown();
}

function answerTo(error: unknown): Answer {
  const failure = codeOf(error) === 'LIBRARY_MISSING' ? 'forbidden' : failureOf(error);
  return { error: { failure, message: messageOf(error), refused: (error as TransportError).refused } };
}

/** While a shutdown waits, `process.exit` hangs. Only a fatal signal ends the process. */
function end(): void {
  rmSync(scratchFolder, { recursive: true, force: true });
  process.kill(process.pid, 'SIGKILL');
}

process.on('message', async (request: Request) => {
  const answer = await deliver(request).then((): Answer => ({}), answerTo);
  process.send?.(answer, (error: Error | null) => error && end());
});
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP']) process.on(event, end);
// The parent may have gone while the imports were loading.
if (!process.connected) end();
