import { rangeError } from '@marquise/types/internal';
import { countUpTo } from './engine/samples.js';
import { formatLabels, keyOf, labelOf } from './labels.js';
import { compileMatcher } from './matchers.js';
import type { Labels, Series, Storage } from './storage.js';

interface PlainSeries {
  readonly labels: Labels;
  /** Unix time in whole milliseconds, ascending. */
  readonly times: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

const SERIES_PER_BATCH = 256;

/** A storage over a copy of some arrays. */
export function memoryStorage(series: readonly PlainSeries[]): Storage {
  const byLabels = new Map<string, Series>();
  for (const each of series.map(checkedCopy)) {
    const key = keyOf(each.labels);
    if (byLabels.has(key)) throw refusal(each.labels, 'is given twice. Join its samples in one series');
    byLabels.set(key, each);
  }
  const all = [...byLabels.keys()].sort().map((key) => byLabels.get(key) as Series);
  return {
    async *select(matchers, { startMs, endMs }) {
      const tests = await Promise.all(matchers.map(compileMatcher));
      for (let at = 0; at < all.length; at += SERIES_PER_BATCH) {
        yield all
          .slice(at, at + SERIES_PER_BATCH)
          .filter(({ labels }) => matchers.every(({ name }, i) => tests[i](labelOf(labels, name))))
          .map(({ labels, times, values }) => {
            const [from, to] = [countUpTo(times, startMs - 1), countUpTo(times, endMs)];
            return { labels, times: times.subarray(from, to), values: values.subarray(from, to) };
          });
      }
    },
  };
}

function checkedCopy(series: PlainSeries): Series {
  const labels = Object.fromEntries(Object.entries(series.labels).filter(([, value]) => value !== ''));
  if (Object.values(labels).some((value) => typeof value !== 'string')) {
    throw refusal(labels, 'has a label that is not a string. Convert it with String()');
  }
  const [times, values] = [new Float64Array(series.times), new Float64Array(series.values)];
  if (times.length !== values.length) {
    throw refusal(labels, `has ${times.length} times and ${values.length} values. Give one value for each time`);
  }
  const bad = times.findIndex((time, i) => !Number.isSafeInteger(time) || time < times[i - 1]);
  if (bad >= 0) throw refusal(labels, `has the time ${times[bad]} at index ${bad}. Give whole milliseconds, ascending`);
  return { labels: Object.freeze(labels), times, values };
}

function refusal(labels: Labels, problem: string): RangeError {
  return rangeError('BAD_SERIES', `The series ${formatLabels(labels)} ${problem}.`);
}
