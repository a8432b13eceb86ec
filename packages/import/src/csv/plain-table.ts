// The layout of a table that does not declare one.
import { counted, describeValue } from '@marquise/types/internal';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import { mostFrequent } from '../most-frequent.js';
import type { DecimalMark } from '../options.js';
import { readCalendar } from '../time/calendar.js';
import { TimeDetector } from '../time/time-detector.js';
import { bare, isMissing, readCell } from './cells.js';
import { clocksAcross } from './clocks-across.js';
import { ColumnProfile } from './column-profile.js';
import { columnsNamed, type Layout, type ValueColumn } from './layout.js';
import { type KindOfRow, mixedKinds } from './mixed-column.js';
import { usualMark } from './numbers.js';
import { chosenRoles, findRoles, isValueRole, type Role, type ValueRole } from './roles.js';
import type { Row } from './rows.js';
import { SeriesNamer } from './series-namer.js';
import { columnsOfTimes, findTimeColumns, NO_TIME } from './time-columns.js';
import { Totals } from './totals.js';
import { converted } from './units.js';

/** Fewer could be the hour that comes twice in autumn, and get only a note. */
const MANY_LOST_ROWS = 7;

export interface Sample {
  readonly delimiter: string;
  readonly header: Row | undefined;
  /** Titles and details before the table. */
  readonly above?: readonly Row[];
  /** The first rows of data. */
  readonly rows: readonly Row[];
  /** The rows after those, for when the first leave a doubt. */
  readonly rest: AsyncIterable<Row[]>;
}

