import { measurementOf, parseSeriesKey } from '@marquise/codec';
import type { ColumnType } from '@marquise/types';
import { compareText } from '@marquise/types/internal';
import { type BinaryKey, FIELD_SEPARATOR, splitKey, toBinaryKey, toTextKey } from '../../format/keys.js';
import { CardinalitySketch } from './sketch.js';

export interface Series {
  /** The measurement and tags, escaped as in line protocol. */
  readonly key: string;
  readonly measurement: string;
  readonly tags: Readonly<Record<string, string>>;
  readonly fields: readonly string[];
}

/** A series must meet all that is given. Text must be equal, and a tag that is absent counts as empty. */
export interface SeriesSelector {
  readonly measurement?: string | RegExp;
  readonly tags?: Readonly<Record<string, string | RegExp>>;
  readonly where?: (series: Series) => boolean;
}

/** The measurements, tags and fields that have points. It follows the engine's writes and deletes. Lists are sorted. */
export interface EngineCatalog {
  measurements(pattern?: string | RegExp): string[];
  series(selector?: SeriesSelector): Series[];
  seriesCount(measurement?: string): number;
  tagKeys(measurement: string): string[];
  tagValues(measurement: string, tagKey: string): string[];
  /** How many values a tag has. */
  tagCardinality(measurement: string, tagKey: string): number;
  /** If `write` gave one field several types in different series, this has the type that came first. */
  fields(measurement: string): Record<string, ColumnType>;
  /** For counting across shards, where the same series would otherwise count many times. */
  sketches(): { series: CardinalitySketch; measurements: CardinalitySketch };
}

interface Measurement {
  /** The type of each field, by series key. */
  readonly series: Map<string, Map<string, ColumnType>>;
  /** Series keys, by tag key and value. */
  readonly tags: Map<string, Map<string, Set<string>>>;
  /** How many series have each field, by its type. */
  readonly fields: Map<string, Map<ColumnType, number>>;
}

