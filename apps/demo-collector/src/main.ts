import { codeOf, DEFAULT_PORT, messageOf } from '@marquise/types';
import { Command, InvalidArgumentError } from 'commander';
import { type DemoOptions, runDemo } from './demo.js';

const REMEDIES: Record<string, string> = {
  PORT_IN_USE: ' Choose another with: npm start -- --port 6560',
  VAULT_LOCKED: ' For another folder: npm start -- --data FOLDER',
};

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

const options = new Command('npm start --')
  .description("Sample this machine's CPU, memory, load, disk and network into a vault, and show what is read back.")
  .option('--data <folder>', "the vault's folder", 'demo-data')
  .option('--port <port>', "the server's write port; it also takes port+10 and port+20", positive, DEFAULT_PORT)
  .option('--seconds <count>', 'end after this long (default: at Ctrl-C)', positive)
  .exitOverride((error) => process.exit(error.exitCode === 0 ? 0 : 2))
  .parse()
  .opts<DemoOptions>();

const stop = new AbortController();
// Not `once`: npm passes on the Ctrl-C that the terminal has already sent here.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort());
process.stdout.on('error', () => stop.abort());

try {
  await runDemo(options, stop.signal);
} catch (error) {
  console.error(messageOf(error) + (REMEDIES[codeOf(error) ?? ''] ?? ''));
  process.exitCode = codeOf(error) === 'BAD_PORT' ? 2 : 1;
}
