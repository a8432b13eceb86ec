// Prometheus's remote write 1.0, once decompressed. No object is made for a sample, nor for a series that is known.
//
//   request   1 series ..., 3 metadata ...
//   series    1 labels { 1 name, 2 value } ..., 2 samples { 1 double, 2 ms } ..., 3 exemplars ..., 4 histograms ...
//   metadata  1 type, 2 name, 4 help, 5 unit
import { isUtf8 } from 'node:buffer';
import { type MetricType, Source } from '@marquise/types';
import { NAME_LABEL, type Pair, tagPairsOfLabels } from '@marquise/types/internal';
import { Text } from '../line/text.js';
import { BYTES, FIXED64, ProtobufReader, tagOf, VARINT } from '../protobuf/reader.js';
import { type Intake, MAX_LABEL_BYTES, quoted } from './intake.js';
import type { LabelCache } from './label-cache.js';

const [SERIES, METADATA] = [tagOf(1, BYTES), tagOf(3, BYTES)];
const [LABEL, SAMPLE, HISTOGRAM] = [tagOf(1, BYTES), tagOf(2, BYTES), tagOf(4, BYTES)];
const [LABEL_NAME, LABEL_VALUE] = [tagOf(1, BYTES), tagOf(2, BYTES)];
const [VALUE, TIME] = [tagOf(1, FIXED64), tagOf(2, VARINT)];
const [TYPE, FAMILY, HELP, UNIT] = [tagOf(1, VARINT), tagOf(2, BYTES), tagOf(4, BYTES), tagOf(5, BYTES)];
/** Version 2.0 starts with its symbols, in a field that 1.0 does not have. */
const SYMBOL = tagOf(4, BYTES);
const TYPES: readonly MetricType[] = [
  'unknown',
  'counter',
  'gauge',
  'histogram',
  'gaugehistogram',
  'summary',
  'info',
  'stateset',
];

/** The last whole millisecond below 2^64 nanoseconds. */
const MAX_MS = 18_446_744_073_709;
const SLICE_BYTES = 64 * 1024;
const BAD_TIME = 'A sample lies before 1970 or after 2554. Send times as Unix time in milliseconds.';
const NATIVE_HISTOGRAM = 'Native histograms are not stored. Scrape classic ones, and turn send_native_histograms off.';

const time = new Int32Array(2);
const word = new Int32Array(2);

/** Decodes a request into `intake`, and yields after each slice. A body that is no request throws BAD_WIRE. */
export function* decodeRemoteWrite(body: Uint8Array, cache: LabelCache, intake: Intake): Generator<void> {
  const decoder = new Decoder(body, cache, intake);
  while (decoder.readSlice()) yield;
}

class Decoder {
  readonly #reader: ProtobufReader;
  readonly #text: Text;
  /** The series that the reader is in: its source or why it has none, and its end. */
  #source: Source | string = '';
  #seriesEnd = 0;

  constructor(
    body: Uint8Array,
    private readonly cache: LabelCache,
    private readonly intake: Intake,
  ) {
    this.#reader = new ProtobufReader(body, 'a remote write 1.0 request');
    this.#text = new Text(this.#reader.bytes);
  }

  /** Says whether there is more. */
  readSlice(): boolean {
    const reader = this.#reader;
    const end = reader.bytes.length;
    const sliceEnd = Math.min(end, reader.at + SLICE_BYTES);
    while (reader.at < sliceEnd) {
      if (reader.at < this.#seriesEnd) {
        this.#readSeriesField(this.#seriesEnd);
        continue;
      }
      const tag = reader.uint(end);
      if (tag === SERIES) this.#enterSeries(reader.endOf(end));
      else if (tag === METADATA) this.#readMetadata(reader.endOf(end));
      else if (tag === SYMBOL) throw reader.damaged('it has the symbols of version 2.0');
      else reader.skip(tag, end);
    }
    return reader.at < end;
  }

  /** Finds the source, and leaves the reader on the first field that is no label. */
  #enterSeries(end: number): void {
    const { cache } = this;
    const reader = this.#reader;
    const start = reader.at;
    const expectedEnd = start + cache.expectedLength(this.#text, start, end);
    let labelsEnd = expectedEnd;
    let othersStart = end;
    // Protobuf lets a label follow a sample, though no known sender does that.
    for (reader.at = expectedEnd; reader.at < end; ) {
      const fieldStart = reader.at;
      const tag = reader.uint(end);
      reader.skip(tag, end);
      if (tag === LABEL) labelsEnd = reader.at;
      else if (othersStart === end) othersStart = fieldStart;
    }
    if (labelsEnd === expectedEnd && labelsEnd > start) this.#source = cache.takeExpected();
    else if (othersStart < labelsEnd) this.#source = this.#decodeLabels(start, labelsEnd);
    else this.#source = cache.find(this.#text, start, labelsEnd) ?? this.#learn(start, labelsEnd);
    this.#seriesEnd = end;
    reader.at = othersStart;
  }

