// Commands import the libraries that they need inside their actions, so that `--help` stays quick.
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { deleteCommand } from './commands/delete.js';
import { forwardCommand } from './commands/forward.js';
import { importCommand } from './commands/import.js';
import { keygenCommand } from './commands/keygen.js';
import { listCommand } from './commands/list.js';
import { backupCommand, compactCommand, restoreCommand, verifyCommand } from './commands/maintain.js';
import { migrateCommand } from './commands/migrate.js';
import { queryCommand } from './commands/query.js';
import { readCommand } from './commands/read.js';
import { serveCommand } from './commands/serve.js';
import { spoolCommand } from './commands/spool.js';
import { telemetryCommand } from './commands/telemetry.js';
import { tellCommand } from './commands/tell.js';
import { tsmCommand } from './commands/tsm/index.js';

const GROUPS: Record<string, (() => Command)[]> = {
  'Run a server:': [serveCommand, keygenCommand],
  'Write and read points:': [tellCommand, listCommand, readCommand, queryCommand, importCommand, spoolCommand],
  'Work with Vaultaire collectors:': [forwardCommand, telemetryCommand],
  'Maintain a vault:': [deleteCommand, backupCommand, restoreCommand, compactCommand, verifyCommand, migrateCommand],
  'Work with InfluxDB data files:': [tsmCommand],
};

export function program(): Command {
  const root = new Command('marquise')
    .description('Keep metrics through outages and crashes, and read them back.')
    .version(createRequire(import.meta.url)('../package.json').version)
    .enablePositionalOptions()
    .addHelpText(
      'after',
      `
Examples:
  marquise serve --data ./metrics
  marquise tell 42 metric=answer
  marquise read metric=answer --from -1h

A vault is Marquise's database. An origin is a namespace inside it. A spool is the
queue on disk where a client keeps points until they are delivered.

The exit status is 0 for success, 1 for a failure and 2 for a usage error.`,
    );
  for (const [heading, commands] of Object.entries(GROUPS)) {
    for (const command of commands) root.addCommand(command().helpGroup(heading));
  }
  setUpErrors(root);
  return root;
}

/** A usage error throws instead of exiting, and points to the remedy. */
function setUpErrors(command: Command): void {
  command.exitOverride().showHelpAfterError('(add --help for usage)');
  if (command.options.some(({ long }) => long === '--url')) {
    const hint = (text: string): string => (text.includes("'--data") ? '(for a folder, give --url file:FOLDER)\n' : '');
    command.configureOutput({ outputError: (text, write) => write(text + hint(text)) });
  }
  for (const child of command.commands) setUpErrors(child);
}
