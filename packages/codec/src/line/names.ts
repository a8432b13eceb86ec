// The series and fields that lines name. Senders repeat the same few for ever, and mostly in the same order, so each
// spelling is checked once, and after that compared with what came next the last time.
// Raw names are latin1 strings, a character for each byte.
import type { Source } from '@marquise/types';
import {
  BACKSLASH,
  COMMA,
  EQUALS,
  FIELD_TYPES,
  KEY_SEPARATOR,
  KIND_OF_TYPE,
  MAX_KEY_BYTES,
  NEWLINE,
  SPACE,
} from './grammar.js';
import { InternTable, NOTES } from './intern-table.js';
import { LineField } from './line-field.js';
import { isPlainKey, plainSource } from './plain-key.js';
import type { LineProblem } from './problems.js';
import { sortKey } from './sort-key.js';
import { Text } from './text.js';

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

/** What `#places` holds for each: its type, its source's address, and the serial of the last batch that had that. */
const [TYPE, LOW, HIGH, SERIAL, PLACE_WORDS] = [0, 1, 2, 3, 4];

/** Roughly what a `LineField` or a `Source` takes, besides its names. */
const OBJECT_BYTES = 150;

/** Series and fields by number. A type is an index of `FIELD_TYPES`. */
export class Names {
  readonly #internTable = new InternTable();
  /** By place, from 1. It is replaced as it grows. */
  #places = new Int32Array(16 * PLACE_WORDS).fill(-1, TYPE, TYPE + 1);
  readonly #sources: (Source | undefined)[] = [undefined];
  readonly #lineFields = new Map<number, LineField>();
  #objectBytes = 0;
  #lastSeries = 0;

  get sizeBytes(): number {
    return this.#internTable.sizeBytes + this.#places.byteLength + this.#objectBytes;
  }

  /** How many bytes spell a series or a field key. */
  lengthOf(name: number): number {
    return this.#internTable.lengthOf(name);
  }

  /** The series whose key starts at `start`. Here and below, `lineEnd` may be the end of a later line. */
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

  placeOf(field: number, type: number): number {
    const place = this.#internTable.words[field + PLACE];
    return this.#places[PLACE_WORDS * place + TYPE] === type ? place : this.#findPlace(field, type);
  }

  lineField(field: number, type: number): LineField {
    const place = this.placeOf(field, type);
    const known = this.#lineFields.get(place);
    if (known) return known;
    const lineField = this.#describe(field, type);
    this.#lineFields.set(place, lineField);
    this.#objectBytes += OBJECT_BYTES + 2 * (lineField.seriesKey.length + lineField.name.length);
    return lineField;
  }

  /** `make` gives the source of names that are not plain. It is called once for a field and a type. */
  source(field: number, type: number, make: (field: LineField) => Source): Source {
    const place = this.placeOf(field, type);
    const known = this.#sources[place];
    if (known) return known;
    const source = this.#plainSource(field, type) ?? make(this.#describe(field, type));
    this.#sources[place] = source;
    this.#places[PLACE_WORDS * place + LOW] = source.addressLow;
    this.#places[PLACE_WORDS * place + HIGH] = source.addressHigh;
    this.#objectBytes += OBJECT_BYTES + source.dictText.length;
    return source;
  }

  /** Whether a place is new to the batch of this serial. Batches that take turns may each hear so more than once. */
  enter(place: number, serial: number): boolean {
    if (this.#places[PLACE_WORDS * place + SERIAL] === serial) return false;
    this.#places[PLACE_WORDS * place + SERIAL] = serial;
    return true;
  }

  /** The halves of the address of a place that has a source. */
  lowOf(place: number): number {
    return this.#places[PLACE_WORDS * place + LOW];
  }

  highOf(place: number): number {
    return this.#places[PLACE_WORDS * place + HIGH];
  }

  #isAt(name: number, text: Text, start: number, lineEnd: number, delimiter: number): boolean {
    const end = start + this.#internTable.lengthOf(name);
    return name !== 0 && end < lineEnd && text.bytes[end] === delimiter && this.#internTable.isAt(name, text, start);
  }

