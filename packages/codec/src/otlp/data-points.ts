// One data point of OTLP as the samples of Prometheus's series.
import type { Source } from '@marquise/types';
import { halvesOf, type Pair, STALE_HIGH, STALE_LOW, showBound } from '@marquise/types/internal';
import type { BatchWriter } from '../series-lines/batch-writer.js';
import type { Field, Message } from './message.js';
import type { PointSources } from './point-sources.js';

const COUNT: Field = [4, 'count'];
const SUM: Field = [5, 'sum'];
const MAX_BUCKETS = 10_000;
/** The labels of all the series of one data point together. */
const MAX_POINT_BYTES = 16 * 2 ** 20;
const TOO_MANY = 'has too many buckets or quantiles. Use fewer, or shorter attributes';
const STALE = Int32Array.of(STALE_LOW, STALE_HIGH);

export interface DataPoint {
  readonly message: Message;
  readonly sources: PointSources;
  readonly time: bigint;
  readonly isDelta: boolean;
  readonly isMonotonic: boolean;
  /** It says that there is no recorded value. */
  readonly isStale: boolean;
}

/** Adds all samples of a point, or none. Then it returns what is wrong, and the remedy. */
export type AddPoint = (out: BatchWriter, point: DataPoint) => string | undefined;

export const addNumber: AddPoint = (out, point) => {
  const { message, isDelta, isMonotonic, isStale } = point;
  const whole = message.fixed64([6, 'asInt']);
  const value = whole === undefined ? message.double([4, 'asDouble']) : Number(BigInt.asIntN(64, whole));
  if (isStale) addValue(out, point, '', 0);
  else if (value === undefined) return 'has no value. Record a finite number';
  else if (isDelta && !Number.isFinite(value)) return 'has a delta that is not finite. Record finite numbers';
  else if (isDelta && isMonotonic && value < 0) return 'is monotonic and has a negative delta. Use an UpDownCounter';
  else (whole !== undefined && isMonotonic ? addCount : addValue)(out, point, '', value);
  return undefined;
};

export const addHistogram: AddPoint = (out, point) => {
  const { message } = point;
  const counts = message.fixed64s([6, 'bucketCounts'], MAX_BUCKETS + 1);
  const bounds = message.doubles([7, 'explicitBounds'], MAX_BUCKETS + 1);
  const [count, sum] = [Number(message.fixed64(COUNT) ?? 0), message.double(SUM)];
  if (!fits(point, counts.length) || !fits(point, bounds.length)) return TOO_MANY;
  if (!point.isStale) {
    if (counts.length !== bounds.length + 1 && counts.length + bounds.length > 0) {
      return 'has buckets that do not match its bounds. Send one count more than there are bounds';
    }
    if (!bounds.every((bound, at) => (at === 0 ? !Number.isNaN(bound) : bound > bounds[at - 1]))) {
      return 'has bounds that do not rise. Sort them';
    }
    if (point.isDelta && !Number.isFinite(sum ?? 0)) return 'has a sum that is not finite. Record finite numbers';
  }
  let below = 0;
  for (const [at, bound] of bounds.entries()) {
    below += counts[at];
    if (bound !== Number.POSITIVE_INFINITY) addCount(out, point, '_bucket', below, ['le', showBound(bound)]);
  }
  addCount(out, point, '_bucket', count, ['le', '+Inf']);
  addCount(out, point, '_count', count);
  if (sum !== undefined || point.isStale) addValue(out, point, '_sum', sum ?? 0);
  return undefined;
};

export const addSummary: AddPoint = (out, point) => {
  const { message } = point;
  const quantiles: [quantile: number, value: number][] = [];
  for (const item of message.children([6, 'quantileValues'])) {
    if (!fits(point, quantiles.push([item.double([1, 'quantile']) ?? 0, item.double([2, 'value']) ?? 0])))
      return TOO_MANY;
  }
  for (const [quantile, value] of quantiles) addValue(out, point, '', value, ['quantile', showBound(quantile)]);
  addValue(out, point, '_count', Number(message.fixed64(COUNT) ?? 0));
  addValue(out, point, '_sum', message.double(SUM) ?? 0);
  return undefined;
};

function fits({ sources }: DataPoint, seriesCount: number): boolean {
  return seriesCount <= MAX_BUCKETS && seriesCount * sources.sizeBytes <= MAX_POINT_BYTES;
}

function addCount(out: BatchWriter, point: DataPoint, suffix: string, count: number, extra?: Pair): void {
  if (!point.isDelta || !Number.isSafeInteger(count)) addValue(out, point, suffix, count, extra);
  else out.add(point.sources.get(suffix, 'counter', extra), point.time, count);
}

function addValue(out: BatchWriter, point: DataPoint, suffix: string, value: number, extra?: Pair): void {
  const source: Source = point.sources.get(suffix, 'float', extra);
  if (point.isStale) out.addWord(source, halvesOf(BigUint64Array.of(point.time)), STALE, 0);
  else out.add(source, point.time, value);
}