export async function plainLayout(sample: Sample, job: ImportJob): Promise<Layout> {
  const { delimiter, header } = sample;
  const names = namesOf(sample);
  const { rows, leastCells } = soundRows(sample, names.length);
  const surveys = names.map((name, column) => new ColumnProfile(column, name, rows, usualMark(delimiter)));

  const given = chosenRoles(surveys, job);
  const chosenTimes = columnsNamed('--time', job.time, names).map((column) => surveys[column]);
  const free = surveys.filter(({ column }) => !given.has(column));
  const across = job.time ? [] : columnsOfTimes(free);
  const isAcross = across.length > 0;
  const time = isAcross ? NO_TIME : findTimeColumns(chosenTimes, free, job);
  for (const { column } of across) given.set(column, 'number');
  for (const { column } of isAcross ? free : []) if (!given.has(column)) given.set(column, 'tag');
  for (const column of time.columns) given.set(column, 'time');
  const clocks = clocksAcross(time.columns.length > 0 ? free : []);
  for (const column of clocks.keys()) given.set(column, 'number');
  const mixed = new Map<number, KindOfRow>();
  for (const survey of free.filter(({ column }) => !given.has(column))) {
    const kindOf = mixedKinds(survey, free);
    if (!kindOf) continue;
    mixed.set(survey.column, kindOf);
    given.set(survey.column, 'number');
  }
  const times = rows.map(({ cells }) => time.textOf(cells));
  const roles = findRoles(surveys, given, { rows, times }, job);
  const valued = surveys.filter(({ column }) => isValueRole(roles[column]));
  const numeric = valued.filter(
    ({ content, column }) => (content === 'numbers' || mixed.has(column)) && roles[column] !== 'text',
  );

  const timeSurvey = new TimeDetector(
    time.columns.map((column) => names[column]).join(' '),
    job,
    dateIn(sample.above ?? []),
  );
  for (const [at, { line }] of rows.entries()) timeSurvey.add(times[at], line);
  for (const { name } of across) timeSurvey.add(name, header?.line ?? 1);
  const markOf = (survey: ColumnProfile): DecimalMark | undefined => job.decimal ?? survey.mark ?? sharedMark(numeric);
  const doubter = (): ColumnProfile | undefined => numeric.find((survey) => survey.doubt && !markOf(survey));
  for await (const more of timeSurvey.isSettled && !doubter() ? [] : sample.rest) {
    const [needsTimes, needsMark] = [!timeSurvey.isSettled, doubter() !== undefined];
    if (!needsTimes && !needsMark) break;
    for (const row of more.filter(({ cells }) => cells.length >= names.length)) {
      if (needsTimes) timeSurvey.add(time.textOf(row.cells).trim(), row.line);
      if (needsMark) for (const survey of numeric) survey.weigh(row);
    }
  }
  const { style, description } = timeSurvey.conclude();
  refuseDoubt(doubter());

  const tagged = surveys.filter(({ column }) => roles[column] === 'tag');
  const keys = rows.map(({ cells }, at) => JSON.stringify([times[at], tagged.map(({ column }) => cells[column])]));
  if (!job.time && !job.tag && time.columns.length > 0)
    refuseLoss(
      rows.filter((_, at) => times[at] !== ''),
      keys.filter((_, at) => times[at] !== ''),
      valued,
    );
  const namer = new SeriesNamer(surveys, tagged, job.tags);
  const values = valued.map((survey): ValueColumn => {
    const { column, unit, content } = survey;
    const role = roles[column] as ValueRole;
    const numbers = {
      mark: markOf(survey),
      usualMark: usualMark(delimiter),
      unit: content === 'nothing' || mixed.has(column) ? undefined : unit,
    };
    const scaled = survey.otherUnits.filter(
      (other) => role === 'number' && numbers.unit && converted('1', other, unit),
    );
    if (scaled.length > 0)
      job.report.note(`In ${describeValue(survey.name)}, ${scaled.join(' and ')} is converted to ${unit}.`);
    const kindOf = mixed.get(column);
    const name = isAcross || (!header && valued.length === 1) ? 'value' : (clocks.get(column)?.name ?? survey.name);
    job.report.column(
      column,
      survey.name,
      `${kindOf ? 'number, bool or text, by its series' : role}${showNumbers(role, numbers)}${namer.show(name)}${isAcross || clocks.has(column) ? ', at this time' : ''}`,
    );
    return {
      column,
      clock: clocks.get(column)?.clock,
      read: kindOf
        ? (cells) => (isMissing(cells[column]) ? undefined : readCell(cells[column], kindOf(cells), numbers))
        : (cells) => (cells[column] === '' ? undefined : readCell(cells[column], role, numbers)),
      tagsOf: (cells) => namer.tagsOf(cells, name),
    };
  });
  for (const { column, name } of surveys.filter((survey) => !valued.includes(survey))) {
    job.report.column(column, name, roles[column] === 'time' ? `time: ${description}` : roles[column]);
  }
  const keyColumns = tagged.map(({ column }) => column);
  const totalLines = times[0] === '' || keys.lastIndexOf(keys[0]) > 0 ? totalOnTop(rows, values) : [];
  return { names, leastCells, isExact: false, isAcross, time: { ...time, style }, keyColumns, values, totalLines };
}

function totalOnTop([first, ...others]: readonly Row[], values: readonly ValueColumn[]): number[] {
  const totals = new Totals();
  for (const { cells } of others) totals.add(values.map(({ read }) => read(cells)));
  return totals.areIn(values.map(({ read }) => read(first.cells))) ? [first.line] : [];
}

/** Stops if a third of the rows would replace others that have different values. */
function refuseLoss(rows: readonly Row[], keys: readonly string[], valued: readonly ColumnProfile[]): void {
  const kept = new Map<string, string[]>();
  const lost = rows.filter(({ cells }, at) => {
    const earlier = kept.get(keys[at]) ?? [];
    kept.set(
      keys[at],
      cells.map((cell, column) => (isMissing(cell) ? earlier[column] : cell)),
    );
    return valued.some(
      ({ column }) => earlier[column] !== undefined && !isMissing(cells[column]) && cells[column] !== earlier[column],
    );
  });
  if (lost.length < MANY_LOST_ROWS || lost.length * 3 < rows.length) return;
  throw new ImportError(
    'AMBIGUOUS_INPUT',
    `Of the first ${counted(rows.length, 'row')}, ${lost.length} would replace an earlier one with the same time and tags, first on line ${lost[0].line}. ` +
      'Name the column that tells them apart with --tag, or a finer time with --time. To keep one row for each time, name the same time with --time.',
  );
}

