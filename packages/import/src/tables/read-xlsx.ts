import type { Batch } from '@marquise/types';
import { describeValue, messageOf } from '@marquise/types/internal';
// The entry for Node unpacks a stream, and on a damaged archive it may never answer.
import readSheets from 'read-excel-file/universal';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import type { ByteInput } from '../text/bytes.js';
import { type Cell, readTable } from './read-table.js';

const DAY_MS = 86_400_000;

export async function* readXlsx(bytes: ByteInput, job: ImportJob): AsyncGenerator<Batch> {
  const sheets = await readSheets(new Uint8Array(await bytes.whole()).buffer).catch((cause) => {
    const problem = `${bytes.name} is a zip archive, but not a readable .xlsx workbook (${messageOf(cause)}).`;
    throw new ImportError('UNREADABLE_INPUT', `${problem} Save the sheet as CSV, or unpack the archive.`, { cause });
  });
  const filled = sheets.filter(({ data }) => data.length > 0);
  const names = filled.map(({ sheet }) => describeValue(sheet)).join(', ');
  if (job.sheet === undefined && filled.length > 1) {
    throw new ImportError('AMBIGUOUS_INPUT', `The workbook has the sheets ${names}. Choose one with --sheet.`);
  }
  if (filled.length === 0) return;
  const chosen =
    job.sheet === undefined
      ? filled[0]
      : (sheets.find(({ sheet }) => sheet === job.sheet) ?? sheets[Number(job.sheet) - 1]);
  if (!chosen) {
    throw new ImportError('BAD_OPTION', `--sheet: there is no ${describeValue(job.sheet)}. The sheets are ${names}.`);
  }
  job.report.reading('Sheet', chosen.sheet);
  yield* readTable([cellsOf(chosen.data)], job, (line) => `Row ${line}`);
}

function cellsOf(rows: readonly unknown[][]): Cell[][] {
  const withClocks = new Set<number>();
  for (const row of rows) {
    for (const [column, cell] of row.entries()) {
      if (cell instanceof Date && roundedMs(cell) % DAY_MS !== 0) withClocks.add(column);
    }
  }
  return rows.map((row) =>
    row.every((cell) => cell === null)
      ? []
      : row.map((cell, column) => (cell instanceof Date ? showDate(cell, withClocks.has(column)) : (cell as Cell))),
  );
}

/** A sheet keeps fractions of a day, which can fall just short of the second that they stand for. */
function roundedMs(date: Date): number {
  const ms = date.getTime();
  return (ms + 1) % 1000 === 0 ? ms + 1 : ms;
}

/** A sheet's times name no zone. A time of day alone is on the day from which it counts, in 1899 or 1904. */
function showDate(date: Date, hasClock: boolean): string {
  const iso: string | null = new Date(roundedMs(date)).toJSON();
  if (!iso) return '#VALUE!';
  const [day, clock] = iso.replace(/(?:\.000)?Z$/, '').split('T');
  if (/^(?:1899-12-3|1904-01-01)/.test(day)) return clock;
  return hasClock ? `${day} ${clock}` : day;
}
