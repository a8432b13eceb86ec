// Answers as Prometheus's JSON, in parts small enough that encoding one holds up nobody.
import type { Result } from '@marquise/promql';
import { Pacer } from '@marquise/types/internal';
import { type Call, sendStream } from '../call.js';

type Matrix = Extract<Result, { type: 'matrix' }>['series'];

const PART_SAMPLES = 4096;
const PART_ITEMS = 500;

export function sendResult(call: Call, result: Result): Promise<void> {
  return sendParts(call, resultParts(result), result.warnings, result.infos);
}

export function sendList(call: Call, items: readonly unknown[], warnings: readonly string[]): Promise<void> {
  return sendParts(call, listParts(items, JSON.stringify), warnings, []);
}

function sendParts(call: Call, data: Iterable<string>, warnings: readonly string[], infos: readonly string[]) {
  const notes = (name: string, texts: readonly string[]): string =>
    texts.length === 0 ? '' : `,"${name}":${JSON.stringify([...new Set(texts)])}`;
  async function* parts(): AsyncGenerator<string> {
    const pacer = new Pacer();
    yield '{"status":"success","data":';
    for (const part of data) {
      yield part;
      if (pacer.isDue) await pacer.pause();
      call.signal.throwIfAborted();
    }
    yield `${notes('warnings', warnings)}${notes('infos', infos)}}\n`;
  }
  return sendStream(call, 'application/json', parts());
}

function* resultParts(result: Result): Generator<string> {
  yield `{"resultType":"${result.type}","result":`;
  if (result.type === 'matrix') yield* matrixParts(result.series);
  else if (result.type === 'vector') {
    yield* listParts(
      result.samples,
      ({ labels, time, value }) => `{"metric":${JSON.stringify(labels)},"value":[${time / 1000},"${show(value)}"]}`,
    );
  } else yield JSON.stringify([result.time / 1000, result.type === 'string' ? result.value : show(result.value)]);
  yield '}';
}

function* listParts<T>(items: readonly T[], encode: (item: T) => string): Generator<string> {
  yield '[';
  for (let at = 0; at < items.length; at += PART_ITEMS) {
    const part = items.slice(at, at + PART_ITEMS).map((item) => encode(item));
    yield (at === 0 ? '' : ',') + part.join();
  }
  yield ']';
}

function* matrixParts(matrix: Matrix): Generator<string> {
  const heads = new SampleHeads();
  let text = '[';
  let samples = 0;
  for (const [index, { labels, times, values }] of matrix.entries()) {
    text += `${index === 0 ? '' : ','}{"metric":${JSON.stringify(labels)},"values":[`;
    if (times.length > 0) text += `[${times[0] / 1000},"${show(values[0])}`;
    for (let at = 1; at < times.length; at += PART_SAMPLES) {
      const end = Math.min(at + PART_SAMPLES, times.length);
      text += sampleRun(heads, times, values, at, end);
      if (end === times.length) break;
      yield text;
      text = '';
    }
    text += times.length > 0 ? '"]]}' : ']}';
    samples += times.length + 8;
    if (samples < PART_SAMPLES) continue;
    yield text;
    [text, samples] = ['', 0];
  }
  yield `${text}]`;
}

function sampleRun(heads: SampleHeads, times: Float64Array, values: Float64Array, from: number, to: number): string {
  const numbers: number[] = [];
  for (let at = from; at < to; at++) numbers.push(values[at]);
  // This spells fractions twice as fast as a conversion of each. It cannot spell -0, NaN or the infinities.
  const spelt = JSON.stringify(numbers).slice(1, -1).split(',');
  let text = '';
  for (let at = from; at < to; at++) {
    const value = values[at];
    text += heads.at(at, times[at]) + (value !== 0 && Number.isFinite(value) ? spelt[at - from] : show(value));
  }
  return text;
}

/** All that stands between two values. Most series of a matrix share their times, so each is spelt out once. */
class SampleHeads {
  static readonly #SLOTS = 2 ** 14;
  readonly #times: number[] = [];
  readonly #texts: string[] = [];

  at(index: number, time: number): string {
    const slot = (index - 1) % SampleHeads.#SLOTS;
    if (this.#times[slot] !== time) {
      this.#times[slot] = time;
      // Unlike a template, a join gives a flat string, which is copied and not walked each time that it is used.
      this.#texts[slot] = ['"],[', time / 1000, ',"'].join('');
    }
    return this.#texts[slot];
  }
}

function show(value: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  if (Number.isFinite(value)) return `${value}`;
  return Number.isNaN(value) ? 'NaN' : value > 0 ? '+Inf' : '-Inf';
}
