import { type Kind, type Point, type Value, valueToJson } from '../model/point.js';
import type { Tags } from '../model/tags.js';

/** How a column of each kind holds its values. */
export interface KindColumns {
  float: Float64Array;
  /** Sums come as a plain list, since they are exact and may not fit 64 bits. */
  int: BigInt64Array | bigint[];
  uint: BigUint64Array;
  /** 1 is true and 0 is false. */
  bool: Uint8Array;
  counter: Float64Array;
  text: string[];
  binary: Uint8Array[];
}

/** A run of one series' points that are all of one kind. A query answers with these. */
export type SeriesColumn = {
  [K in Kind]: {
    readonly tags: Tags;
    readonly kind: K;
    readonly times: BigUint64Array;
    readonly values: KindColumns[K];
  };
}[Kind];

export interface SeriesInfo {
  readonly tags: Tags;
  readonly kinds: Kind[];
}

export function pointAt({ tags, kind, times, values }: SeriesColumn, index: number): Point {
  return { tags, time: times[index], kind, value: kind === 'bool' ? values[index] !== 0 : values[index] } as Point;
}

/** A column of plain values, which must all be of that kind. */
export function makeSeriesColumn(
  tags: Tags,
  kind: Kind,
  times: Iterable<bigint>,
  values: readonly Value[],
): SeriesColumn {
  return { tags, kind, times: BigUint64Array.from(times), values: packValues(kind, values) } as SeriesColumn;
}

function packValues(kind: Kind, values: readonly Value[]): KindColumns[Kind] {
  const integers = values as bigint[];
  if (kind === 'float' || kind === 'counter') return Float64Array.from(values as number[]);
  if (kind === 'bool') return Uint8Array.from(values, Number);
  if (kind === 'uint') return BigUint64Array.from(integers);
  if (kind === 'int' && integers.every((value) => BigInt.asIntN(64, value) === value))
    return BigInt64Array.from(integers);
  return values as bigint[] | string[] | Uint8Array[];
}

/** Makes the JSON of the columns of one answer. Times are decimal strings. Values are as in `pointToJson`. */
export function seriesColumnEncoder(): (column: SeriesColumn) => string {
  // Printing a bigint is slow, and series that were scraped together or cut into windows have the same times.
  let lastTimes: BigUint64Array = new BigUint64Array(0);
  let timesJson = '';
  return (column) => {
    const { tags, kind, times } = column;
    if (!areSame(times, lastTimes)) timesJson = times.length === 0 ? '' : `"${times.join('","')}"`;
    lastTimes = times;
    return `{"tags":${JSON.stringify(tags)},"kind":"${kind}","times":[${timesJson}],"values":[${valuesToJson(column)}]}`;
  };
}

function areSame(a: BigUint64Array, b: BigUint64Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function valuesToJson({ kind, values }: SeriesColumn): string {
  const texts = new Array<string>(values.length);
  for (let i = 0; i < values.length; i++) texts[i] = valueToJson(kind === 'bool' ? values[i] !== 0 : values[i]);
  return texts.length === 1 ? texts[0] : texts.join();
}

/** From the parsed form of what `seriesColumnEncoder` makes. */
export function seriesColumnFromJson(json: {
  tags: Tags;
  kind: Kind;
  times: string[];
  values: (string | number | boolean)[];
}): SeriesColumn {
  const { tags, kind, times, values } = json;
  const restore = (value: string | number | boolean): Value => {
    if (kind === 'binary') return new Uint8Array(Buffer.from(String(value), 'base64'));
    return kind === 'int' || kind === 'uint' ? BigInt(value) : kind === 'float' ? Number(value) : value;
  };
  return makeSeriesColumn(Object.freeze(tags), kind, times.map(BigInt), values.map(restore));
}
