import { pointToJson } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { Command, Option } from 'commander';
import { formatOption, parseDuration, parseFolder } from '../arguments.js';
import { checkOneDestination, checkOneRecipient, drainSpool } from '../drain.js';
import { UsageError } from '../errors.js';
import { counted, say, showBytes, writeLines, writeTable } from '../output.js';

const FOLDER_HELP = "a client's spool folder, or a vault's folder (default: the one under XDG_STATE_HOME)";

export function spoolCommand(): Command {
  const status = new Command('status')
    .description('show how many points are waiting, and how many were rejected')
    .argument('[folder]', FOLDER_HELP, parseFolder)
    .addOption(formatOption('table', 'jsonl'))
    .option('--rejected', 'print the rejected points as JSON lines, each with the reason')
    .action(showStatus);
  const timeout = new Option('--timeout <duration>', 'give up on a destination after this long without progress');
  const drain = new Command('drain')
    .description('send the points left by clients that are no longer running')
    .argument('[folder]', FOLDER_HELP, parseFolder)
    .option('--rejected', 'also retry the points that were rejected')
    .option('--to <url>', 'send the points to this URL instead of their original destination')
    .addOption(timeout.argParser(parseDuration).default(10_000, '10s'))
    .action(drainAll);
  return new Command('spool')
    .description('show or send the undelivered points on this machine')
    .addCommand(status)
    .addCommand(drain)
    .addHelpText(
      'after',
      '\nExamples:\n  marquise spool status\n  marquise spool drain /var/spool/shop\n  marquise spool drain /var/spool/shop --to tcp://metrics:5560',
    );
}

async function showStatus(
  folder: string | undefined,
  flags: { format: 'table' | 'jsonl'; rejected?: boolean },
): Promise<void> {
  const { listSpools, readRejected } = await import('@marquise/client');
  const spools = listSpools(folder);
  if (spools.length === 0) say('There are no spools, so no points are waiting.');
  if (flags.rejected) {
    for (const { directory } of spools) {
      await writeLines(
        readRejected(directory),
        ({ point, reason }) => `${pointToJson(point).slice(0, -1)},"reason":${JSON.stringify(reason)}}`,
      );
    }
  } else if (flags.format === 'jsonl') {
    await writeLines(spools, (spool) => JSON.stringify(spool));
  } else {
    await writeTable(['DESTINATION', 'ORIGIN', 'WAITING', 'OLDEST', 'REJECTED', 'SIZE', 'FOLDER'], spools, (spool) => [
      spool.destination ?? '?',
      spool.originName ?? spool.origin ?? '?',
      String(spool.waitingPoints),
      spool.oldest?.toISOString() ?? '-',
      String(spool.rejectedPoints),
      showBytes(spool.diskBytes),
      spool.directory,
    ]);
  }
}

async function drainAll(
  folder: string | undefined,
  flags: { timeout: number; rejected?: boolean; to?: string },
): Promise<void> {
  const { listSpools } = await import('@marquise/client');
  const spools = listSpools(folder).filter(
    (spool) => spool.waitingPoints > 0 || (flags.rejected && spool.rejectedPoints > 0),
  );
  if (spools.length === 0) say('No points are waiting.');
  if (flags.to === undefined) checkOneRecipient(spools);
  else checkOneDestination(spools);
  for (const spool of spools) {
    const name = `${spool.destination ?? spool.directory}, origin ${spool.originName ?? spool.origin ?? '?'}`;
    try {
      const { delivered, rejected, hasDropped, destination } = await drainSpool(spool, {
        patienceMs: flags.timeout,
        rejected: flags.rejected,
        to: flags.to,
      });
      const [{ waitingPoints }] = listSpools(spool.directory);
      say(`${name}: delivered ${counted(delivered, 'point')}${flags.to === undefined ? '' : ` to ${destination}`}.`);
      if (rejected > 0)
        say(
          `  ${counted(rejected, 'point')} rejected and kept in the dead-letter log. See "marquise spool status --rejected".`,
        );
      if (waitingPoints > 0)
        say(`  ${counted(waitingPoints, 'point')} skipped, because a running client is sending them.`);
      if (rejected > 0 || hasDropped) process.exitCode = 1;
    } catch (error) {
      if (error instanceof UsageError && flags.to !== undefined) throw error;
      say(`${name}: ${messageOf(error)}`);
      say(
        `  If the destination is wrong, give the right one with --to. To discard these points, remove ${spool.directory}.`,
      );
      process.exitCode = 1;
    }
  }
}
