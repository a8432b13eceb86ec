// Finds the delimiter of a file, and the line where its table starts.

import { CSV_HEADER } from '@marquise/codec/internal';
import { ImportError } from '../errors.js';
import { mostFrequent } from '../most-frequent.js';
import { type Shape, shapeOf } from './cells.js';
import { UNIT } from './numbers.js';
import { type Row, rowsOfText } from './rows.js';
import { isTimeName } from './time-columns.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** Enough to see past titles and comments. */
const HEAD_ROWS = 300;
const UNIT_CELL = new RegExp(String.raw`^(?:${UNIT}|\[.*\]|\(.*\)|[Uu]nits?|[Dd]eg.*|yyyy.*|UTC|Ticker)$`, 'u');

export interface Heading {
  /** Undefined if the table has no names for its columns. */
  readonly header: Row | undefined;
  /** Rows under the header that belong to it, such as one of units. */
  readonly subheaders: readonly Row[];
  /** No line before this holds data. */
  readonly firstLine: number;
}

/** The delimiter that sets free the most dates and numbers, so that a decimal comma cannot pass for one. */
export function findDelimiter(head: string): string {
  const declared = /^"?sep=(.)"?[,;\t ]*[\r\n]/i.exec(head)?.[1];
  if (declared || head.startsWith(CSV_HEADER)) return declared ?? ',';
  const scores = DELIMITERS.map((delimiter) => {
    const rows = rowsOfText(head, delimiter).slice(0, HEAD_ROWS);
    const divided = rows.filter(({ cells }) => cells.length > 1);
    const shapes = divided.flatMap(({ cells }) => cells.map(shapeOf));
    const count = (shape: Shape): number => shapes.filter((each) => each === shape).length;
    return 3 * count('date') + count('number') + divided.length;
  });
  const best = Math.max(...scores);
  return best > 0 ? DELIMITERS[scores.indexOf(best)] : /\d +[-\d]/.test(head) ? ' ' : ',';
}

/** `chosenLine` is that of the header, or 0 if there is none. */
export function findHeading(sample: readonly Row[], chosenLine: number | undefined): Heading {
  if (chosenLine === 0) return { header: undefined, subheaders: [], firstLine: 1 };
  const rows = sample.filter(({ line }) => line >= (chosenLine ?? 1)).slice(0, HEAD_ROWS);
  if (chosenLine !== undefined && rows[0]?.line !== chosenLine) {
    throw new ImportError('BAD_OPTION', `--header: no row starts on line ${chosenLine}. Lines are counted from 1.`);
  }
  const shapes = usualShapes(rows.slice(Math.floor(rows.length / 2)));
  // Above a header of the table's width, a row of another width is a remark, even if it has a time.
  const fitting = rows.findIndex(({ cells }) => cells.length === shapes.length && cells.filter(Boolean).length > 1);
  const from = fitting > 0 && isHeading(rows[fitting]) ? fitting : 0;
  const found = rows.findIndex((row, at) => at >= from && row.line !== chosenLine && isData(row, shapes));
  const above = rows.slice(0, found < 0 ? 1 : found);
  const header = chosenLine === undefined ? bestHeader(above, shapes) : rows[0];
  if (!header) {
    const first = rows.find((row, at) => at >= found || (row.cells.length === shapes.length && isDated(row, shapes)));
    return { header, subheaders: [], firstLine: first?.line ?? 1 };
  }

  const subheaders: Row[] = [];
  for (const row of above.slice(above.indexOf(header) + 1)) {
    if (!isSubheader(row, header, shapes)) break;
    subheaders.push(row);
  }
  return { header, subheaders, firstLine: (subheaders.at(-1) ?? header).line + 1 };
}

/** Whether a row is names alone, one of which says "time" or is that of an earlier table's time. */
export function isHeading({ cells }: Row, timeName?: string): boolean {
  if (cells.length < 2 || cells.some((cell) => /^-?\d[^a-z]*(?:$|T\d)/.test(cell))) return false;
  const names = cells.filter(Boolean);
  if (names.length < 2 || (cells[0].startsWith('#') && names.length < 3 && !isTimeName(cells[0]))) return false;
  return names.some((name) => name === timeName || isTimeName(name)) && names.every((cell) => shapeOf(cell) === 'text');
}

