import { join } from 'node:path';
import { codeOf, messageOf } from '@marquise/types/internal';
import type { Command } from 'commander';
import { parseFolder } from '../../arguments.js';
import { UsageError } from '../../errors.js';
import { counted, say } from '../../output.js';
import { type InputFlags, inputCommand, inSession, keepOf, keepOption } from './session.js';

interface Flags extends InputFlags {
  readonly out: string;
  readonly keep?: 'first' | 'last';
}

export function rescueCommand(): Command {
  return inputCommand('rescue')
    .description('copy every intact block to new files, and report what was lost')
    .requiredOption('--out <folder>', 'a new or empty folder, outside the input', parseFolder)
    .addOption(keepOption())
    .addHelpText(
      'after',
      `
The copy has the same folder layout as the input. WAL segments are converted to TSM files.

Examples:
  marquise tsm rescue /var/lib/influxdb --out ./rescued
  marquise tsm rescue 000000008-000000002.tsm.bad --out ./rescued`,
    )
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { out, keep = keepOf(path) } = flags;
  const result = await inSession({ ...flags, label: 'Rescuing', scratchParent: out }, ({ tsm, options }) =>
    tsm.rescueData(path, out, { ...options, keep }),
  ).catch((cause) => {
    throw codeOf(cause) === 'BAD_OUTPUT' ? new UsageError(messageOf(cause), { cause }) : cause;
  });
  const { files, blockCount, pointCount, lostBlockCount, unnamedBlockCount, problemCount } = result;
  say(
    `Saved ${counted(blockCount, 'block')} with ${counted(pointCount, 'point')} to ${counted(files.length, 'TSM file')} in ${out}.`,
  );
  if (unnamedBlockCount > 0) {
    say(
      `Saved ${counted(unnamedBlockCount, 'block')} of unknown series to ${join(out, 'lost+found')}, with no deletes applied.`,
    );
  }
  if (lostBlockCount > 0) say(`Lost ${counted(lostBlockCount, 'block')}.`);
  say(problemCount > 0 ? `The input has ${counted(problemCount, 'problem')}, listed above.` : 'Nothing was lost.');
}
