import { codeOf, messageOf } from '@marquise/types/internal';
import { runAgent } from './agent.js';
import { readArguments } from './arguments.js';
import { UsageError } from './errors.js';

const NAME = /marquise-demo$/.test(process.argv[1]) ? 'marquise-demo' : 'npm start --';

const stop = new AbortController();
// Not `once`: npm passes on the Ctrl-C that the terminal has already sent here.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort());
process.stdout.on('error', () => stop.abort());

try {
  await run();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = error instanceof UsageError ? 2 : 1;
}

async function run(): Promise<void> {
  const { url, origin, data, web, port, collection } = readArguments(NAME);
  if (url !== undefined) return runAgent(url, origin, collection, stop.signal);

  // An agent loads no server and no storage engine.
  const { runDemo } = await import('./demo.js');
  const remedies: Record<string, string> = {
    PORT_IN_USE: `Stop what holds it, or choose another with: ${NAME} --port ${port === 6560 ? 7560 : 6560}`,
    VAULT_LOCKED: `For another folder: ${NAME} --data FOLDER`,
  };
  await runDemo({ data, web, port, origin }, collection, stop.signal).catch((cause) => {
    const remedy = remedies[codeOf(cause) ?? ''];
    throw remedy ? new Error(`${messageOf(cause)} ${remedy}`, { cause }) : cause;
  });
}
