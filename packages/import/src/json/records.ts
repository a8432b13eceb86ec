// Finds the flat records in a JSON document, however an API has wrapped them.
import { describeValue, isPlainObject } from '@marquise/types/internal';
import { shapeOf } from '../csv/cells.js';
import { isTimeName } from '../csv/time-columns.js';
import type { Cell, CellRecord } from '../tables/read-table.js';
import { likelyUnit } from '../time/epoch.js';

export type Json = Record<string, unknown>;

interface Table {
  readonly name: string;
  readonly rows: Json[];
  /** Its rows are a time and a value, so only its name says what was measured. */
  readonly isBare?: boolean;
}

/** Members whose own members need no prefix. */
const GROUP = /^(?:tags|labels|fields)$/;
const UNTELLING = /(?:^|\.)(?:values?|data|datapoints|points|dps|results?|series)$/i;
/** What describes an answer and not its series, and would give each page or download a series of its own. */
const ENVELOPE =
  /(?:^|[._ ])(?:status|success|message|error|version|units?|timezone|meta|metadata|links?|next|previous|cursor|token|request|statement)(?:$|[._ ])/i;
const ID = /(?:^|[._ ])(?:id|ID)$|[a-z]Id$/;

/** Nested members are named by their path, as in `wind.speed`. */
export function flattened(value: object, path = '', into = new Map<string, Cell>()): Map<string, Cell> {
  for (const [key, member] of Object.entries(value)) put(into, path, key, member);
  return into;
}

/** `skip` hears of the members that are in no record. */
export function* recordsOf(
  object: Json,
  skip: (what: string) => void,
  inherited: CellRecord = new Map(),
): Generator<CellRecord> {
  const own = new Map<string, Cell>();
  const tables: Table[] = [];
  gather(object, '', own, tables);
  const timed = tables.filter(({ rows }) => rows.slice(0, 10).some(holdsTime));
  const isRecord = timed.length === 0 && (tables.length === 0 || [...own].some(isTime));
  const lists = timed.length > 0 ? timed : tables.filter(({ rows }) => !isRecord || rows.some(holdsReading));
  for (const { name, rows } of tables.filter((table) => !lists.includes(table))) {
    if (isRecord) flattened(rows, `${name}.`, own);
    else skip(describeValue(name));
  }
  if (isRecord && (lists.length === 0 || holdsReading(Object.fromEntries(own)))) yield joined(inherited, own);
  if (lists.length === 0) return;

  const passed = new Map([...own].filter((member) => (isTime(member) ? isRecord : namesSeries(member))));
  const left = isRecord ? [] : [...own.keys()].filter((key) => !passed.has(key));
  if (left.length > 0) skip(left.slice(0, 8).map(describeValue).join(', ') + (left.length > 8 ? ' and more' : ''));
  for (const { name, rows, isBare } of lists) {
    const label = isBare && !UNTELLING.test(name) ? 'metric' : lists.length > 1 ? 'table' : undefined;
    const context = joined(joined(inherited, passed), new Map(label && name ? [[label, name]] : []));
    for (const row of rows) yield* recordsOf(row, skip, context);
  }
}

/** Where both have a key, the outer one gains a prefix. */
function joined(outer: CellRecord, inner: CellRecord): CellRecord {
  if (outer.size === 0) return inner;
  const all = new Map(inner);
  for (let [key, cell] of outer) {
    while (all.has(key)) key = `parent.${key}`;
    all.set(key, cell);
  }
  return all;
}

function put(into: Map<string, Cell>, path: string, key: string, value: unknown): void {
  if (value instanceof Uint8Array) put(into, path, key, Buffer.from(value).toString('base64'));
  else if (typeof value === 'object' && value !== null) flattened(value, pathOf(path, key, value), into);
  else {
    let name = path + key;
    while (into.has(name)) name += '_';
    into.set(name, value as Cell);
  }
}

function pathOf(path: string, key: string, value: object): string {
  return GROUP.test(key) && !Array.isArray(value) ? path : `${path}${key}.`;
}

function gather(object: Json, path: string, own: Map<string, Cell>, tables: Table[]): void {
  const spread = spreadTable(object);
  if (spread) tables.push({ name: path.slice(0, -1), ...spread });
  for (const [key, value] of Object.entries(object)) {
    if (spread?.keys.includes(key)) continue;
    const table = Array.isArray(value) ? listedTable(value) : undefined;
    if (table) tables.push({ name: path + key, ...table });
    else if (isPlainObject(value)) gather(value, pathOf(path, key, value), own, tables);
    else put(own, path, key, value);
  }
}

