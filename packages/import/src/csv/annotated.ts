// InfluxDB's annotated CSV, in which rows above each header declare the columns. Queries answer in the first form,
// and `influx write` also takes the others.
//
//   #group,false,false,false,false,true,true            #datatype measurement,tag,double,dateTime
//   #datatype,string,long,dateTime:RFC3339,double,…     m,host,used,time
//   #default,_result,,,,,
//   ,result,table,_time,_value,_field,_measurement      m|measurement,host|tag,used|double|0,time|dateTime
import type { TagPair } from '@marquise/codec';
import { tagsOfLine } from '@marquise/codec/internal';
import type { Tags } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { ImportError, ParseFailure } from '../errors.js';
import type { ImportJob } from '../job.js';
import { TimeDetector } from '../time/time-detector.js';
import { checkedZone } from '../time/time-reader.js';
import type { TypedValue } from '../values.js';
import { type NumberStyle, readCell } from './cells.js';
import { columnsNamed, type Layout, type ValueColumn } from './layout.js';
import { usualMark } from './numbers.js';
import type { Role, ValueRole } from './roles.js';
import type { Row } from './rows.js';
import type { TableReader } from './table-reader.js';
import { durationNs } from './units.js';

const ANNOTATION = /^#(datatype|group|default|constant|timezone|concat)(?: +(.*))?$/s;
const SHORTHAND = /^[^|]+\|(?:measurement|tag|dateTime)\b/;
const VALUE_TYPES = new Map<string, ValueRole>([
  ['double', 'float'],
  ['long', 'int'],
  ['unsignedLong', 'uint'],
  ['boolean', 'bool'],
  ['string', 'text'],
  ['base64Binary', 'binary'],
  ['duration', 'int'],
  ['dateTime', 'text'],
  ['field', 'any'],
]);
const QUERY_COLUMNS = ['', 'result', 'table', '_start', '_stop'];

interface Declared {
  /** Undefined for a constant. */
  readonly column?: number;
  readonly name: string;
  readonly type: string;
  /** What follows the type after a colon. */
  readonly format?: string;
  readonly group?: string;
  /** Stands in for an empty cell. */
  readonly fallback: string;
  role?: Role | 'measurement' | 'field name';
}

