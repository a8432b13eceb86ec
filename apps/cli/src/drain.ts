import { basename, dirname } from 'node:path';
import type { Marquise, SpoolStatus, Stats } from '@marquise/client';
import { credentialsFor, FOREIGN_SPOOL, originInSpoolName } from '@marquise/client/internal';
import { codeOf } from '@marquise/types/internal';
import { openClient } from './client.js';
import { UsageError } from './errors.js';

/** Waits for delivery for as long as it makes progress, and gives up after `patienceMs` without any. */
export async function flushPatiently(client: Marquise, patienceMs: number): Promise<void> {
  const settled = (): number => client.stats().delivered + client.stats().rejected;
  for (;;) {
    const before = settled();
    try {
      await client.flush({ timeoutMs: patienceMs });
      return;
    } catch (error) {
      if (codeOf(error) !== 'TIMEOUT' || settled() === before) throw error;
    }
  }
}

/** A token or password is meant for one server, and a spool that a mistyped URL left must not be sent it. */
export function checkOneRecipient(spools: readonly SpoolStatus[]): void {
  const servers = new Set<string>();
  for (const { destination = '' } of spools) {
    const hosts = destination.match(/https?:\/\/[^/?,]+/gi)?.join();
    if (!hosts) continue;
    const { token, username, password } = credentialsFor(hosts);
    if (token || username || password) servers.add(hosts);
  }
  if (servers.size < 2) return;
  throw new UsageError(
    `Points are waiting for ${[...servers].join(' and ')}, and each would be sent the credentials in the environment. ` +
      'Drain one spool at a time, giving the FOLDER that "marquise spool status" shows.',
  );
}

/** A folder may hold the spools of several programs, whose points must not all end up in one place by accident. */
export function checkOneDestination(spools: readonly SpoolStatus[]): void {
  const destinations = new Set(spools.map(({ destination, directory }) => destination ?? directory));
  if (destinations.size < 2) return;
  throw new UsageError(
    `Points are waiting for ${[...destinations].join(' and ')}, and --to would send all of them to one place. ` +
      'Drain one spool at a time, giving the FOLDER that "marquise spool status" shows.',
  );
}

/** Sends what dead clients left in one spool, to its own destination or to another. Opening a client on it is all that takes. */
export async function drainSpool(
  spool: SpoolStatus,
  options: { patienceMs: number; rejected?: boolean; to?: string },
): Promise<Stats & { destination: string; hasDropped: boolean }> {
  const { directory } = spool;
  const url = options.to ?? spool.destination;
  const origin = spool.originName ?? spool.origin ?? originInSpoolName(basename(directory));
  if (url === undefined || origin === undefined) {
    throw new Error(
      `${directory} has no readable spool.json, so the destination of its points is unknown. ` +
        'Run the program that recorded them once more, or give their URL with --to.',
    );
  }
  // With no limit, resending rejected points cannot push anything out.
  const settings = { spool: dirname(directory), maxSpoolBytes: Number.POSITIVE_INFINITY };
  const redirection = options.to === undefined ? {} : { [FOREIGN_SPOOL]: directory };
  const client = await openClient({ url, origin }, { ...settings, ...redirection }, { showsStranded: false });
  // Damage can hide how many points it took, and so leave no trace in the stats.
  let hasDropped = false;
  client.on('drop', () => {
    hasDropped = true;
  });
  try {
    if (client.spool !== directory)
      throw new Error(`${directory} has been renamed. Rename it back to ${client.spool}.`);
    await flushPatiently(client, options.patienceMs);
    if (options.rejected) await client.resendRejected({ timeoutMs: options.patienceMs });
    return { ...client.stats(), destination: client.destination, hasDropped };
  } finally {
    await client.close({ timeoutMs: client.stats().pending > 0 ? 500 : 30_000 });
  }
}