/** The first date in some titles that can be read in only one way, in seconds since 1970. */
function dateIn(rows: readonly Row[]): number | undefined {
  for (const cell of rows.flatMap(({ cells }) => cells)) {
    for (const text of [cell, cell.replace(/^[^\d:]*: */, ''), /\d+[-./]\d+[-./]\d+/.exec(cell)?.[0] ?? '']) {
      const date = /\d{4}/.test(text) && !/^\d{1,6}$/.test(text) ? readCalendar(text) : undefined;
      if (!date || date.lacksYear) continue;
      const { day, custom } = date;
      const readings = typeof day === 'number' ? [day] : custom ? [day[custom]] : [day.dmy, day.mdy];
      const [only, other] = new Set(readings.filter((each) => each !== undefined));
      if (only !== undefined && other === undefined) return only;
    }
  }
  return undefined;
}

/** Each column gets a name of its own, so that no two share a series. */
function namesOf({ header, rows }: Sample): string[] {
  const cells = header?.cells.map((cell) => bare(cell).replace(/\s+/g, ' ').normalize()) ?? [];
  if (cells.length > 0) cells[0] = cells[0].replace(/^#\s*(?=.)/, '');
  const length = header ? cells.length : (mostFrequent(rows.map((row) => row.cells.length)) ?? 0);
  const names = new Set<string>();
  for (let column = 0; column < length; column++) {
    let name = cells[column] || `column${column + 1}`;
    while (names.has(name)) name += `_${column + 1}`;
    names.add(name);
  }
  return [...names];
}

/** Some programs leave out the empty cells that end a row. Where few rows are short, those are damaged. */
function soundRows({ header, rows }: Sample, width: number): { rows: Row[]; leastCells: number } {
  const named = header ? header.cells.findLastIndex(Boolean) + 1 : width;
  const whole = rows.filter(({ cells, hasOpenQuote }) => !hasOpenQuote && !cells.slice(width).some(Boolean));
  const short = whole.filter(({ cells }) => cells.length > 1 && cells.length < named).length;
  const leastCells = short > 1 && short * 4 >= whole.length ? 2 : named;
  const sound = whole.filter(({ cells }) => cells.length >= leastCells && cells.join() !== header?.cells.join());
  if (sound.length === 0) {
    throw new ImportError(
      'AMBIGUOUS_INPUT',
      `Line ${rows[0].line} has ${rows[0].cells.length} cells, and no row fits the ${width} columns of the header. ` +
        'Give --delimiter or --header, or put quotes around cells that hold the delimiter, such as "21,5".',
    );
  }
  const tidy = (cells: string[]): string[] =>
    Array.from({ length: width }, (_, at) => bare(cells[at] ?? '').normalize());
  return { rows: sound.map(({ line, cells }) => ({ line, cells: tidy(cells) })), leastCells };
}

function sharedMark(surveys: readonly ColumnProfile[]): DecimalMark | undefined {
  const [mark, other] = new Set(surveys.flatMap(({ mark }) => mark ?? []));
  return other ? undefined : mark;
}

function refuseDoubt(survey: ColumnProfile | undefined): void {
  if (!survey?.doubt) return;
  throw new ImportError(
    'AMBIGUOUS_INPUT',
    `Line ${survey.doubt.line}, column ${describeValue(survey.name)}: ${describeValue(survey.doubt.text)} is ambiguous, ` +
      'and no other number shows whether that mark sets off decimals or thousands. Give --decimal point or --decimal comma.',
  );
}

function showNumbers(role: Role, { mark, unit }: { mark?: DecimalMark; unit?: string }): string {
  if (role === 'text' || role === 'bool' || role === 'binary') return '';
  return `${unit ? ` in ${unit}` : ''}${mark === 'comma' ? ' with a decimal comma' : ''}`;
}
