// The series and fields that lines name. Senders repeat the same few for ever, so each spelling is checked, sorted and
// decoded once, and after that only compared. Raw names are held as latin1 strings, a character for each byte.
import { randomInt } from 'node:crypto';
import { findDelimiter } from '../series-key.js';
import { BACKSLASH, type FieldType, KEY_SEPARATOR, MAX_KEY_BYTES, SPACE } from './grammar.js';
import type { LineProblem } from './problems.js';

/** One field of one series, with one type. The same object comes again while it is cached, so it suits a `WeakMap`. */
export class LineField {
  /** The measurement and the sorted tags, escaped. `parseSeriesKey` takes it apart. */
  readonly seriesKey: string;
  /** Without escapes. */
  readonly name: string;
  readonly #rawKey: string;
  readonly #rawName: string;

  /** @internal */
  constructor(
    series: Series,
    rawName: string,
    readonly type: FieldType,
  ) {
    this.seriesKey = series.key;
    this.name = fromLatin1(rawName);
    this.#rawKey = series.rawKey;
    this.#rawName = rawName;
  }

  /** The exact bytes of `seriesKey`, which need not be UTF-8. */
  seriesKeyBytes(): Uint8Array {
    return Buffer.from(this.#rawKey, 'latin1');
  }

  /** The exact bytes of `name`, which need not be UTF-8. */
  nameBytes(): Uint8Array {
    return Buffer.from(this.#rawName, 'latin1');
  }
}

export interface Series {
  readonly spelling: string;
  readonly rawKey: string;
  readonly key: string;
  isCached: boolean;
  /** The fields in the order of the last line, which the next one will most likely repeat. */
  recent: FieldSlot[];
  /** All fields by raw name. Series with only one, as most have, do without. */
  slots: Map<string, FieldSlot> | undefined;
}

export interface FieldSlot {
  spelling: string;
  readonly rawName: string;
  /** One for each type that it has had. */
  fields: LineField[];
  /** The line that last had this field, and where its point went, so that a repeat can replace it. */
  lastUse: number;
  lastIndex: number;
}

/** Roughly what the objects for one series or field take, besides their names. */
const ENTRY_BYTES = 300;
/** New series get in up to this share of the limit. The rest is for new fields of those already in. */
const ADMISSION_SHARE = 0.9;
/**
 * A full cache turns series away, so that a sender with too many still finds some of them. It starts afresh only after
 * this many refusals for each series it holds, in case those have gone out of use.
 */
const REFUSALS_PER_SERIES = 8;

/** Remembers the names that parsers have met. Give one to all the parsers of a server. */
export class LineNameCache {
  /** A series that has the hash of another replaces it, so no input can make a look-up slow. */
  readonly #series = new Map<number, Series>();
  readonly #seed = randomInt(2 ** 31);
  readonly #maxBytes: number;
  #sizeBytes = 0;
  #refusals = 0;

  /** @internal Counts the lines looked up. */
  uses = 0;

  /** It takes up to about `maxBytes`. The default, 128 MiB, holds some 150,000 series of one field. */
  constructor({ maxBytes = 128 * 1024 * 1024 }: { maxBytes?: number } = {}) {
    this.#maxBytes = maxBytes;
  }

  /** @internal The series whose key starts at `start`. The key is as long as its `spelling`. */
  series(bytes: Buffer, start: number, lineEnd: number): Series | LineProblem {
    this.uses++;
    if (this.#sizeBytes > this.#maxBytes || this.#refusals > REFUSALS_PER_SERIES * this.#series.size) {
      this.#series.clear();
      this.#sizeBytes = 0;
      this.#refusals = 0;
    }
    let hash = this.#seed | 0;
    let end = start;
    for (; end < lineEnd; end++) {
      const byte = bytes[end];
      if (byte === SPACE && bytes[end - 1] !== BACKSLASH) break;
      hash = Math.imul(hash ^ byte, 0x01000193);
    }
    const known = this.#series.get(hash);
    if (known?.spelling.length === end - start && isSpelledAt(known.spelling, bytes, start)) return known;

    if (end - start > MAX_KEY_BYTES) return 'max key length exceeded';
    const series = newSeries(bytes.toString('latin1', start, end));
    if (typeof series === 'string') return series;
    series.isCached = this.#sizeBytes < ADMISSION_SHARE * this.#maxBytes;
    if (series.isCached) {
      this.#series.set(hash, series);
      this.#sizeBytes += ENTRY_BYTES + 3 * (end - start);
    } else this.#refusals++;
    return series;
  }

  /** @internal The field whose key is spelled so, as number `position` of its line. */
  slot(series: Series, spelling: string, position: number): FieldSlot | LineProblem {
    const rawName = spelling.includes('\\') ? spelling.replace(/\\([, ="])/g, '$1') : spelling;
    if (series.rawKey.length + KEY_SEPARATOR.length + rawName.length > MAX_KEY_BYTES) return 'max key length exceeded';
    if (series.recent.length > 0) series.slots ??= new Map([[series.recent[0].rawName, series.recent[0]]]);
    let slot = series.slots?.get(rawName);
    if (!slot) {
      slot = { spelling, rawName, fields: [], lastUse: 0, lastIndex: 0 };
      series.slots?.set(rawName, slot);
      if (series.isCached) this.#sizeBytes += ENTRY_BYTES + 3 * spelling.length;
    }
    slot.spelling = spelling;
    if (series.isCached && position >= series.recent.length) this.#sizeBytes += 8;
    // Growing an empty array reserves room for 17 elements, which adds up over many series.
    if (series.recent.length === 0) series.recent = [slot];
    else series.recent[position] = slot;
    return slot;
  }
}

export function fieldOf(series: Series, slot: FieldSlot, type: FieldType): LineField {
  for (const field of slot.fields) if (field.type === type) return field;
  const field = new LineField(series, slot.rawName, type);
  slot.fields = slot.fields.concat(field);
  return field;
}

export function isSpelledAt(spelling: string, bytes: Uint8Array, start: number): boolean {
  for (let i = 0; i < spelling.length; i++) if (spelling.charCodeAt(i) !== bytes[start + i]) return false;
  return true;
}

function fromLatin1(raw: string): string {
  return /[\x80-\xff]/.test(raw) ? Buffer.from(raw, 'latin1').toString() : raw;
}

function newSeries(spelling: string): Series | LineProblem {
  const measurement = spelling.slice(0, findDelimiter(spelling, ',', 0));
  if (measurement === '') return 'missing measurement';
  const tags: string[] = [];
  const keys: string[] = [];
  let isSorted = true;
  for (let comma = measurement.length; comma < spelling.length; ) {
    const tag = spelling.slice(comma + 1, findDelimiter(spelling, ',', comma + 1));
    comma += tag.length + 1;
    const equals = findDelimiter(tag, '=', 0);
    if (equals === 0) return 'missing tag key';
    if (equals >= tag.length - 1) return 'missing tag value';
    if (findDelimiter(tag, '=', equals + 1) < tag.length) return 'invalid tag format';
    const key = tag.slice(0, equals);
    if (key === 'time') return 'invalid tag key';
    if (keys.length > 0 && key <= keys[keys.length - 1]) isSorted = false;
    keys.push(key);
    tags.push(tag);
  }

  let rawKey = spelling;
  if (!isSorted) {
    const order = keys.map((_, index) => index).sort((a, b) => (keys[a] < keys[b] ? -1 : Number(keys[a] > keys[b])));
    if (order.some((index, i) => i > 0 && keys[index] === keys[order[i - 1]])) return 'duplicate tags';
    rawKey = [measurement, ...order.map((index) => tags[index])].join(',');
  }
  return { spelling, rawKey, key: fromLatin1(rawKey), isCached: false, recent: [], slots: undefined };
}
