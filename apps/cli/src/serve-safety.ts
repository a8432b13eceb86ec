// The flags of `serve` that make it safe on a network.

import { readText } from '@marquise/client/internal';
import type { Server, ServerOptions } from '@marquise/server';
import { type DataLimits, DEFAULT_DATA_LIMITS } from '@marquise/types';
import { describeValue, messageOf, withLimits } from '@marquise/types/internal';
import { type Command, Option } from 'commander';
import { bytesIn, parseNames } from './arguments.js';
import { asUsage, UsageError } from './errors.js';
import { readServerKeys, serverKeyPath } from './key-files.js';
import { counted, logger } from './output.js';

export interface SafetyFlags {
  readonly access?: string;
  readonly insecure?: boolean;
  readonly hostNames?: string[];
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly limit?: [name: string, value: number][];
}

type Safety = Pick<ServerOptions, 'access' | 'keys' | 'tls' | 'insecure' | 'hostNames' | 'limits'>;

export function withSafetyFlags(command: Command): Command {
  return command
    .option('--access <file>', 'require credentials, listed in this file by "marquise keygen"; reloaded on SIGHUP')
    .addOption(new Option('--insecure', 'allow a non-loopback --host without any authentication').conflicts('access'))
    .option('--host-names <a,b>', 'extra names to accept in the Host header, when there is no --access', parseNames)
    .option('--tls-cert <file>', 'serve HTTPS with this PEM certificate; reloaded on SIGHUP')
    .option('--tls-key <file>', 'the private key of the certificate, in PEM')
    .option(
      '--limit <name=value>',
      'change a limit, such as seriesPerOrigin=5000000 or messageBytes=128MiB',
      parseLimit,
    );
}

function parseLimit(text: string, earlier: SafetyFlags['limit'] = []): SafetyFlags['limit'] {
  const [, name, size = ''] = /^(\w+)=(.*)$/.exec(text) ?? [];
  const value = bytesIn(size);
  if (value !== undefined) return [...earlier, [name, value]];
  throw new UsageError(`--limit takes a name and a whole number, as in origins=50, not ${describeValue(text)}.`);
}

/** What the flags mean for the server and for its vault. It reads their files, so that a mistake shows before anything starts. */
export async function readSafety(flags: SafetyFlags): Promise<{ safety: Safety; dataLimits: DataLimits }> {
  const { DEFAULT_SERVER_LIMITS } = await import('@marquise/server');
  const { access, insecure, hostNames, tlsCert, tlsKey, limit = [] } = flags;
  if ((tlsCert === undefined) !== (tlsKey === undefined)) throw new UsageError('Give both --tls-cert and --tls-key.');
  const all = asUsage(() =>
    withLimits({ ...DEFAULT_DATA_LIMITS, ...DEFAULT_SERVER_LIMITS }, Object.fromEntries(limit)),
  );
  const those = <Limits extends object>(defaults: Limits): Limits =>
    Object.fromEntries(Object.entries(all).filter(([name]) => name in defaults)) as Limits;
  const credentials = await readCredentials(flags);
  const keys = access === undefined ? undefined : readServerKeys(serverKeyPath(access));
  return {
    safety: { ...credentials, keys, insecure, hostNames, limits: those(DEFAULT_SERVER_LIMITS) },
    dataLimits: those(DEFAULT_DATA_LIMITS),
  };
}

/** A file that has become unusable leaves the earlier one in force. */
export function reloadOnHangUp(server: Server, flags: SafetyFlags): void {
  if (flags.access === undefined && flags.tlsCert === undefined) return;
  process.on('SIGHUP', async () => {
    try {
      const { access, tls } = await readCredentials(flags);
      server.reload({ access, tls });
      const what = [
        access && `${flags.access}, with ${counted(access.clients.length, 'client')}`,
        tls && flags.tlsCert,
      ];
      logger.info(`Reloaded ${what.filter(Boolean).join(', and ')}.`);
    } catch (error) {
      logger.error(`The reload failed, so the previous settings still apply. ${messageOf(error)}`);
    }
  });
}

async function readCredentials({ access, tlsCert, tlsKey }: SafetyFlags): Promise<Pick<Safety, 'access' | 'tls'>> {
  const { Access } = await import('@marquise/server');
  return {
    access: access === undefined ? undefined : Access.parse(readText(access), access),
    tls:
      tlsCert === undefined || tlsKey === undefined
        ? undefined
        : { cert: readPem(tlsCert, '--tls-cert'), key: readPem(tlsKey, '--tls-key') },
  };
}

/** Node takes an empty file for none, and would then fail every handshake. */
function readPem(path: string, flag: string): string {
  const text = readText(path, `the file of ${flag}`, `leave out --tls-cert and --tls-key`);
  if (text.includes('-----BEGIN ')) return text;
  throw new Error(`The file of ${flag} is not in PEM format: it has no line that starts with -----BEGIN.`);
}
