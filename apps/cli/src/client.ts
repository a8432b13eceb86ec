import type { Marquise, MarquiseOptions } from '@marquise/client';
import { credentialsFor } from '@marquise/client/internal';
import { DEFAULT_PORT, QueryError } from '@marquise/types';
import { type Command, Option } from 'commander';
import { originOption } from './arguments.js';
import { asUsage, UsageError } from './errors.js';
import { say } from './output.js';

const DEFAULT_URL = `tcp://127.0.0.1:${DEFAULT_PORT}`;

export interface ClientFlags {
  readonly url: string;
  readonly origin: string;
}

export function withClientFlags(
  command: Command,
  urlHelp = 'a server as tcp://HOST:PORT or http(s)://HOST:PORT (separate several with commas), or a local vault as file:FOLDER',
): Command {
  return command.addOption(urlOption(urlHelp)).addOption(originOption());
}

export function urlOption(help: string): Option {
  return new Option('--url <url>', help).default(
    process.env.MARQUISE_URL || DEFAULT_URL,
    `MARQUISE_URL, or ${DEFAULT_URL}`,
  );
}

/** A client whose troubles are the command's to report, so that none becomes a process warning. */
export async function openClient(
  { url, origin }: ClientFlags,
  options: MarquiseOptions = {},
  { showsStranded = true } = {},
): Promise<Marquise> {
  const { Marquise } = await import('@marquise/client');
  const credentials = credentialsFor(url);
  return asUsage(() => new Marquise(url, { origin, ...credentials, ...options }))
    .on('retry', () => {})
    .on('reject', () => {})
    .on('drop', ({ message }) => say(message))
    .on('spoolError', ({ error }) => say(error.message))
    .on('stranded', ({ message }) => showsStranded && say(message))
    .on('clockStep', ({ message }) => say(message));
}

/** Runs a query. A client that only reads needs no spool. */
export async function withReader(flags: ClientFlags, query: (client: Marquise) => Promise<void>): Promise<void> {
  const client = await openClient(flags, { spool: false });
  try {
    await query(client);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    const flag = error.parameter.replace(/^regex\./, 'regex ').replace(/^notRegex\./, 'not-regex ');
    throw new UsageError(`--${flag}: ${error.problem}`, { cause: error });
  } finally {
    await client.close();
  }
}
