// The series and fields that lines name. Senders repeat the same few for ever, and mostly in the same order, so each
// spelling is checked once, and after that compared with what came next the last time.
// Raw names are latin1 strings, a character for each byte.
import type { Source } from '@marquise/types';
import { findDelimiter } from '../series-key.js';
import { BACKSLASH, COMMA, EQUALS, type FieldType, KEY_SEPARATOR, MAX_KEY_BYTES, SPACE } from './grammar.js';
import { InternTable, NOTES, Text } from './intern-table.js';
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
    rawKey: string,
    rawName: string,
    readonly type: FieldType,
  ) {
    this.seriesKey = fromLatin1(rawKey);
    this.name = fromLatin1(rawName);
    this.#rawKey = rawKey;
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

/** Remembers the names that parsers have met. Give one to all the parsers of a server. */
export class LineNameCache {
  readonly #maxBytes: number;
  #names = new Names();

  /** It starts afresh at about `maxBytes`. The default, 384 MiB, holds a million series of one field. */
  constructor({ maxBytes = 384 * 1024 * 1024 }: { maxBytes?: number } = {}) {
    this.#maxBytes = maxBytes;
  }

  /** @internal The names for one batch, whose numbers mean something only to them. */
  current(): Names {
    if (this.#names.sizeBytes > this.#maxBytes) this.#names = new Names();
    return this.#names;
  }
}

// The parent of a series is 0, and that of a field is its series. A field key with escapes stands for the field of
// its raw name, and has the negated series as its parent. A field's second type is a child of the field.

/** The field that followed this series or field on its last line. */
const NEXT_FIELD = NOTES;
/** Of a series: that of the line after its last. */
const NEXT_SERIES = NOTES + 1;
/** Of a series: 1 if its tags are spelled in order. */
const IS_SORTED = NOTES + 2;
/** Of a field key: its field, which is itself unless it has escapes. */
const FIELD = NOTES + 1;
/** Of a field: where in its batch its last point went. */
const LAST_POINT = NOTES + 2;
/** Of a field or a second type: its place in the lists of what is worked out for it. */
const PLACE = NOTES + 3;

/** Roughly what a `LineField` or a `Source` takes, besides its names. */
const OBJECT_BYTES = 150;

/** Series and fields by number. */
export class Names {
  readonly #internTable = new InternTable();
  /** By place, from 1. */
  readonly #types: (FieldType | undefined)[] = [undefined];
  readonly #sources: (Source | undefined)[] = [undefined];
  readonly #lineFields = new Map<number, LineField>();
  #objectBytes = 0;
  #lastSeries = 0;

  get sizeBytes(): number {
    return this.#internTable.sizeBytes + this.#objectBytes;
  }

  /** How many bytes spell a series or a field key. */
  lengthOf(name: number): number {
    return this.#internTable.lengthOf(name);
  }

  /** The series whose key starts at `start`. */
  series(text: Text, start: number, lineEnd: number): number | LineProblem {
    const internTable = this.#internTable;
    let series: number | LineProblem = internTable.words[this.#lastSeries + NEXT_SERIES];
    if (!this.#isAt(series, text, start, lineEnd, SPACE)) {
      series = this.#findSeries(text, start, lineEnd);
      if (typeof series === 'string') return series;
      internTable.words[this.#lastSeries + NEXT_SERIES] = series;
    }
    this.#lastSeries = series;
    return series;
  }

  /** The field key that starts at `start`, and follows `previous`: the series, or another key. */
  fieldKey(series: number, previous: number, text: Text, start: number, lineEnd: number): number | LineProblem {
    const likely = this.#internTable.words[previous + NEXT_FIELD];
    if (this.#isAt(likely, text, start, lineEnd, EQUALS)) return likely;
    const key = this.#findFieldKey(series, text, start, lineEnd);
    if (typeof key === 'number') this.#internTable.words[previous + NEXT_FIELD] = key;
    return key;
  }

  /** 0 for the key `time`, which InfluxDB ignores. */
  fieldOf(key: number): number {
    return this.#internTable.words[key + FIELD];
  }

  lastPointOf(field: number): number {
    return this.#internTable.words[field + LAST_POINT];
  }

  setLastPoint(field: number, index: number): void {
    this.#internTable.words[field + LAST_POINT] = index;
  }

  lineField(field: number, type: FieldType): LineField {
    const place = this.#placeOf(field, type);
    const known = this.#lineFields.get(place);
    if (known) return known;
    const lineField = this.#describe(field, type);
    this.#lineFields.set(place, lineField);
    this.#objectBytes += OBJECT_BYTES + 2 * (lineField.seriesKey.length + lineField.name.length);
    return lineField;
  }

  /** `make` is called once for a field and a type, and must depend on nothing else. */
  source(field: number, type: FieldType, make: (field: LineField) => Source): Source {
    const place = this.#placeOf(field, type);
    const known = this.#sources[place];
    if (known) return known;
    const source = make(this.#describe(field, type));
    this.#sources[place] = source;
    this.#objectBytes += OBJECT_BYTES + source.dictText.length;
    return source;
  }

  #isAt(name: number, text: Text, start: number, lineEnd: number, delimiter: number): boolean {
    const end = start + this.#internTable.lengthOf(name);
    return name !== 0 && end < lineEnd && text.bytes[end] === delimiter && this.#internTable.isAt(name, text, start);
  }

  #findSeries(text: Text, start: number, lineEnd: number): number | LineProblem {
    const { bytes } = text;
    let end = start;
    while (end < lineEnd && (bytes[end] !== SPACE || bytes[end - 1] === BACKSLASH)) end++;
    const known = this.#internTable.find(0, text, start, end);
    if (known !== 0) return known;

    if (end - start > MAX_KEY_BYTES) return 'max key length exceeded';
    const spelling = bytes.toString('latin1', start, end);
    const sorted = sortKey(spelling);
    if (typeof sorted === 'string') return sorted;
    // Such a key is not kept, as it might end in a backslash, which would escape a space that follows it later.
    if (end === lineEnd) return 'missing fields';
    const series = this.#internTable.add(0, text, start, end);
    this.#internTable.words[series + IS_SORTED] = Number(sorted.rawKey === spelling);
    return series;
  }

  #findFieldKey(series: number, text: Text, start: number, lineEnd: number): number | LineProblem {
    const { bytes } = text;
    let end = start;
    let hasBackslash = false;
    for (; end < lineEnd; end++) {
      const byte = bytes[end];
      if (byte === BACKSLASH) hasBackslash = true;
      else if ((byte === EQUALS || byte === SPACE || byte === COMMA) && bytes[end - 1] !== BACKSLASH) break;
    }
    if (end === lineEnd || bytes[end] !== EQUALS) return 'invalid field format';
    if (end === start) return 'missing field key';
    if (!hasBackslash) return this.#field(series, text, start, end);

    const known = this.#internTable.find(-series, text, start, end);
    if (known !== 0) return known;
    const rawName = bytes.toString('latin1', start, end).replace(/\\([, ="])/g, '$1');
    const field = this.#field(series, Text.ofLatin1(rawName), 0, rawName.length);
    if (typeof field === 'string') return field;
    const key = this.#internTable.add(-series, text, start, end);
    this.#internTable.words[key + FIELD] = field;
    return key;
  }

  #field(series: number, text: Text, start: number, end: number): number | LineProblem {
    const known = this.#internTable.find(series, text, start, end);
    if (known !== 0) return known;
    if (this.lengthOf(series) + KEY_SEPARATOR.length + end - start > MAX_KEY_BYTES) return 'max key length exceeded';
    const field = this.#internTable.add(series, text, start, end);
    const isIgnored = end - start === 4 && this.#internTable.latin1Of(field) === 'time';
    this.#internTable.words[field + FIELD] = isIgnored ? 0 : field;
    return field;
  }

  #placeOf(field: number, type: FieldType): number {
    const place = this.#internTable.words[field + PLACE];
    return this.#types[place] === type ? place : this.#findPlace(field, type);
  }

  #findPlace(field: number, type: FieldType): number {
    const internTable = this.#internTable;
    let entry = field;
    if (internTable.words[field + PLACE] !== 0) {
      const name = Text.ofLatin1(type);
      entry = internTable.find(field, name, 0, type.length) || internTable.add(field, name, 0, type.length);
    }
    if (internTable.words[entry + PLACE] === 0) {
      internTable.words[entry + PLACE] = this.#types.push(type) - 1;
      this.#sources.push(undefined);
    }
    return internTable.words[entry + PLACE];
  }

  #describe(field: number, type: FieldType): LineField {
    const internTable = this.#internTable;
    const series = internTable.parentOf(field);
    const spelling = internTable.latin1Of(series);
    const rawKey = internTable.words[series + IS_SORTED] ? spelling : (sortKey(spelling) as { rawKey: string }).rawKey;
    return new LineField(rawKey, internTable.latin1Of(field), type);
  }
}

function fromLatin1(raw: string): string {
  return /[\x80-\xff]/.test(raw) ? Buffer.from(raw, 'latin1').toString() : raw;
}

/** Checks a series key, and puts its tags in order. */
function sortKey(spelling: string): { rawKey: string } | LineProblem {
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
  return { rawKey };
}
