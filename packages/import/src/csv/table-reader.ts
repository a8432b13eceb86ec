import type { Batch } from '@marquise/types';
import { counted, describeValue } from '@marquise/types/internal';
import { ImportError, ParseFailure } from '../errors.js';
import type { ImportJob } from '../job.js';
import { PointWriter, type SeriesGroup } from '../point-writer.js';
import { NOT_UTF8, type TextInput } from '../text/text-input.js';
import { TimeReader } from '../time/time-reader.js';
import { bare } from './cells.js';
import type { Layout } from './layout.js';
import type { Row } from './rows.js';
import { dateAlone } from './time-columns.js';
import { Totals } from './totals.js';

/** A comment, a code fence, a rule, the row count that ends a query, or the end mark of DOS. */
const DECORATION = /^(?:#|\/\/|```|[-=+:| ]{3,}$|\(\d+ rows?( affected)?\)$|\cZ$)/;
const FOOTER =
  /^(?:(?:grand |sub)?total[es]?|sum|summe|gesamt|somme|totaal|average|mean|min|max|итого|合计|合計|source|quelle|notes?|generated|exported|copyright|©)(?!\p{L})/iu;
/** Rows that repeat a time are found among this many, and later if they repeat the first or last of their series. */
const REMEMBERED_TIMES = 20_000;

/** Turns rows into points by a layout, and reports those that it cannot. */
export class TableReader {
  readonly #writer: PointWriter;
  #table: { layout: Layout; times: TimeReader; totals: Totals } | undefined;
  #tableCount = 0;
  #rowCount = 0;
  #repeats = { count: 0, firstLine: 0 };

  constructor(
    private readonly input: TextInput,
    private readonly job: ImportJob,
  ) {
    this.#writer = new PointWriter(job);
  }

  /** For the rows that follow. */
  use(layout: Layout): void {
    this.#table = { layout, times: new TimeReader(this.job, layout.time.style), totals: new Totals() };
    this.#tableCount++;
  }

  hasColumns(names: readonly string[]): boolean {
    return names.join() === this.#table?.layout.names.join();
  }

  read(row: Row): void {
    if (!this.#table) return;
    const { layout, times, totals } = this.#table;
    const { cells } = row;
    if (!layout.isExact) for (let index = 0; index < cells.length; index++) cells[index] = bare(cells[index]);
    if (!this.#isSound(row, layout)) return;

    let key = `${this.#tableCount} `;
    for (const column of layout.keyColumns) key += `${cells[column].length}:${cells[column]}`;
    const group = this.#writer.group(key);
    const time = layout.isAcross ? undefined : times.read(layout.time.textOf(cells), group.lastTime);
    const values = layout.values.map(({ read }) => read(cells));
    if (!layout.isExact && time !== undefined) {
      // A row of totals has no time of its own: it has none at all, or that of one of its parts.
      const isSuspect =
        time instanceof ParseFailure ? !/[\p{L}\d]/u.test(layout.time.textOf(cells)) : isRepeat(group, time);
      if ((isSuspect && totals.areIn(values)) || layout.totalLines?.includes(row.line)) {
        this.job.report.note(`Line ${row.line} is skipped, as the total of the other rows.`);
        return;
      }
      totals.add(values);
    }
    if (time instanceof ParseFailure) {
      this.#refuse(row, layout, layout.time.columns[0], time.message);
      return;
    }
    if (!layout.isExact) this.#countRepeat(group, time ?? 0n, row.line);
    group.lastTime = time;

    let previous = time;
    for (let at = 0; at < values.length; at++) {
      const typed = values[at];
      if (!typed) continue;
      const { column, clock, tagsOf } = layout.values[at];
      const when = clock
        ? times.read(`${dateAlone(layout.time.textOf(cells))} ${clock}`, previous)
        : (time ?? times.read(layout.names[column]));
      if (typeof when === 'bigint') previous = when;
      const failure =
        typed instanceof ParseFailure || when instanceof ParseFailure
          ? [typed, when].find((each) => each instanceof ParseFailure)
          : this.#writer.add(group, column, when, typed, () => tagsOf(cells));
      if (failure) this.#report(row, layout, failure.column ?? column, failure.message);
    }
  }

  take(): Batch {
    return this.#writer.take();
  }

  finish(): void {
    const { count, firstLine } = this.#repeats;
    if (count === 0) return;
    this.job.report.note(
      `${counted(count, 'row has', 'rows have')} the time and tags of an earlier one, first on line ${firstLine}. ` +
        'A series keeps one value for each time. If a column tells such rows apart, name it with --tag.',
    );
  }

  /** Also fills up a short row that is allowed. */
  #isSound(row: Row, layout: Layout): boolean {
    const { cells } = row;
    const { names, leastCells } = layout;
    if (row.hasOpenQuote) {
      return this.#refuse(row, layout, cells.length - 1, 'its quote is never closed. Close it, or take it out.');
    }
    const isLong = cells.length > names.length && cells.slice(names.length).some(Boolean);
    if (isLong || cells.length < leastCells) {
      const remedy = isLong ? 'Put quotes around a cell that holds the delimiter.' : 'Add those that are missing.';
      const problem = `the row has ${counted(cells.length, 'cell')}, and the table has ${names.length} columns. ${remedy}`;
      return this.#refuse(row, layout, isLong ? names.length : cells.length, problem);
    }
    while (cells.length < names.length) cells.push('');
    const garbled = this.input.hasStrayBytes ? cells.findIndex((cell) => this.input.isGarbled(cell)) : -1;
    return garbled < 0 || this.#refuse(row, layout, garbled, NOT_UTF8);
  }

  /** Reports a row that gives no points, unless it was never meant to. */
  #refuse(row: Row, layout: Layout, column: number | undefined, problem: string): false {
    const filled = row.cells.filter(Boolean).map((cell) => cell.replace(/^\ufeff/, '').normalize());
    const timeName = layout.names[layout.time.columns[0]];
    if (filled.includes(timeName) && filled.length > 1) {
      const isSame = row.cells.every((cell, at) => layout.names[at]?.startsWith(cell.normalize()) ?? cell === '');
      if (isSame) return false;
      const remedy = 'Put each table in a file of its own.';
      throw new ImportError('UNREADABLE_INPUT', `Line ${row.line} starts a table with other columns. ${remedy}`);
    }
    const [first = ''] = filled;
    const timeCell = row.cells[layout.time.columns[0]] ?? '';
    const hasTime = timeCell !== first && /\d/.test(timeCell);
    if (FOOTER.test(first) && !hasTime) {
      this.job.report.note(`Line ${row.line} is skipped, as a total or a footnote: ${describeValue(first)}.`);
    } else if (!DECORATION.test(first) || /^#[A-Z/0]+[!?]|^#N\/A|^###+$/.test(first)) {
      if (filled.length > 0) this.#report(row, layout, column, problem);
    }
    return false;
  }

  #report({ line }: Row, { names }: Layout, column: number | undefined, problem: string): void {
    const name = column !== undefined && names[column] ? ` (${describeValue(names[column])})` : '';
    this.job.report.problem(`Line ${line}${column === undefined ? '' : `, column ${column + 1}`}${name}: ${problem}`);
  }

  #countRepeat(group: SeriesGroup, time: bigint, line: number): void {
    group.times ??= { first: new Set(), from: time + 1n, to: time - 1n };
    const { times } = group;
    if (isRepeat(group, time)) {
      if (this.#repeats.count++ === 0) this.#repeats.firstLine = line;
      return;
    }
    if (time < times.from) times.from = time;
    if (time > times.to) times.to = time;
    if (this.#rowCount++ < REMEMBERED_TIMES || times.first.size === 0) times.first.add(time);
  }
}

function isRepeat({ times, lastTime }: SeriesGroup, time: bigint): boolean {
  return times !== undefined && time >= times.from && time <= times.to && (time === lastTime || times.first.has(time));
}