/** What each column holds, in rows that are far enough down to be data. */
function usualShapes(rows: readonly Row[]): Shape[] {
  const typed = rows
    .map(({ cells }) => cells.map(shapeOf))
    .filter((shapes) => shapes.includes('number') || shapes.includes('date'))
    .reverse();
  const dated = typed.filter((shapes) => shapes.includes('date'));
  const data = dated.length * 3 >= typed.length ? dated : typed;
  const length = mostFrequent(data.map((shapes) => shapes.length)) ?? 0;
  return Array.from({ length }, (_, column) => {
    const seen = data.map((shapes) => shapes[column] ?? 'missing').filter((shape) => shape !== 'missing');
    return mostFrequent(seen) ?? 'missing';
  });
}

function isData(row: Row, shapes: readonly Shape[]): boolean {
  const { cells } = row;
  if (cells.filter(Boolean).length < Math.min(2, shapes.length) || cells[0].startsWith('# ')) return false;
  const inNumberColumns = cells.filter((_, column) => shapes[column] === 'number').map((cell) => shapeOf(cell));
  const count = (shape: Shape): number => inNumberColumns.filter((each) => each === shape).length;
  if (shapes.includes('date')) return isDated(row, shapes) && (count('number') > 0 || !shapes.includes('number'));
  return count('number') > count('text') && !cells.some(isTimeName) && !listsYears(cells);
}

/** As in `Country,2023,2024`. */
function listsYears(cells: readonly string[]): boolean {
  const years = cells.filter((cell) => shapeOf(cell) === 'number').map(Number);
  return years.length > 1 && years[0] > 1800 && years[0] < 2100 && years.every((year, at) => year === years[0] + at);
}

function isDated({ cells }: Row, shapes: readonly Shape[]): boolean {
  return cells.some((cell, column) => shapes[column] === 'date' && shapeOf(cell) === 'date');
}

/** Words alone do not make one, since a first row that is wholly bad must be reported. */
function isSubheader({ cells }: Row, header: Row, shapes: readonly Shape[]): boolean {
  const isWords = cells.every((cell) => shapeOf(cell) !== 'number' && shapeOf(cell) !== 'date');
  if (!isWords || cells.length !== header.cells.length) return false;
  const timeCell = cells[Math.max(shapes.indexOf('date'), 0)];
  const hasUnit = cells.some((cell, column) => shapes[column] !== 'text' && UNIT_CELL.test(cell));
  return hasUnit || shapeOf(timeCell ?? '') === 'missing' || isTimeName(timeCell);
}

/** Of titles, group names, column names and units, the names are the fullest, and one of them says "time". */
function bestHeader(rows: readonly Row[], shapes: readonly Shape[]): Row | undefined {
  const used = shapes.filter((shape) => shape !== 'missing').length;
  const scoreOf = ({ cells }: Row): number => {
    const names = new Set(cells.slice(0, shapes.length || undefined).filter(Boolean));
    const isTitle = names.size === 1 && used > 1 && cells[0] !== '';
    if (isTitle || names.size * 2 < used) return Number.NEGATIVE_INFINITY;
    const oddities = [...names].filter((name) => UNIT_CELL.test(name) || shapeOf(name) !== 'text').length;
    const namesTime = [...names].some((name) => isTimeName(name.replace(/^#\s*/, '')));
    return names.size - oddities + (namesTime ? names.size : 0) - (cells.length === shapes.length ? 0 : 1);
  };
  const scores = rows.map((row) => (isDated(row, shapes) ? Number.NEGATIVE_INFINITY : scoreOf(row)));
  const best = Math.max(...scores);
  return Number.isFinite(best) ? rows[scores.lastIndexOf(best)] : undefined;
}
