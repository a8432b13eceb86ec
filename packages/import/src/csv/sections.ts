// Files of several tables, each under a header of its own.
import type { ImportJob } from '../job.js';
import { shapeOf } from './cells.js';
import { isHeading } from './dialect.js';
import type { Layout } from './layout.js';
import { plainLayout } from './plain-table.js';
import type { Row } from './rows.js';
import type { TableReader } from './table-reader.js';
import { isTimeName } from './time-columns.js';

const SAMPLE_ROWS = 1000;
const HEAD_ROWS = 50;
const MAX_TITLES = 5;
const MAX_LAYOUTS = 100;

/** How many of the rows come before a second table. Details above a table can look like one, but are of one row. */
export function firstTableLength(rows: readonly Row[]): number {
  let header: Row | undefined;
  let timeName: string | undefined;
  let dataRows = 0;
  for (const [at, row] of rows.entries()) {
    // The first header is also known by standing over a date, whatever it calls that.
    const below =
      header || at >= HEAD_ROWS ? -1 : (rows[at + 1]?.cells.findIndex((cell) => shapeOf(cell) === 'date') ?? -1);
    if (isHeading(row, timeName ?? row.cells[below])) {
      timeName ??= row.cells[below];
      if (header && keyOf(header) === keyOf(row)) continue;
      const isAlike = header?.cells.some((cell) => (cell === timeName || isTimeName(cell)) && row.cells.includes(cell));
      if (dataRows > (isAlike ? 0 : 1)) return at;
      [header, dataRows] = [row, 0];
    } else if (dataRows < 2 && row.cells.length === header?.cells.length) {
      if (row.cells.some((cell) => shapeOf(cell) === 'number')) dataRows++;
    }
  }
  return rows.length;
}

/** Hands rows to a reader, and gives it a new layout at each new header. */
export class Sections {
  readonly #layouts = new Map<string, Layout>();
  #layout: Layout;
  /** A table whose rows are held until there are enough to learn its layout. */
  #next: { header: Row; rows: Row[] } | undefined;
  /** Rows that are titles if a header follows, and bad rows if not. */
  #titles: Row[] = [];

  constructor(
    private readonly reader: TableReader,
    private readonly first: { layout: Layout; header: Row | undefined },
    private readonly delimiter: string,
    private readonly job: ImportJob,
  ) {
    this.#layout = first.layout;
    if (first.header) this.#layouts.set(keyOf(first.header), first.layout);
    reader.use(first.layout);
  }

  async read(rows: readonly Row[]): Promise<void> {
    const { names, time } = this.first.layout;
    for (const row of rows) {
      if (this.first.layout.isExact || !this.first.header) this.reader.read(row);
      else if (isHeading(row, names[time.columns[0]])) await this.#start(row);
      else if (this.#mayBeTitle(row)) this.#titles.push(row);
      else {
        if (this.#titles.length > 0) this.#releaseTitles();
        this.#pass(row);
        if (this.#next && this.#next.rows.length >= SAMPLE_ROWS) await this.#learn();
      }
    }
  }

  async end(): Promise<void> {
    this.#releaseTitles();
    await this.#learn();
  }

  #mayBeTitle({ cells }: Row): boolean {
    const least = this.#next?.header.cells.length ?? this.#layout.leastCells;
    if (this.#titles.length === MAX_TITLES || (cells.length >= least && cells[1] !== '')) return false;
    const last = cells.findLastIndex(Boolean);
    return last + 1 < least && shapeOf(cells[last]) === 'text';
  }

  #releaseTitles(): void {
    for (const row of this.#titles.splice(0)) this.#pass(row);
  }

  #pass(row: Row): void {
    if (this.#next) this.#next.rows.push(row);
    else this.reader.read(row);
  }

  async #start(header: Row): Promise<void> {
    for (const { line } of this.#titles.splice(0)) this.job.report.note(`Line ${line} is skipped, as a title.`);
    if (this.#next && keyOf(this.#next.header) === keyOf(header)) return;
    await this.#learn();
    const known = this.#layouts.get(keyOf(header));
    if (known) this.#use(known);
    else this.#next = { header, rows: [] };
  }

  async #learn(): Promise<void> {
    const next = this.#next;
    this.#next = undefined;
    if (!next?.rows.length) return;
    const { header, rows } = next;
    this.job.report.note(`Line ${header.line} starts a table with other columns.`);
    const layout = await plainLayout({ delimiter: this.delimiter, header, rows, rest: none() }, this.#jobFor(header));
    if (this.#layouts.size < MAX_LAYOUTS) this.#layouts.set(keyOf(header), layout);
    this.#use(layout);
    for (const row of rows) this.reader.read(row);
  }

  #use(layout: Layout): void {
    if (layout !== this.#layout) this.reader.use(layout);
    this.#layout = layout;
  }

  /** A later table spells its dates as the first does, and need not have every column that the flags name. */
  #jobFor({ cells, line }: Row): ImportJob {
    const { job } = this;
    const names = cells.map(nameOf);
    const present = (lists: readonly string[] | undefined): string[] | undefined => {
      const items = lists?.flatMap((list) => (names.includes(nameOf(list)) ? list : list.split(',')));
      const kept = items?.filter((item) =>
        [item, item.replace(/:\w+$/, '')].some((each) => names.includes(nameOf(each))),
      );
      return kept?.length ? kept : undefined;
    };
    const { report } = job;
    const { dateOrder = job.dateOrder, year = job.year } = this.first.layout.time.style;
    return {
      ...job,
      ...{ time: present(job.time), tag: present(job.tag), value: present(job.value), ignore: present(job.ignore) },
      dateOrder,
      year,
      report: {
        problem: (message) => report.problem(message),
        note: (message) => report.note(message),
        reading: (subject, finding) => report.reading(subject, finding),
        column: (_, name, role) => report.reading(`Line ${line}, ${name}`, role),
        progress: (done, total) => report.progress(done, total),
      },
    };
  }
}

function nameOf(cell: string): string {
  return cell
    .replace(/^\ufeff?#?\s*/, '')
    .trim()
    .normalize()
    .toLowerCase();
}

function keyOf({ cells }: Row): string {
  return cells.map(nameOf).join('\n').trimEnd();
}

export async function* none(): AsyncGenerator<Row[]> {}
