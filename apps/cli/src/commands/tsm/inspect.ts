import { basename } from 'node:path';
import type { BlockSummary, ShardSummary } from '@marquise/tsm';
import type { Command } from 'commander';
import { formatOption } from '../../arguments.js';
import { counted, printable, say, showBytes, table, writeOut } from '../../output.js';
import { type InputFlags, inputCommand, inSession } from './session.js';
import { rangeCells } from './times.js';

interface Flags extends InputFlags {
  readonly format: 'table' | 'jsonl';
  readonly keys?: boolean;
  readonly blocks?: boolean;
}

export function inspectCommand(): Command {
  return inputCommand('inspect')
    .description('describe shards, files, keys or blocks')
    .option('--keys', 'list the keys of each TSM file')
    .option('--blocks', 'list the blocks of each TSM file')
    .addOption(formatOption('table', 'jsonl'))
    .addHelpText(
      'after',
      `
Counts and times are as stored, before deletes.

Examples:
  marquise tsm inspect /var/lib/influxdb
  marquise tsm inspect 000000008-000000002.tsm --keys`,
    )
    .action((path: string, flags: Flags) =>
      flags.keys || flags.blocks ? listKeys(path, flags) : describe(path, flags),
    );
}

export function verifyCommand(): Command {
  return inputCommand('verify')
    .description('check every block, index, tombstone and log')
    .addHelpText(
      'after',
      `
Prints a line for each problem, with its file, offset and series.

Example:
  marquise tsm verify /var/lib/influxdb`,
    )
    .action(async (path: string, flags: InputFlags) => {
      const { shards, problemCount } = await inSession(
        { ...flags, label: 'Verifying', problemsTo: 'stdout' },
        ({ tsm, options }) => tsm.verifyData(path, options),
      );
      if (problemCount === 0) say(`${path} is intact: ${totalsOf(shards)}.`);
      else
        say(
          `${path} has ${counted(problemCount, 'problem')} in ${totalsOf(shards)}. "marquise tsm rescue" saves the intact data.`,
        );
    });
}

async function describe(path: string, flags: Flags): Promise<void> {
  const { shards } = await inSession({ ...flags, label: 'Inspecting' }, ({ tsm, options }) =>
    tsm.inspectData(path, options),
  );
  for (const shard of shards) await writeOut(flags.format === 'jsonl' ? jsonLine(shard) : `${showShard(shard)}\n`);
  if (flags.format === 'table') await writeOut(`${totalsOf(shards)}\n`);
}

async function listKeys(path: string, flags: Flags): Promise<void> {
  const { showKeys } = await import('@marquise/tsm/internal');
  await inSession({ ...flags, label: 'Inspecting', quiet: process.stdout.isTTY }, ({ tsm, options }) => {
    // Keys come last in a row, so the widths of the other columns can be fixed beforehand.
    const widths = [8, ...(flags.blocks ? [10] : []), 7, 30, 30];
    const header = ['TYPE', ...(flags.blocks ? ['OFFSET', 'BYTES'] : ['BLOCKS']), 'FROM', 'TO', 'SERIES AND FIELD'];
    let lastFile: string | undefined;
    const onKey = async (file: string, key: string, blocks: readonly BlockSummary[]): Promise<void> => {
      const items = flags.blocks ? blocks : [summarise(blocks)];
      if (flags.format === 'jsonl') {
        const { seriesKey, field } = tsm.splitKey(key);
        return writeOut(items.map((item) => jsonLine({ path: file, key: seriesKey, field, ...item })).join(''));
      }
      if (file !== lastFile) await writeOut(`${lastFile ? '\n' : ''}${printable(file)}\n${table([header], widths)}`);
      lastFile = file;
      const rows = items.map((item) => {
        const numbers = 'offset' in item ? [item.offset, item.sizeBytes] : [item.blockCount];
        return [item.type, ...numbers.map(String), ...rangeCells(item), showKeys(key)];
      });
      return writeOut(table(rows, widths));
    };
    return tsm.inspectData(path, { ...options, onKey });
  });
}

function summarise(
  blocks: readonly BlockSummary[],
): Pick<BlockSummary, 'type' | 'from' | 'to'> & { blockCount: number } {
  const { to } = blocks.reduce((latest, block) => (block.to > latest.to ? block : latest));
  return { type: blocks[0].type, from: blocks[0].from, to, blockCount: blocks.length };
}

function showShard({ path, database, policy, id, files, segments }: ShardSummary): string {
  const rows = [
    ...files.map((file) => {
      const deletes = file.deletedKeyCount > 0 ? `, deletes in ${counted(file.deletedKeyCount, 'key')}` : '';
      return { ...file, holds: `${counted(file.keyCount, 'key')}, ${counted(file.blockCount, 'block')}${deletes}` };
    }),
    ...segments.map((segment) => {
      const deletes = segment.deleteCount > 0 ? `, ${counted(segment.deleteCount, 'delete')}` : '';
      return { ...segment, holds: `${counted(segment.pointCount, 'point')}${deletes}` };
    }),
  ].map((file) => {
    const name = basename(file.path).replace(/^.*\((.*)\)$/, '$1');
    return [`  ${name}`, showBytes(file.sizeBytes), ...rangeCells(file.timeRange), file.holds];
  });
  const title = database === undefined ? path : `Shard ${id} of ${database}/${policy}, in ${path}`;
  return `${printable(title)}\n${table([['  FILE', 'SIZE', 'FROM', 'TO', 'CONTENTS'], ...rows])}`;
}

function totalsOf(shards: readonly ShardSummary[]): string {
  const files = shards.flatMap((shard) => shard.files);
  const segments = shards.flatMap((shard) => shard.segments);
  const blockCount = files.reduce((sum, file) => sum + file.blockCount, 0);
  const sizeBytes = [...files, ...segments].reduce((sum, file) => sum + file.sizeBytes, 0);
  return [
    counted(shards.length, 'shard'),
    `${counted(files.length, 'TSM file')} with ${counted(blockCount, 'block')}`,
    counted(segments.length, 'WAL segment'),
    showBytes(sizeBytes),
  ].join(', ');
}

/** Times are decimal strings of nanoseconds, as in an export. */
function jsonLine(value: object): string {
  return `${JSON.stringify(value, (_, field) => (typeof field === 'bigint' ? String(field) : field))}\n`;
}