export function isAnnotated(rows: readonly Row[]): boolean {
  const first = rows.find(({ cells }) => ANNOTATION.test(cells[0]) || !isRemark(cells));
  if (!first) return false;
  const { cells } = first;
  if (ANNOTATION.test(cells[0])) return rows.some((row) => /^#(datatype|group|constant)\b/.test(row.cells[0]));
  return isQueryHeader(cells) || cells.some((cell) => SHORTHAND.test(cell));
}

/** A comment, or a title that someone has put on top. */
function isRemark(cells: readonly string[]): boolean {
  return /^(?:#|sep=|```)/.test(cells[0]) || (cells.filter(Boolean).length === 1 && !cells[0].includes('|'));
}

function isQueryHeader(cells: readonly string[]): boolean {
  const start = cells[0] === '' ? 1 : 0;
  return cells[start] === 'result' && cells[start + 1] === 'table';
}

/** Reads a file of any number of tables, each with annotations and columns of its own. */
export class AnnotatedTables {
  #annotations: [name: string, cells: string[]][] = [];
  #state: 'heading' | 'data' | 'error' = 'heading';
  #tableCount = 0;

  constructor(
    private readonly reader: TableReader,
    private readonly delimiter: string,
    private readonly job: ImportJob,
  ) {}

  /** `following` are some of the rows after this one. */
  read(row: Row, following: () => readonly Row[]): void {
    const { cells } = row;
    const [, annotation, firstCell] = cells[0].startsWith('#') ? (ANNOTATION.exec(cells[0]) ?? []) : [];
    if (annotation) {
      if (this.#state !== 'heading') this.#annotations = [];
      this.#annotations.push([annotation, [firstCell ?? '', ...cells.slice(1)]]);
      this.#state = 'heading';
    } else if (this.#state === 'heading' || isQueryHeader(cells)) {
      if (this.#annotations.length === 0 ? isRemark(cells) : /^(?:#|sep=|```)/.test(cells[0])) return;
      if (this.#state !== 'heading' && !this.reader.hasColumns(cells)) this.#annotations = [];
      this.#state = cells.filter(Boolean).join() === 'error,reference' ? 'error' : 'data';
      if (this.#state === 'data') this.reader.use(this.#layoutOf(row, following()));
    } else if (this.#state === 'error') {
      this.job.report.problem(`Line ${row.line}: the query that made this file failed: ${cells.find(Boolean)}`);
    } else this.reader.read(row);
  }

  #layoutOf(header: Row, rows: readonly Row[]): Layout {
    const { job } = this;
    const all = this.#declare(header);
    const names = all.slice(0, header.cells.length).map(({ name }) => name);
    const isFirst = this.#tableCount++ === 0;
    this.#giveRoles(all, names, isFirst);
    const having = (role: Declared['role']): Declared[] => all.filter((each) => each.role === role);
    const [[time], [measurement], [field], tags] = (['time', 'measurement', 'field name', 'tag'] as const).map(having);
    if (!time && job.defaultTime === undefined) {
      const remedy = 'Name another with --time, as in --time _stop, or give --default-time.';
      throw new ImportError('AMBIGUOUS_INPUT', `The table on line ${header.line} has no column of times. ${remedy}`);
    }

    const values = all.flatMap((declared, column): ValueColumn[] => {
      const { name, role = 'ignored' } = declared;
      if (isFirst && name) job.report.column(column, name, role);
      if (['time', 'tag', 'ignored', 'measurement', 'field name'].includes(role)) return [];
      const numbers = this.#numbersOf(declared);
      const tagsOf = (cells: readonly string[]): Tags => {
        const pairs = tags.map((tag): TagPair => [tag.name, cellOf(tag, cells)]).filter(([, value]) => value !== '');
        const fieldName = name === '_value' ? cellOf(field, cells) || 'value' : name;
        return tagsOfLine(cellOf(measurement, cells) || 'no_metric', pairs, fieldName);
      };
      return [{ column, read: (cells) => readDeclared(declared, cellOf(declared, cells), numbers), tagsOf }];
    });
    const columnsOf = (some: (Declared | undefined)[]): number[] => some.flatMap((each) => each?.column ?? []);
    const survey = new TimeDetector(time?.name ?? '', job);
    const isCount = time?.format === 'number';
    for (const { cells, line } of isCount ? [] : rows) survey.add(cellOf(time, cells), line);
    const timezone = this.#annotation('timezone').find(Boolean);
    if (timezone) checkedZone(timezone);
    const dateOrder = orderOfFormat(time?.format);
    return {
      names,
      leastCells: names.findLastIndex(Boolean) + 1,
      isExact: true,
      time: {
        columns: columnsOf([time]),
        style: { ...(dateOrder ? { dateOrder } : survey.conclude().style), timezone },
        textOf: (cells) => cellOf(time, cells),
      },
      keyColumns: columnsOf([measurement, field, ...tags]),
      values,
    };
  }

  /** A number's format starts with its decimal mark. Semicolons show that a spreadsheet may have changed that. */
  #numbersOf({ format = '' }: Declared): NumberStyle {
    const declared = format.startsWith(',') ? 'comma' : format || this.delimiter === ',' ? 'point' : undefined;
    return { mark: this.job.decimal ?? declared, usualMark: usualMark(this.delimiter) };
  }

  #annotation(name: string): string[] {
    return this.#annotations.findLast(([each]) => each === name)?.[1] ?? [];
  }

  #declare({ cells, line }: Row): Declared[] {
    if (this.#annotation('concat').length > 0) {
      const problem = `The table on line ${line} has a #concat annotation, which is not supported.`;
      throw new ImportError('UNREADABLE_INPUT', `${problem} Take it out, and give that column its own cells.`);
    }
    const [types, groups, defaults] = ['datatype', 'group', 'default'].map((name) => this.#annotation(name));
    const typed = (text = ''): Pick<Declared, 'type' | 'format'> => {
      const [type, format] = text.split(/:(.*)/s);
      return { type, format };
    };
    const columns = cells.map((cell, column): Declared => {
      // A default follows the type after a bar, wherever the type is given.
      const [name, type, fallback] = types[column] ? [cell, ...types[column].split('|')] : cell.split('|');
      return { column, name, ...typed(type), group: groups[column], fallback: defaults[column] || (fallback ?? '') };
    });
    const constants = this.#annotations.flatMap(([annotation, parts]): Declared[] => {
      const [type, name, value] = parts.filter(Boolean);
      return annotation === 'constant' ? [{ name: value ? name : type, ...typed(type), fallback: value ?? name }] : [];
    });
    return [...columns, ...constants];
  }

  #giveRoles(all: Declared[], names: readonly string[], isFirst: boolean): void {
    const isQuery = isQueryHeader(names);
    const hasValue = names.includes('_value');
    const time = all.find(({ name }) => name === '_time') ?? (isQuery ? undefined : all.findLast(isTimeType));
    for (const declared of all) {
      const { name, type, group } = declared;
      if (declared === time) declared.role = 'time';
      else if (name === '' || type.startsWith('ignore') || (isQuery && QUERY_COLUMNS.includes(name))) continue;
      else if (name === '_measurement' || type === 'measurement') declared.role = 'measurement';
      else if (name === '_field') declared.role = 'field name';
      else if (type === 'tag' || group === 'true') declared.role = 'tag';
      // Beside _value, text names the series even if a query has taken it out of the group key.
      else if (hasValue && name !== '_value' && (type === 'string' || type === '')) declared.role = 'tag';
      else declared.role = VALUE_TYPES.get(type) ?? 'any';
    }
    const { job } = this;
    const flags = { '--time': job.time, '--tag': job.tag, '--value': job.value, '--ignore': job.ignore };
    for (const [flag, lists] of Object.entries(flags)) {
      // Later tables need not have every column of the first.
      const wanted = isFirst ? lists : lists?.flatMap((list) => list.split(',')).filter((name) => names.includes(name));
      for (const column of columnsNamed(flag, wanted, names)) {
        if (flag === '--time' && time) time.role = undefined;
        const role = { '--time': 'time', '--tag': 'tag', '--ignore': 'ignored' }[flag] as Role | undefined;
        all[column].role = role ?? VALUE_TYPES.get(all[column].type) ?? 'any';
      }
    }
  }
}

