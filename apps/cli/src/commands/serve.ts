import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { DEFAULT_PORT } from '@marquise/types';
import { codeOf, describeValue, MAX_PORT, messageOf } from '@marquise/types/internal';
import { Command, Option } from 'commander';
import { parseDuration, parseNames } from '../arguments.js';
import { drainSpool } from '../drain.js';
import { UsageError } from '../errors.js';
import { logger } from '../output.js';
import { readSafety, reloadOnHangUp, type SafetyFlags, withSafetyFlags } from '../serve-safety.js';
import { openVault, type StoreFlags, withLayoutFlags, withStoreFlags } from '../store.js';

const ADOPT_EVERY_MS = 10_000;

interface Flags extends SafetyFlags, StoreFlags {
  readonly host: string;
  readonly port: number;
  readonly origins?: string[];
  readonly keep?: 'first' | 'last';
  readonly retention?: number;
}

export function serveCommand(): Command {
  const command = withStoreFlags(new Command('serve'))
    .description('run a server that stores its data in a folder or a Ceph pool')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option(
      '--port <port>',
      'the tcp:// port for writes; reads use this port + 10, tags + 20, HTTP + 30 and telemetry + 1100',
      parsePort,
      DEFAULT_PORT,
    )
    .option('--origins <a,b>', 'serve only these origins (default: create each on its first write)', parseNames)
    .addOption(
      new Option(
        '--keep <write>',
        'which value to keep when a series is written twice at one time; cannot be changed later (default: last)',
      ).choices(['first', 'last']),
    )
    .option('--retention <duration>', 'delete points older than this, such as 30d (default: never)', parseDuration);
  return withLayoutFlags(withSafetyFlags(command))
    .addHelpText(
      'after',
      `
Examples:
  marquise serve --data ./metrics
  marquise serve --data /var/lib/marquise --origins SHOP,BLOG --retention 90d
  marquise serve --data ./metrics --host 0.0.0.0 --access access.json
  marquise serve --store rados:metrics --ceph-conf /etc/ceph/ceph.conf --ceph-user marquise

An origin is a namespace for series, like a database in InfluxDB.
Without --access, every program on this machine can read and write.`,
    )
    .action(serve);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_PORT) return Number(text);
  throw new UsageError(`--port must be a whole number from 1 to ${MAX_PORT}, not ${describeValue(text)}.`);
}

async function serve(flags: Flags): Promise<void> {
  const { host, port, origins, keep, retention } = flags;
  const { safety, dataLimits } = await readSafety(flags);
  const stop = new AbortController();
  // Not `once`: a parent such as npm passes on the Ctrl-C that the terminal has already sent here.
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => stop.abort());

  await makeRoomForBuffers();
  const { Server } = await import('@marquise/server');
  const options = { origins, keep, retentionMs: retention, limits: dataLimits, logger };
  const { vault, place, directory } = await openVault(flags, options);
  try {
    const server = await Server.start(vault, { host, port, logger, ...safety }).catch(withRemedy);
    reloadOnHangUp(server, flags);
    const urls = [...new Set([server.url, server.httpUrl])];
    console.log(`ready: ${urls.join(' and ')}, data in ${place}`);
    if (directory) await adoptFileSpools(directory, stop.signal);
    else if (!stop.signal.aborted) await once(stop.signal, 'abort');
    await server.close();
    const { points, malformed, refused, failed } = server.stats();
    logger.info(
      `Stopping. Points stored: ${points}. Requests malformed: ${malformed}, refused: ${refused}, failed: ${failed}.`,
    );
  } finally {
    await vault.close();
  }
}

/**
 * V8 counts the buffers of requests against the limit of a heap that is otherwise small and steady, and so collected all
 * of it for each 10 MB received, which was measured as a third of a write. This is the most growth that V8 itself chooses.
 */
async function makeRoomForBuffers(): Promise<void> {
  const isChosen = process.execArgv.some((flag) => /^--heap[-_]growing/.test(flag));
  if (isChosen || process.versions.bun || process.versions.deno) return;
  (await import('node:v8')).setFlagsFromString('--heap-growing-percent=300');
}

/** The server's errors name its options, and here they are flags. */
function withRemedy(error: unknown): never {
  if (codeOf(error) === 'PORT_IN_USE')
    throw new Error(`${messageOf(error)} Stop the program that uses it, or choose another port with --port.`);
  if (codeOf(error) !== 'INSECURE') throw error;
  throw new UsageError(
    'This --host is not a loopback address, so anyone on the network could read and write. Create credentials with ' +
      '"marquise keygen" and pass --access, or pass --insecure on a network that you trust.',
  );
}

/** Until `signal`, takes the points that `file:` clients of this folder left behind when they died. */
async function adoptFileSpools(directory: string, signal: AbortSignal): Promise<void> {
  const folder = join(directory, 'spool');
  let lastProblem: string | undefined = 'none';
  const report = (error: unknown): void => {
    if (codeOf(error) !== lastProblem)
      logger.warn(`Could not store the points that are spooled in ${folder}: ${messageOf(error)}`);
    lastProblem = codeOf(error);
  };
  while (!signal.aborted) {
    try {
      const spools = existsSync(folder) ? (await import('@marquise/client')).listSpools(folder) : [];
      for (const spool of spools) {
        const isOurs = spool.destination === pathToFileURL(directory).href;
        if (isOurs && spool.waitingPoints > 0) await drainSpool(spool, { patienceMs: 2000 }).catch(report);
      }
    } catch (error) {
      report(error);
    }
    await sleep(ADOPT_EVERY_MS, undefined, { signal }).catch(() => {});
  }
}