  #learn(start: number, end: number): Source | string {
    const source = this.#decodeLabels(start, end);
    if (typeof source !== 'string') this.cache.add(this.#text, start, end, source);
    return source;
  }

  /** Gives a source, or why there can be none. */
  #decodeLabels(start: number, end: number): Source | string {
    if (end - start > MAX_LABEL_BYTES) return 'The labels of a series take over 1 MiB. Shorten them.';
    const reader = this.#reader;
    const labels: Pair[] = [];
    let isText = true;
    const readText = (labelEnd: number): string => {
      const textEnd = reader.endOf(labelEnd);
      const text = reader.bytes.toString('utf8', reader.at, textEnd);
      if (text.includes('\ufffd')) isText &&= isUtf8(reader.bytes.subarray(reader.at, textEnd));
      reader.at = textEnd;
      return text;
    };
    for (reader.at = start; reader.at < end; ) {
      const tag = reader.uint(end);
      if (tag !== LABEL) {
        reader.skip(tag, end);
        continue;
      }
      let [name, value] = ['', ''];
      for (const labelEnd = reader.endOf(end); reader.at < labelEnd; ) {
        const part = reader.uint(labelEnd);
        if (part === LABEL_NAME) name = readText(labelEnd);
        else if (part === LABEL_VALUE) value = readText(labelEnd);
        else reader.skip(part, labelEnd);
      }
      if (value !== '') labels.push([name, value]);
    }
    return problemOf(labels, isText) ?? Source.ofPairs(tagPairsOfLabels(labels), 'float');
  }

  #readSeriesField(seriesEnd: number): void {
    const reader = this.#reader;
    const tag = reader.uint(seriesEnd);
    if (tag !== SAMPLE) {
      if (tag === HISTOGRAM) this.intake.refuse(1, NATIVE_HISTOGRAM);
      reader.skip(tag, seriesEnd);
      return;
    }
    let ms = 0;
    word[0] = word[1] = 0;
    for (const end = reader.endOf(seriesEnd); reader.at < end; ) {
      const part = reader.uint(end);
      if (part === VALUE) {
        // As words, since a staleness marker is a NaN whose bits must stay.
        const at = reader.take(8, end);
        word[0] = reader.view.getInt32(at, true);
        word[1] = reader.view.getInt32(at + 4, true);
      } else if (part === TIME) ms = reader.int(end);
      else reader.skip(part, end);
    }
    const source = this.#source;
    if (typeof source === 'string') this.intake.refuse(1, source);
    else if (ms < 0 || ms > MAX_MS) this.intake.refuse(1, BAD_TIME);
    else {
      // The low half is exact, and the double's error is far too small to move the high one.
      time[0] = Math.imul(ms, 1e6);
      time[1] = Math.round((ms * 1e6 - (time[0] >>> 0)) / 2 ** 32);
      this.intake.points.addWord(source, time, word, 0);
    }
  }

  #readMetadata(end: number): void {
    const reader = this.#reader;
    let [type, name, help, unit] = [0, '', '', ''];
    while (reader.at < end) {
      const tag = reader.uint(end);
      if (tag === TYPE) type = reader.int(end);
      else if (tag === FAMILY) name = reader.text(end);
      else if (tag === HELP) help = reader.text(end);
      else if (tag === UNIT) unit = reader.text(end);
      else reader.skip(tag, end);
    }
    if (name !== '') this.intake.describe(name, { type: TYPES[type] ?? 'unknown', help, unit });
  }
}

function problemOf(labels: readonly Pair[], isText: boolean): string | undefined {
  const name = labels.find(([label]) => label === NAME_LABEL)?.[1];
  if (name === undefined) return `A series has no name. Give it the label ${NAME_LABEL}.`;
  if (!isText) return `A label of ${quoted(name)} is not UTF-8. Fix it at its source, or drop it by relabelling.`;
  const names = new Set(labels.map(([label]) => label));
  if (names.has('')) return `A label of ${quoted(name)} has no name. Give it one.`;
  return names.size < labels.length ? `A series of ${quoted(name)} has a label twice. Send each once.` : undefined;
}