function isTimeType({ type, name }: Declared): boolean {
  return type === 'dateTime' || type === 'time' || (type === '' && name === 'time');
}

function cellOf(declared: Declared | undefined, cells: readonly string[]): string {
  return declared ? (declared.column !== undefined && cells[declared.column]) || declared.fallback : '';
}

/** A boolean's format is as in `yes,y:no,n`. */
function readDeclared(
  { role, type, format }: Declared,
  cell: string,
  numbers: NumberStyle,
): TypedValue | ParseFailure | undefined {
  if (cell === '') return undefined;
  const ns = type === 'duration' ? durationNs(cell) : undefined;
  if (ns !== undefined) return readCell(String(ns), role as ValueRole, numbers);
  if (role === 'bool' && format) {
    const index = format.split(':').findIndex((words) => words === '' || words.split(',').includes(cell));
    return index < 0
      ? new ParseFailure(`${describeValue(cell)} is none of ${format}.`)
      : { kind: role, value: index === 0 };
  }
  // Such a cell is spelled as in line protocol.
  const [, whole, suffix, quoted] = type === 'field' ? (/^(-?\d+)([iu])$|^"(.*)"$/s.exec(cell) ?? []) : [];
  if (whole) return readCell(whole, suffix === 'i' ? 'int' : 'uint', numbers);
  return quoted === undefined ? readCell(cell, role as ValueRole, numbers) : { kind: 'text', value: quoted };
}

/** Go spells a format as it would 2 January 2006. */
function orderOfFormat(format = ''): 'dmy' | 'mdy' | undefined {
  return /^0?2\D0?1\D/.test(format) ? 'dmy' : /^0?1\D0?2\D/.test(format) ? 'mdy' : undefined;
}
