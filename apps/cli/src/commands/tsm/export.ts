import { showSignedTime } from '@marquise/types/internal';
import type { Command } from 'commander';
import { formatOption, gather, type RangeFlags, TIME_HELP } from '../../arguments.js';
import { UsageError } from '../../errors.js';
import { counted, printable, say, writeOut } from '../../output.js';
import { type InputFlags, inputCommand, inSession, keepOf, keepOption } from './session.js';
import { parseSignedTime } from './times.js';

interface Flags extends InputFlags, RangeFlags {
  readonly format: 'line' | 'jsonl';
  readonly measurement?: string[];
  readonly keep?: 'first' | 'last';
}

export function exportCommand(): Command {
  return inputCommand('export')
    .description('print the stored points, with overwrites and deletes applied')
    .option('--measurement <name>', 'only this measurement; repeat it for more', gather)
    .option('--from <time>', 'the first time to include', parseSignedTime)
    .option('--to <time>', 'the last time to include', parseSignedTime)
    .addOption(formatOption('line', 'jsonl'))
    .addOption(keepOption())
    .addHelpText(
      'after',
      `
${TIME_HELP}
Backups and logs are unpacked in the temporary folder, which TMPDIR sets.

Examples:
  marquise tsm export /var/lib/influxdb --database telegraf > telegraf.lp
  marquise tsm export ./backup --measurement cpu --from 2024-01-01 --format jsonl`,
    )
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { format, from, to, measurement: measurements, keep = keepOf(path) } = flags;
  if (from !== undefined && to !== undefined && from > to) {
    throw new UsageError(`--from (${showSignedTime(from)}) is after --to (${showSignedTime(to)}). Swap them.`);
  }
  const { isTTY } = process.stdout;
  await inSession({ ...flags, label: 'Exporting', quiet: isTTY }, async (session) => {
    let isEmpty = true;
    for await (const chunk of session.tsm.exportData(path, {
      ...session.options,
      format,
      from,
      to,
      measurements,
      keep,
    })) {
      isEmpty = false;
      await writeOut(
        isTTY
          ? Buffer.from(chunk)
              .toString()
              .replace(/[^\n]+/g, printable)
          : chunk,
      );
    }
    session.progress.clear();
    if (session.problemCount > 0)
      say(`The export found ${counted(session.problemCount, 'problem')}. It contains every point that could be read.`);
    else if (isEmpty) say('No points match.');
  });
}
