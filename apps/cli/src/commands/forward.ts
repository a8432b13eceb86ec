import { fileURLToPath } from 'node:url';
import { clientKeys } from '@marquise/client/internal';
import type { Forwarder } from '@marquise/ffi-binding/internal';
import { originFor, type Transport } from '@marquise/types';
import { Command, Option } from 'commander';
import { parseDuration } from '../arguments.js';
import { type ClientFlags, withClientFlags } from '../client.js';
import { asUsage, UsageError } from '../errors.js';
import { counted, logger, say } from '../output.js';

interface Flags extends ClientFlags {
  readonly once?: boolean;
  readonly settle: number;
  readonly timeout: number;
}

export function forwardCommand(): Command {
  const command = new Command('forward')
    .description('send the spool files of libmarquise 2 to a server, replacing marquised')
    .argument('<folder>', "one namespace's folder, which holds points/ and contents/");
  return withClientFlags(command, 'tcp://HOST:PORT, or a vault as file:FOLDER')
    .option('--once', 'send the files that exist now, then exit')
    .addOption(
      new Option('--settle <duration>', 'how long a file must go without writes before it is removed')
        .argParser(parseDuration)
        .default(60_000, '1m'),
    )
    .addOption(
      new Option('--timeout <duration>', 'with --once, give up after this long with no progress')
        .argParser(parseDuration)
        .default(10_000, '10s'),
    )
    .addHelpText(
      'after',
      `
Examples:
  marquise forward /var/spool/marquise/nagios --origin NAGIOS
  marquise forward ./spool/metrics --url file:./metrics --once

Collectors may keep writing while this runs. Files are removed once they are delivered.
Files that cannot be sent are kept in points/damaged/ or contents/damaged/.`,
    )
    .action(forward);
}

async function forward(path: string, flags: Flags): Promise<void> {
  const origin = asUsage(() => originFor(flags.origin));
  const stop = new AbortController();
  const { signal } = stop;
  for (const name of ['SIGTERM', 'SIGINT']) process.on(name, () => stop.abort());

  const { Destination, Forwarder, lockNamespace } = await import('@marquise/ffi-binding/internal');
  const { transport, reconnect } = await transportFor(flags.url);
  const named = (one: Transport): Transport => {
    one.nameOrigin?.(flags.origin);
    return one;
  };
  const timeoutMs = flags.once ? flags.timeout : undefined;
  const destination = new Destination(named(transport), {
    reconnect: reconnect && (() => named(reconnect())),
    timeoutMs,
    logger,
    signal,
  });
  const { folder, lock } = lockNamespace(path);
  const forwarder = new Forwarder(folder, destination, { origin, quietMs: flags.settle, logger, signal });
  try {
    if (!flags.once) logger.info(`Forwarding ${folder} to ${destination.name}, origin ${flags.origin}.`);
    await (flags.once ? forwarder.once() : forwarder.follow());
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    const { points, contents } = forwarder.sent;
    say(`Forwarded ${counted(points, 'point')} and ${counted(contents, 'dict')} to origin ${flags.origin}.`);
    await destination.close();
    lock.release();
  }
  if (flags.once) concludeOnce(forwarder, signal);
}

async function transportFor(url: string): Promise<{ transport: Transport; reconnect?: () => Transport }> {
  if (/^file:./i.test(url)) {
    const { FileTransport } = await import('@marquise/vault');
    return { transport: new FileTransport(/^file:\/\//i.test(url) ? asUsage(() => fileURLToPath(url)) : url.slice(5)) };
  }
  if (!/^tcp:/i.test(url))
    throw new UsageError(
      '--url must be tcp://HOST:PORT or file:FOLDER. Other protocols do not preserve Vaultaire addresses.',
    );
  const { ZmqTransport } = await import('@marquise/transport-zmq');
  const options = { curve: clientKeys() };
  const connect = (): Transport => asUsage(() => new ZmqTransport(url, options));
  return { transport: connect(), reconnect: connect };
}

function concludeOnce({ watchedFiles, quarantinedCount }: Forwarder, signal: AbortSignal): void {
  if (signal.aborted) throw new Error('Stopped early. Unsent points stay in the spool.');
  if (watchedFiles.length > 0)
    say(
      `Kept ${counted(watchedFiles.length, 'file')} that a writer has open. The next run sends any new data in them.`,
    );
  if (quarantinedCount > 0)
    throw new Error(`Kept ${counted(quarantinedCount, 'file')} that could not be sent in a damaged/ folder.`);
}