  #findSeries(text: Text, start: number, lineEnd: number): number | LineProblem {
    const { bytes } = text;
    let end = text.blankAfter(start, lineEnd);
    while (end < lineEnd && bytes[end] !== NEWLINE && (bytes[end] !== SPACE || bytes[end - 1] === BACKSLASH)) {
      end = text.blankAfter(end + 1, lineEnd);
    }
    const hasFields = end < lineEnd && bytes[end] === SPACE;
    const known = this.#internTable.find(0, text, start, end);
    if (known !== 0) return hasFields ? known : 'missing fields';

    if (end - start > MAX_KEY_BYTES) return 'max key length exceeded';
    let isSorted = true;
    if (!isPlainKey(bytes, start, end)) {
      const spelling = bytes.toString('latin1', start, end);
      const sorted = sortKey(spelling);
      if (typeof sorted === 'string') return sorted;
      isSorted = sorted.rawKey === spelling;
    }
    // Such a key is not kept, as it might end in a backslash, which would escape a space that follows it later.
    if (!hasFields) return 'missing fields';
    const series = this.#internTable.add(0, text, start, end);
    this.#internTable.words[series + IS_SORTED] = Number(isSorted);
    return series;
  }

  #findFieldKey(series: number, text: Text, start: number, lineEnd: number): number | LineProblem {
    const { bytes } = text;
    let end = start;
    let hasBackslash = false;
    for (; end < lineEnd; end++) {
      const byte = bytes[end];
      if (byte === NEWLINE) break;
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
    // A series that has had no field yet spares the look-up its miss in the processor's cache.
    const known = this.#internTable.words[series + NEXT_FIELD] && this.#internTable.find(series, text, start, end);
    if (known !== 0) return known;
    if (this.lengthOf(series) + KEY_SEPARATOR.length + end - start > MAX_KEY_BYTES) return 'max key length exceeded';
    const field = this.#internTable.add(series, text, start, end);
    const isIgnored = end - start === 4 && this.#internTable.latin1Of(field) === 'time';
    this.#internTable.words[field + FIELD] = isIgnored ? 0 : field;
    return field;
  }

  #findPlace(field: number, type: number): number {
    const internTable = this.#internTable;
    let entry = field;
    if (internTable.words[field + PLACE] !== 0) {
      const name = Text.ofLatin1(String(type));
      entry = internTable.find(field, name, 0, 1) || internTable.add(field, name, 0, 1);
    }
    internTable.words[entry + PLACE] ||= this.#addPlace(type);
    return internTable.words[entry + PLACE];
  }

  #addPlace(type: number): number {
    const place = this.#sources.push(undefined) - 1;
    if (PLACE_WORDS * place === this.#places.length) {
      const places = new Int32Array(2 * this.#places.length);
      places.set(this.#places);
      this.#places = places;
    }
    this.#places[PLACE_WORDS * place + TYPE] = type;
    return place;
  }

  #plainSource(field: number, type: number): Source | undefined {
    const table = this.#internTable;
    const series = table.parentOf(field);
    const kind = KIND_OF_TYPE[FIELD_TYPES[type]];
    return plainSource(
      table.bytes,
      table.startOf(series),
      table.endOf(series),
      table.startOf(field),
      table.endOf(field),
      kind,
    );
  }

  #describe(field: number, type: number): LineField {
    const internTable = this.#internTable;
    const series = internTable.parentOf(field);
    const spelling = internTable.latin1Of(series);
    const rawKey = internTable.words[series + IS_SORTED] ? spelling : (sortKey(spelling) as { rawKey: string }).rawKey;
    return new LineField(rawKey, internTable.latin1Of(field), FIELD_TYPES[type]);
  }
}
