// The layout of a table that does not declare one.
import { describeValue } from '@marquise/types/internal';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import { mostFrequent } from '../most-frequent.js';
import type { DecimalMark } from '../options.js';
import { TimeDetector } from '../time/time-detector.js';
import { bare, readCell } from './cells.js';
import { ColumnProfile } from './column-profile.js';
import { columnsNamed, type Layout, type ValueColumn } from './layout.js';
import { usualMark } from './numbers.js';
import { chosenRoles, findRoles, isValueRole, type Role, type ValueRole } from './roles.js';
import type { Row } from './rows.js';
import { SeriesNamer } from './series-namer.js';
import { columnsOfTimes, findTimeColumns, NO_TIME } from './time-columns.js';

export interface Sample {
  readonly delimiter: string;
  readonly header: Row | undefined;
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
  const times = rows.map(({ cells }) => time.textOf(cells));
  const roles = findRoles(surveys, given, { rows, times }, job);
  const valued = surveys.filter(({ column }) => isValueRole(roles[column]));
  const numeric = valued.filter(({ content, column }) => content === 'numbers' && roles[column] !== 'text');

  const timeSurvey = new TimeDetector(time.columns.map((column) => names[column]).join(' '), job);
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
  const namer = new SeriesNamer(surveys, tagged, job.tags);
  const values = valued.map((survey): ValueColumn => {
    const { column, unit, content } = survey;
    const role = roles[column] as ValueRole;
    const numbers = {
      mark: markOf(survey),
      usualMark: usualMark(delimiter),
      unit: content === 'nothing' ? undefined : unit,
    };
    const name = isAcross || (!header && valued.length === 1) ? 'value' : survey.name;
    job.report.column(
      column,
      survey.name,
      `${role}${showNumbers(role, numbers)}${namer.show(name)}${isAcross ? ', at this time' : ''}`,
    );
    return {
      column,
      read: (cells) => (cells[column] === '' ? undefined : readCell(cells[column], role, numbers)),
      tagsOf: (cells) => namer.tagsOf(cells, name),
    };
  });
  for (const { column, name } of surveys.filter((survey) => !valued.includes(survey))) {
    job.report.column(column, name, roles[column] === 'time' ? `time: ${description}` : roles[column]);
  }
  const keyColumns = tagged.map(({ column }) => column);
  return { names, leastCells, isExact: false, isAcross, time: { ...time, style }, keyColumns, values };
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
  const tidy = (cells: string[]): string[] => Array.from({ length: width }, (_, at) => bare(cells[at] ?? ''));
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