export class Catalog implements EngineCatalog {
  readonly #measurements = new Map<string, Measurement>();
  readonly fieldTypes = new FieldTypes((name, field) => firstType(this.#measurements.get(name)?.fields.get(field)));

  add(key: BinaryKey, type: ColumnType): void {
    const { seriesKey, field } = splitKey(toTextKey(key));
    const create = (): Measurement => ({ series: new Map(), tags: new Map(), fields: new Map() });
    const measurement = obtain(this.#measurements, measurementOf(seriesKey), create);
    if (!measurement.series.has(seriesKey)) {
      for (const [tagKey, value] of parseSeriesKey(seriesKey).tags) {
        const values = obtain(measurement.tags, tagKey, () => new Map<string, Set<string>>());
        obtain(values, value, () => new Set<string>()).add(seriesKey);
      }
    }
    const fields = obtain(measurement.series, seriesKey, () => new Map<string, ColumnType>());
    if (fields.has(field)) return;
    fields.set(field, type);
    const counts = obtain(measurement.fields, field, () => new Map<ColumnType, number>());
    counts.set(type, (counts.get(type) ?? 0) + 1);
  }

  remove(key: BinaryKey): void {
    const { seriesKey, field } = splitKey(toTextKey(key));
    const name = measurementOf(seriesKey);
    const measurement = this.#measurements.get(name);
    const type = measurement?.series.get(seriesKey)?.get(field);
    const counts = measurement?.fields.get(field);
    if (!measurement || !type || !counts) return;
    const othersWithField = (counts.get(type) ?? 1) - 1;
    if (othersWithField > 0) counts.set(type, othersWithField);
    else discard(measurement.fields, field, type);
    if (!discard(measurement.series, seriesKey, field)) return;
    for (const [tagKey, value] of parseSeriesKey(seriesKey).tags) {
      const values = measurement.tags.get(tagKey);
      if (values && discard(values, value, seriesKey) && values.size === 0) measurement.tags.delete(tagKey);
    }
    if (measurement.series.size === 0) this.#measurements.delete(name);
  }

  measurements(pattern?: string | RegExp): string[] {
    if (typeof pattern === 'string') return this.#measurements.has(pattern) ? [pattern] : [];
    return sortedKeys(this.#measurements).filter((name) => pattern === undefined || matches(name, pattern));
  }

  series(selector: SeriesSelector = {}): Series[] {
    return [...this.scan(selector)].filter((series) => series !== undefined).sort((a, b) => compareText(a.key, b.key));
  }

  /** Gives undefined for each series that it rejects, so that the caller can pause in a long search. */
  *scan({ measurement: pattern, tags: wanted = {}, where }: SeriesSelector): Generator<Series | undefined> {
    const conditions = Object.entries(wanted);
    for (const name of this.measurements(pattern)) {
      const measurement = this.#measurements.get(name) as Measurement;
      for (const key of candidatesOf(measurement, conditions)) {
        const tags = Object.fromEntries(parseSeriesKey(key).tags);
        const series = { key, measurement: name, tags, fields: sortedKeys(measurement.series.get(key)) };
        const hasTags = conditions.every(([tag, value]) => matches(Object.hasOwn(tags, tag) ? tags[tag] : '', value));
        yield hasTags && (where?.(series) ?? true) ? series : undefined;
      }
    }
  }

  seriesCount(measurement?: string): number {
    return this.measurements(measurement).reduce(
      (sum, name) => sum + (this.#measurements.get(name)?.series.size ?? 0),
      0,
    );
  }

  tagKeys(measurement: string): string[] {
    return sortedKeys(this.#measurements.get(measurement)?.tags);
  }

  tagValues(measurement: string, tagKey: string): string[] {
    return sortedKeys(this.#measurements.get(measurement)?.tags.get(tagKey));
  }

  tagCardinality(measurement: string, tagKey: string): number {
    return this.#measurements.get(measurement)?.tags.get(tagKey)?.size ?? 0;
  }

  fields(measurement: string): Record<string, ColumnType> {
    const fields = this.#measurements.get(measurement)?.fields;
    return Object.fromEntries(sortedKeys(fields).map((field) => [field, firstType(fields?.get(field)) as ColumnType]));
  }

  sketches(): { series: CardinalitySketch; measurements: CardinalitySketch } {
    const sketches = { series: new CardinalitySketch(), measurements: new CardinalitySketch() };
    for (const [name, { series }] of this.#measurements) {
      sketches.measurements.add(name);
      for (const key of series.keys()) sketches.series.add(key);
    }
    return sketches;
  }
}

/** The one type of each field in a measurement, counting writes that are admitted and not yet in the catalog. */
export class FieldTypes {
  readonly #pending = new Map<string, ColumnType>();

  constructor(private readonly stored: (measurement: string, field: string) => ColumnType | undefined) {}

  /** The type of the key's field, which becomes `type` if it has none. */
  getOrAssign(key: BinaryKey, type: ColumnType): ColumnType {
    const { seriesKey, field } = splitKey(toTextKey(key));
    const name = measurementOf(seriesKey);
    return this.stored(name, field) ?? obtain(this.#pending, name + FIELD_SEPARATOR + field, () => type);
  }

  forgetPending(): void {
    this.#pending.clear();
  }
}

/** The storage keys of a series. A key that has no field part counts as one with an empty field. */
export function keysOf({ key, fields }: Series): BinaryKey[] {
  const keys = fields.map((field) => key + FIELD_SEPARATOR + field);
  return (fields.includes('') ? [key, ...keys] : keys).map(toBinaryKey);
}

/** The fewest series that any exact tag allows. */
function candidatesOf(measurement: Measurement, conditions: [string, string | RegExp][]): Iterable<string> {
  let fewest: Set<string> | undefined;
  for (const [tagKey, value] of conditions) {
    if (typeof value !== 'string' || value === '') continue;
    const holders = measurement.tags.get(tagKey)?.get(value) ?? new Set();
    if (!fewest || holders.size < fewest.size) fewest = holders;
  }
  return fewest ?? measurement.series.keys();
}

/** `search` ignores the position that a global pattern remembers, which `test` does not. */
function matches(text: string, pattern: string | RegExp): boolean {
  return typeof pattern === 'string' ? text === pattern : text.search(pattern) >= 0;
}

function firstType(counts: Map<ColumnType, number> | undefined): ColumnType | undefined {
  return counts?.keys().next().value;
}

function sortedKeys(map: Map<string, unknown> | undefined): string[] {
  return [...(map?.keys() ?? [])].sort(compareText);
}

function obtain<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  if (!map.has(key)) map.set(key, create());
  return map.get(key) as V;
}

/** Takes an item out of the collection under `key`. Says whether that emptied the collection, which then goes too. */
function discard<K, T>(map: Map<K, { delete(item: T): boolean; size: number }>, key: K, item: T): boolean {
  const items = map.get(key);
  items?.delete(item);
  return items?.size === 0 && map.delete(key);
}
