import type { Batch } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import type { TextInput } from '../text/text-input.js';
import { AnnotatedTables, isAnnotated } from './annotated.js';
import { findDelimiter, findHeading } from './dialect.js';
import type { Layout } from './layout.js';
import { ownLayout } from './own-table.js';
import { plainLayout } from './plain-table.js';
import { type Row, rowsOf } from './rows.js';
import { firstTableLength, none, Sections } from './sections.js';
import { TableReader } from './table-reader.js';
import { isTimeName } from './time-columns.js';

/** What the columns hold is learned from this many cells, and from this many rows at least. */
const SAMPLE_CELLS = 30_000;
const SAMPLE_ROWS = 300;
/** How far an annotated table is looked into, for how it spells its times. */
const ANNOTATED_ROWS = 50;

/** Looks at the start of a table, or at more if that leaves a doubt, and then reads it all. */
export async function* readCsv(input: TextInput, job: ImportJob): AsyncGenerator<Batch> {
  const delimiter = job.delimiter ?? findDelimiter(await input.head());
  job.report.reading('Delimiter', describeValue(delimiter));
  const ahead = rowsOf(input.peek(), delimiter);
  const plan = await planOf(ahead, delimiter, job).finally(() => ahead.return(undefined));
  if (!plan) return;

  const reader = new TableReader(input, job);
  const tables = new AnnotatedTables(reader, delimiter, job);
  const sections = plan === 'annotated' ? undefined : new Sections(reader, plan, delimiter, job);
  try {
    for await (const rows of rowsOf(input.read(), delimiter)) {
      if (plan !== 'annotated') await sections?.read(rows.filter(({ line }) => line >= plan.firstLine));
      else for (const [at, row] of rows.entries()) tables.read(row, () => rows.slice(at + 1, at + ANNOTATED_ROWS));
      yield reader.take();
    }
    await sections?.end();
    yield reader.take();
  } catch (error) {
    // The rows before a failure are still good.
    yield reader.take();
    throw error;
  } finally {
    reader.finish();
  }
}

/** Undefined if there are no rows of data. */
async function planOf(
  ahead: AsyncGenerator<Row[]>,
  delimiter: string,
  job: ImportJob,
): Promise<{ layout: Layout; header: Row | undefined; firstLine: number } | 'annotated' | undefined> {
  const start = await sampleOf(ahead, job.header ?? 0);
  if (job.header === undefined && isAnnotated(start.first)) {
    job.report.reading('Header', "InfluxDB's annotations");
    return 'annotated';
  }
  const first = start.first.slice(0, firstTableLength(start.first));
  const rest = first.length < start.first.length ? none() : start.rest;
  const { header, subheaders, firstLine } = findHeading(first, job.header);
  job.report.reading('Header', header ? `line ${header.line}` : 'none');
  const above = first.filter(({ line }) => line < (header?.line ?? firstLine));
  if (job.header === undefined && above.some(({ cells }) => !/^(?:#|sep=)/.test(cells[0]))) {
    const line = header?.line ?? firstLine;
    job.report.note(`The table starts on line ${line}, and what is above is skipped. If that is wrong, give --header.`);
  }
  for (const { line } of subheaders) job.report.note(`Line ${line} is skipped, as a part of the header.`);

  const rows = first.filter(({ line }) => line >= firstLine);
  if (rows.length === 0) {
    if (!header || header.cells.some(isTimeName)) return undefined;
    const problem = `Line ${header.line} is not a point, and no rows follow it: ${describeValue(header.cells.join(delimiter))}.`;
    throw new ImportError('UNREADABLE_INPUT', `${problem} If the input is not CSV, give --format.`);
  }
  const sample = { delimiter, header, rows, rest, above };
  const hasRoles = job.time || job.tag || job.value || job.ignore;
  return {
    layout: (hasRoles ? undefined : ownLayout(sample, job)) ?? (await plainLayout(sample, job)),
    header,
    firstLine,
  };
}

/** The size of the sample depends on the rows alone, so that a file and a pipe of it are read alike. */
async function sampleOf(
  ahead: AsyncGenerator<Row[]>,
  fromLine: number,
): Promise<{ first: Row[]; rest: AsyncIterable<Row[]> }> {
  const first: Row[] = [];
  async function* after(rows: Row[]): AsyncGenerator<Row[]> {
    yield rows;
    yield* ahead;
  }
  let cells = 0;
  for (let next = await ahead.next(); !next.done; next = await ahead.next()) {
    for (const [at, row] of next.value.entries()) {
      if (cells >= SAMPLE_CELLS && first.length >= SAMPLE_ROWS) return { first, rest: after(next.value.slice(at)) };
      if (row.line < fromLine) continue;
      first.push(row);
      cells += row.cells.length;
    }
  }
  return { first, rest: after([]) };
}
