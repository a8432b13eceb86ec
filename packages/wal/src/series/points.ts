// Mycenae logs a point as a float under the key `keyspace|series`, with seconds in the place of nanoseconds.
import type { Column } from '@marquise/types';
import { halvesOf, rangeError, typeError } from '@marquise/types/internal';
import { HIGH, LOW } from '../endianness.js';
import type { WalEntry } from '../entries/entry.js';
import { binaryKey } from '../entries/keys.js';

export interface SeriesPoint {
  /** It cannot hold `|`. */
  readonly keyspace: string;
  readonly series: string;
  /** Unix time in whole seconds. */
  readonly seconds: number;
  readonly value: number;
}

/** Points of one series, in the order of their writing. */
export interface Run {
  readonly seconds: number[];
  readonly values: number[];
}

/** Runs by series key. */
export type Runs = Map<string, Run>;

const BLOCK_SECONDS = 7200;

/** The start of the two-hour block that holds a time. */
export function blockIdOf(seconds: number): number {
  return Math.floor(seconds / BLOCK_SECONDS) * BLOCK_SECONDS;
}

/** The name of a series in checkpoints and deletes: Mycenae's "ksts". */
export function seriesKey(keyspace: string, series: string): string {
  if (typeof keyspace !== 'string' || typeof series !== 'string' || !keyspace || !series || keyspace.includes('|')) {
    throw typeError('BAD_KEY', `A keyspace and a series are non-empty strings, and a keyspace cannot hold "|".`);
  }
  const key = `${keyspace}|${series}`;
  binaryKey(key, 'utf8');
  return key;
}

/** Undefined for a key that names no series. */
export function splitKey(key: string): { keyspace: string; series: string } | undefined {
  const bar = key.indexOf('|');
  return bar > 0 && bar < key.length - 1 ? { keyspace: key.slice(0, bar), series: key.slice(bar + 1) } : undefined;
}

export function checkSeconds(seconds: number): void {
  if (!Number.isSafeInteger(seconds)) {
    throw rangeError('BAD_TIME', `A time is Unix time in whole seconds, not ${String(seconds)}.`);
  }
}

/** Returns the key of its series. */
export function validatePoint(point: SeriesPoint): string {
  const key = seriesKey(point?.keyspace, point?.series);
  checkSeconds(point.seconds);
  if (typeof point.value !== 'number') throw typeError('BAD_VALUE', `A value is a number, not ${typeof point.value}.`);
  return key;
}

export function addToRuns<K>(runs: Map<K, Run>, key: K, seconds: number, value: number): void {
  const run = runs.get(key);
  if (!run) {
    runs.set(key, { seconds: [seconds], values: [value] });
    return;
  }
  run.seconds.push(seconds);
  run.values.push(value);
}

export function* columnsOf(runs: Runs): Generator<[string, Column], void> {
  for (const [key, { seconds, values }] of runs) {
    const times = new BigInt64Array(seconds.length);
    const halves = halvesOf(times);
    for (let index = 0; index < seconds.length; index++) {
      halves[2 * index + LOW] = seconds[index];
      halves[2 * index + HIGH] = Math.floor(seconds[index] / 2 ** 32);
    }
    yield [key, { type: 'float', times, values: new Float64Array(values) }];
  }
}

export function secondsOf({ times }: Column): number[] {
  const halves = halvesOf(times);
  const seconds: number[] = [];
  for (let index = 0; index < halves.length; index += 2) {
    seconds.push(halves[index + HIGH] * 2 ** 32 + (halves[index + LOW] >>> 0));
  }
  return seconds;
}

/** Whether a column is only the empty points with which Mycenae fills up its buffers. */
export function isPadding(key: string): boolean {
  return key === '|';
}

/** Applies an entry to the points so far, keeping those that `wants` accepts. Returns the keys that it cannot use. */
export function applyEntry(runs: Runs, entry: WalEntry, wants: (key: string, seconds: number) => boolean): string[] {
  if (entry.type === 'delete') for (const key of entry.keys) runs.delete(key);
  if (entry.type === 'deleteRange') {
    for (const key of entry.keys) exclude(runs, key, Number(entry.range.from), Number(entry.range.to));
  }
  if (entry.type !== 'write') return [];
  const foreign: string[] = [];
  for (const [key, column] of entry.columns) {
    if (column.type !== 'float' || !splitKey(key)) {
      if (!isPadding(key)) foreign.push(key);
      continue;
    }
    secondsOf(column).forEach((seconds, index) => {
      if (wants(key, seconds)) addToRuns(runs, key, seconds, column.values[index]);
    });
  }
  return foreign;
}

function exclude(runs: Runs, key: string, from: number, to: number): void {
  const run = runs.get(key);
  if (!run) return;
  const isKept = (_: number, index: number): boolean => run.seconds[index] < from || run.seconds[index] > to;
  runs.set(key, { seconds: run.seconds.filter(isKept), values: run.values.filter(isKept) });
}
