// Tables that are not CSV are spelled as CSV for its reader, so that all get the same roles, flags and checks.
import type { Batch } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { readCsv } from '../csv/read-csv.js';
import { ImportError } from '../errors.js';
import type { ImportJob, Reporter } from '../job.js';
import { ByteInput } from '../text/bytes.js';
import { TextInput } from '../text/text-input.js';

export type Cell = string | number | bigint | boolean | null | undefined;
export type CellRecord = ReadonlyMap<string, Cell>;

const MAX_COLUMNS = 2000;
const BLOCK_CHARACTERS = 64 * 1024;

/** `placeOf` says where the user finds a line of the CSV, as in "Row 3". */
export async function* readTable(
  runs: AsyncIterable<Cell[][]> | Iterable<Cell[][]>,
  job: ImportJob,
  placeOf: (line: number) => string,
): AsyncGenerator<Batch> {
  const placed = (message: string): string =>
    message.replace(/^Line (\d+)|(?<= on )line (\d+)/g, (_, first, later) =>
      first ? placeOf(Number(first)) : placeOf(Number(later)).toLowerCase(),
    );
  // A reporter may be an instance of a class, and all but these go to it as they are.
  const own: Partial<Reporter> = {
    problem: (message) => job.report.problem(placed(message)),
    note: (message) => job.report.note(placed(message)),
    reading: (subject, finding) => (subject === 'Delimiter' ? undefined : job.report.reading(subject, finding)),
    progress() {},
  };
  const report = new Proxy(job.report, {
    get: (target, key) => Reflect.get(own, key) ?? Reflect.get(target, key)?.bind?.(target),
  });
  const asCsv = { ...job, report, delimiter: ',', encoding: 'utf-8' };
  const bytes = await ByteInput.open(csvOf(runs, job), report);
  try {
    yield* readCsv(new TextInput(bytes, Buffer.alloc(0), asCsv), asCsv);
  } catch (error) {
    if (error instanceof ImportError) error.message = placed(error.message);
    throw error;
  } finally {
    await bytes.close();
  }
}

/** The columns are the keys of the records in `ahead`, which are the first or all of `runs`. */
export async function* readRecords(
  ahead: AsyncIterable<CellRecord[]> | Iterable<CellRecord[]>,
  runs: AsyncIterable<CellRecord[]>,
  job: ImportJob,
): AsyncGenerator<Batch> {
  const keys = new Set<string>();
  for await (const records of ahead) {
    for (const record of records) for (const key of record.keys()) keys.add(key);
    if (keys.size > MAX_COLUMNS) {
      const problem = `The records have over ${MAX_COLUMNS} different keys, so they make no table.`;
      throw new ImportError('UNREADABLE_INPUT', `${problem} Pick out those with the data, as with jq.`);
    }
  }
  const names = [...keys];
  async function* rows(): AsyncGenerator<Cell[][]> {
    if (names.length > 0) yield [names];
    for await (const records of runs) {
      for (const key of records.flatMap((record) => [...record.keys()].filter((each) => !keys.has(each)))) {
        if (keys.has(key)) continue;
        keys.add(key);
        job.report.problem(
          `The key ${describeValue(key)} comes too late to be a column, and is left out. Give it in the first record.`,
        );
      }
      yield records.map((record) => names.map((name) => record.get(name)));
    }
  }
  yield* readTable(rows(), { ...job, header: 1 }, (line) => (line > 1 ? `Record ${line - 1}` : 'The list of keys'));
}

async function* csvOf(runs: AsyncIterable<Cell[][]> | Iterable<Cell[][]>, job: ImportJob): AsyncGenerator<Buffer> {
  for await (const rows of runs) {
    let text = '';
    for (const row of rows) {
      text += `${row.map((cell) => spelled(cell, job)).join()}\n`;
      if (text.length < BLOCK_CHARACTERS) continue;
      yield Buffer.from(text);
      text = '';
    }
    if (text) yield Buffer.from(text);
  }
}

function spelled(cell: Cell, { decimal }: ImportJob): string {
  if (typeof cell !== 'number') {
    const text = String(cell ?? '');
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
  // With a fourth decimal, 1.234 cannot be taken for a thousand, whatever the text in other cells suggests.
  const digits = String(cell).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, '$&0');
  return decimal === 'comma' ? `"${digits.replace('.', ',')}"` : digits;
}
