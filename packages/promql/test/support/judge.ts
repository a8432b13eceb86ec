import { expect } from 'vitest';
import { memoryStorage, PromqlError, query, queryRange } from '../../src/index.js';
import { STALE } from './script.js';

const keyOf = (labels) => JSON.stringify(Object.entries(labels).sort());

export function isClose(a, b, tolerance = 1e-6) {
  return a === b || Object.is(a, b) || Math.abs(a - b) / (Math.abs(a) / 2 + Math.abs(b) / 2) < 2 * tolerance;
}

function storageOf(loaded) {
  const all = new Map();
  for (const { labels, values, stepMs } of loaded) {
    const series = all.get(keyOf(labels)) ?? { labels, points: new Map() };
    all.set(keyOf(labels), series);
    for (const [i, value] of values.entries()) if (value !== undefined) series.points.set(i * stepMs, value);
  }
  return memoryStorage(
    [...all.values()].map(({ labels, points }) => {
      const times = [...points.keys()].sort((a, b) => a - b);
      const values = new Float64Array(times.length);
      for (const [i, time] of times.entries()) {
        if (points.get(time) === STALE) new BigUint64Array(values.buffer)[i] = 0x7ff0000000000002n;
        else values[i] = points.get(time);
      }
      return { labels, times, values };
    }),
  );
}

/** A result as `[labels and time, value]` pairs. */
export function pointsOf({ samples, series, time, value }) {
  if (samples) return samples.map((sample) => [`${keyOf(sample.labels)} ${sample.time}`, sample.value]);
  if (!series) return [[`[] ${time}`, value]];
  return series.flatMap(({ labels, times, values }) =>
    [...times].map((at, i) => [`${keyOf(labels)} ${at}`, values[i]]),
  );
}

export function expectSamePoints(actual, wanted, message, close = isClose) {
  const values = new Map(wanted);
  const rounded = actual.map(([key, value]) => [
    key,
    values.has(key) && close(value, values.get(key)) ? values.get(key) : value,
  ]);
  expect(rounded.sort(), message).toEqual(wanted.toSorted());
}

function expectNotes({ warnings, infos }, expects) {
  for (const { kind, msg, regex } of expects) {
    const notes = kind.endsWith('warn') ? warnings : infos;
    if (kind.startsWith('no_')) expect(notes).toEqual([]);
    else if (kind === 'ordered') continue;
    else if (msg) expect(notes).toContain(msg);
    else expect(notes).toContainEqual(expect.stringMatching(new RegExp(regex ?? '')));
  }
}

/** Runs one case of a script. An instant query must also give the same in the middle of a range query. */
export async function judge({ loaded, text, timeMs, range, window, rows, scalar, string, expects }) {
  const storage = storageOf(loaded);
  const running = range ? queryRange(storage, text, range) : query(storage, text, timeMs);
  const failure = expects.find(({ kind }) => kind === 'fail');
  if (failure) {
    await expect(running).rejects.toThrow(PromqlError);
    // Our messages go on to name the remedy.
    return expect(running).rejects.toThrow(failure.msg ?? new RegExp(failure.regex ?? ''));
  }
  const result = await running;
  expectNotes(result, expects);
  if (string !== undefined) return expect(result).toMatchObject({ type: 'string', value: string });
  const { startMs = timeMs, stepMs = 0 } = range ?? window ?? {};
  const wanted = (scalar === undefined ? rows : [{ labels: {}, values: [scalar] }]).flatMap(({ labels, values }) =>
    values.flatMap((value, i) => (value === undefined ? [] : [[`${keyOf(labels)} ${startMs + i * stepMs}`, value]])),
  );
  expectSamePoints(pointsOf(result), wanted, text);
  if (expects.some(({ kind }) => kind === 'ordered')) {
    expect(pointsOf(result).map(([key]) => key)).toEqual(wanted.map(([key]) => key));
  }
  if (result.type === 'matrix' || /\b(?:start|end|step|range)\(\)/i.test(text)) return;
  const around = await queryRange(storage, text, { startMs: timeMs - 60_000, endMs: timeMs + 60_000, stepMs: 60_000 });
  const middle = pointsOf(around).filter(([key]) => key.endsWith(` ${timeMs}`));
  expectSamePoints(middle, wanted, `${text}, as a range query`);
}
