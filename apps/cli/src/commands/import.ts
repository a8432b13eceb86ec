import type { FormatOptions } from '@marquise/import';
import { type Batch, originFor } from '@marquise/types';
import { Command, InvalidArgumentError, Option } from 'commander';
import { gather, parseDuration, parseTags, parseTime } from '../arguments.js';
import { type ClientFlags, withClientFlags } from '../client.js';
import { asUsage, UsageError } from '../errors.js';
import { TerminalReport } from '../import/terminal-report.js';
import { counted, writeOut } from '../output.js';
import { scratchPath, withScratch } from '../scratch.js';

interface Flags extends ClientFlags, FormatOptions {
  readonly dryRun?: boolean;
  readonly timeout: number;
}

// These are spelled out here, because to load the library for them would slow the start of every command.
const FORMATS = ['csv', 'jsonl', 'line', 'influx', 'prometheus', 'xlsx', 'parquet'] satisfies Flags['format'][];
const TIME_UNITS = ['ns', 'us', 'ms', 's', 'excel', 'filetime', 'ticks'] satisfies Flags['timeUnit'][];
const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] satisfies Flags['dateOrder'][];
const DECIMAL_MARKS = ['point', 'comma'] satisfies Flags['decimal'][];
const DELIMITER_NAMES = new Map(Object.entries({ tab: '\t', '\\t': '\t', space: ' ', comma: ',', semicolon: ';' }));

export function importCommand(): Command {
  const choice = (flags: string, help: string, choices: readonly string[]): Option =>
    new Option(flags, help).choices(choices);
  const timeout = new Option('--timeout <duration>', 'give up after this long without progress');
  return withClientFlags(new Command('import'))
    .description('import CSV, Excel, Parquet, JSON, line protocol, Prometheus text or InfluxDB data files')
    .usage('FILE|-|INFLUX_DIR [key=value…] [options]')
    .argument('<input>', 'a file, gzipped or not; - for stdin; or an InfluxDB folder or backup')
    .argument('[tags...]', 'key=value tags to add to every point')
    .option('--dry-run', 'show how the input is read, and send nothing')
    .addOption(timeout.argParser(parseDuration).default(30_000, '30s'))
    .addOption(choice('--format <format>', 'the input format (default: detected)', FORMATS))
    .option('--encoding <name>', 'the text encoding, such as utf-8, windows-1252 or shift_jis (default: detected)')
    .optionsGroup('Times:')
    .option('--timezone <zone>', 'the zone of times without an offset: Europe/Berlin, +02:00 or local (default: UTC)')
    .addOption(
      choice('--date-order <order>', 'the order of day, month and year in a date such as 03/04/24', DATE_ORDERS),
    )
    .addOption(choice('--time-unit <unit>', 'the unit of numeric timestamps', TIME_UNITS))
    .option('--year <year>', 'the year of the first row, for times without a year', parseYear)
    .option('--default-time <time>', 'the time for rows without one, which are otherwise errors', parseTime)
    .optionsGroup('Tables (give columns by name or number, separated by commas):')
    .option('--time <columns>', 'the time column, or several to combine, such as date,time', gather)
    .option('--tag <columns>', 'read these columns as tags', gather)
    .option('--value <columns>', 'read these columns as values; NAME:KIND sets the kind, as in hits:counter', gather)
    .option('--ignore <columns>', 'skip these columns', gather)
    .option('--sheet <name>', 'the sheet of a workbook, by name or number')
    .option('--delimiter <character>', 'the field separator: a character, "tab" or "space"', parseDelimiter)
    .option('--header <line>', 'the line number of the column names, or 0 if there is none', parseLine)
    .addOption(choice('--decimal <mark>', 'the decimal mark', DECIMAL_MARKS))
    .optionsGroup('InfluxDB:')
    .option('--database <name>', 'only this database (in 2.x, the id of a bucket)')
    .option('--policy <name>', 'only this retention policy')
    .option('--wal <folder>', "the server's wal-dir, if that is not wal/ beside data/")
    .addHelpText(
      'after',
      `
If some rows are bad, they are reported, the others are stored, and the exit status is 1.
Importing the same input again changes nothing.

Examples:
  marquise import weather.csv --dry-run
  marquise import weather.csv station=roof --timezone Europe/Berlin
  marquise import /var/lib/influxdb --database telegraf --url file:./metrics
  marquise read --format jsonl | marquise import - --url tcp://other:5560`,
    )
    .action(run);
}

function parseDelimiter(text: string): string {
  const delimiter = DELIMITER_NAMES.get(text) ?? text;
  if (/^[^"\r\n]+$/.test(delimiter)) return delimiter;
  throw new InvalidArgumentError('Give a character such as ";", or "tab" or "space".');
}

function parseYear(text: string): number {
  if (/^\d{4}$/.test(text) && Number(text) >= 1970 && Number(text) <= 2554) return Number(text);
  throw new InvalidArgumentError('Give a year from 1970 to 2554.');
}

function parseLine(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give the number of a line, counted from 1, or 0 for no header.');
}

async function run(input: string, words: string[], flags: Flags): Promise<void> {
  const report = new TerminalReport();
  const settings = { ...flags, origin: asUsage(() => originFor(flags.origin)), tags: parseTags(words), report };
  const { ImportError, readInput } = await import('@marquise/import/internal');
  const scratchDirectory = scratchPath();
  const batches = readInput(input === '-' ? process.stdin : input, { ...settings, scratchDirectory });
  const work = (): Promise<void> => (flags.dryRun ? dryRun(batches, report) : store(batches, report, flags));
  try {
    await withScratch(scratchDirectory, () => report.clear(), work);
  } catch (error) {
    if (error instanceof ImportError && error.code === 'BAD_OPTION')
      throw new UsageError(error.message, { cause: error });
    throw error;
  } finally {
    if (input === '-') process.stdin.destroy();
    if (report.problemCount > 0) process.exitCode = 1;
  }
}

async function dryRun(batches: AsyncIterable<Batch>, report: TerminalReport): Promise<void> {
  const preview = new (await import('../import/preview.js')).Preview();
  for await (const batch of batches) preview.add(batch);
  report.clear();
  await writeOut(report.showReading() + preview.show());
  if (report.problemCount > 0) report.say(`An import would report ${counted(report.problemCount, 'problem')}.`);
}

async function store(batches: AsyncIterable<Batch>, report: TerminalReport, flags: Flags): Promise<void> {
  const { Delivery } = await import('../import/delivery.js');
  const delivery = await Delivery.open(flags, flags.timeout, report);
  const repeats = new (await import('@marquise/import/internal')).RepeatCounter();
  let isWhole = false;
  try {
    for await (const batch of batches) {
      repeats.add(batch);
      await delivery.send(batch);
    }
    isWhole = true;
  } finally {
    // What was read before a failure is stored too.
    const points = Math.max((await delivery.finish()) - repeats.count, 0);
    const kept = `${repeats.isExact ? '' : 'up to '}${counted(points, 'point')}`;
    const repeated =
      repeats.count > 0 ? `, not counting ${counted(repeats.count, 'duplicate')} with the same series and time` : '';
    const problems = report.problemCount > 0 ? `, with ${counted(report.problemCount, 'problem')}` : '';
    if (isWhole || points > 0) report.say(`Imported ${kept}${repeated}${problems}.`);
  }
}