/** A table that takes several `keys` of an object: one for each time, one for each column, or names and rows. */
function spreadTable(object: Json): { rows: Json[]; keys: string[]; isBare?: boolean } | undefined {
  const keys = Object.keys(object);
  if (keys.length > 0 && keys.every(looksLikeTime)) {
    const rowOf = (time: string, value: unknown): Json => (isPlainObject(value) ? { time, ...value } : { time, value });
    return { keys, rows: keys.map((time) => rowOf(time, object[time])), isBare: !isPlainObject(object[keys[0]]) };
  }
  const arrays = keys.filter((key) => Array.isArray(object[key]));
  const listAt = (key: string): unknown[] => object[key] as unknown[];
  const body = arrays.find((key) => listAt(key).length > 0 && listAt(key).every(Array.isArray));
  if (body && arrays.includes('columns') && listAt('columns').every((name) => typeof name === 'string')) {
    // pandas keeps the times apart, as its index.
    const index = arrays.includes('index') && looksLikeTime(listAt('index')[0]) ? listAt('index') : undefined;
    const rows = (listAt(body) as unknown[][]).map((cells, at) => ({
      ...(index && { time: index[at] }),
      ...zipped(listAt('columns'), cells),
    }));
    return { keys: ['columns', 'index', body], rows };
  }
  const flat = arrays.filter((key) => listAt(key).every(isScalar));
  const times = flat.find((key) => isTime([key.replace(/s$/, ''), listAt(key)[0]]));
  const columns = flat.filter((key) => times && listAt(key).length === listAt(times).length);
  if (!times || columns.length < 2) return undefined;
  const names = columns.map((key) => key.replace(/^(time|timestamp|date|value)s$/i, '$1'));
  const cellsAt = (at: number): unknown[] => columns.map((key) => listAt(key)[at]);
  return { keys: columns, rows: listAt(times).map((_, at) => zipped(names, cellsAt(at))) };
}

/** An array of objects, or of arrays that each hold a time. */
function listedTable(items: unknown[]): Omit<Table, 'name'> | undefined {
  if (items.some(isPlainObject)) {
    return {
      rows: items.filter((item) => item !== null).map((item) => (isPlainObject(item) ? item : { value: item })),
    };
  }
  if (items.length === 0 || !items.every(Array.isArray)) return undefined;
  const [first, second] = items;
  if (first.some(isPlainObject)) return listedTable(items.flat());
  const hasHeader = first.every((cell) => typeof cell === 'string' && shapeOf(cell) === 'text');
  if (hasHeader && second?.some(looksLikeTime)) return { rows: items.slice(1).map((cells) => zipped(first, cells)) };
  // Graphite has the time last, after a value that may look like one in some rows.
  const time = first.findIndex((_, at) => items.slice(0, 100).every((cells) => looksLikeTime(cells[at])));
  if (time < 0) return undefined;
  const isBare = first.length === 2;
  const names = first.map((_, at) => (at === time ? 'time' : isBare ? 'value' : undefined));
  return { rows: items.map((cells) => zipped(names, cells)), isBare };
}

function zipped(names: readonly unknown[], cells: readonly unknown[]): Json {
  return Object.fromEntries(cells.map((cell, at) => [names[at] ?? `column${at + 1}`, cell]));
}

function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value === null;
}

function looksLikeTime(value: unknown): boolean {
  if (typeof value !== 'string' && typeof value !== 'number') return false;
  return likelyUnit(Number(value)) !== undefined || (typeof value === 'string' && isDate(value));
}

function isDate(text: string): boolean {
  return /\d/.test(text) && shapeOf(text) === 'date';
}

function isTime([key, value]: readonly [string, unknown]): boolean {
  if (typeof value === 'string' && isDate(value)) return true;
  return looksLikeTime(value) && (isTimeName(key) || /(?:^|\.)(?:t|x|dt)$/.test(key));
}

function holdsTime(row: Json): boolean {
  const own = new Map<string, Cell>();
  const tables: Table[] = [];
  gather(row, '', own, tables);
  return [...own].some(isTime) || tables.some(({ rows }) => rows.slice(0, 10).some(holdsTime));
}

function holdsReading(row: Json): boolean {
  const isNumber = (cell: Cell): boolean => cell !== null && shapeOf(String(cell)) === 'number';
  return [...flattened(row)].some(([key, cell]) => isNumber(cell) && !ID.test(key) && !isTime([key, cell]));
}

function namesSeries([key, cell]: readonly [string, Cell]): boolean {
  if (cell === null || (ENVELOPE.test(key) && !/^units?$|symbol|name$/i.test(key))) return false;
  if (ID.test(key) || /^(?:sensor|station|device|channel|node|site)$/i.test(key)) return true;
  return typeof cell === 'string' && !/^https?:/.test(cell) && shapeOf(cell) === 'text';
}
