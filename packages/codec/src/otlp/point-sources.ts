// The sources that OTLP's data points go to, remembered by the bytes of their attributes.
import { createHash } from 'node:crypto';
import { Source } from '@marquise/types';
import { NAME_LABEL, type Pair, tagPairsOfLabels } from '@marquise/types/internal';
import { attributesOf, labelsOfAttributes } from './attributes.js';
import type { Field, Message } from './message.js';

const ENTRY_OVERHEAD_BYTES = 300;
/** V8 hashes a string of over 16,383 characters by its length alone. */
const MAX_KEY_CHARACTERS = 8192;

/** What the data points of one metric share. */
export interface Family {
  readonly name: string;
  /** `job` and `instance`. */
  readonly target: readonly Pair[];
  /** Only for increments. */
  readonly writer: string | undefined;
  /** Stands for all of the above. */
  readonly id: string;
}

export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
}

export function familyOf(name: string, target: readonly Pair[], writer?: string): Family {
  return {
    name,
    target,
    writer,
    id: createHash('sha256')
      .update(JSON.stringify([name, target, writer]))
      .digest('base64'),
  };
}

/** The series of one metric with one set of attributes. A histogram has many. */
export class PointSources {
  readonly sizeBytes: number;
  readonly #labels: Map<string, string>;
  readonly #sources = new Map<string, Source>();

  constructor(
    private readonly family: Family,
    attributes: readonly Pair[],
    private readonly onGrowth: (sizeBytes: number) => void = () => {},
  ) {
    this.#labels = new Map([...labelsOfAttributes(attributes), ...family.target]);
    this.sizeBytes = [...this.#labels].reduce(
      (sum, [label, value]) => sum + label.length + value.length,
      family.name.length,
    );
  }

  /** `extra` is the `le` of a bucket, or the `quantile` of a summary. */
  get(suffix: string, kind: 'float' | 'counter', extra?: Pair): Source {
    const key = `${kind}${suffix} ${extra ?? ''}`;
    let source = this.#sources.get(key);
    if (!source) {
      const labels = new Map(this.#labels).set(NAME_LABEL, this.family.name + suffix);
      if (extra) labels.set(extra[0], extra[1]);
      source = Source.of(Object.fromEntries(tagPairsOfLabels([...labels])), kind, this.family.writer);
      this.#sources.set(key, source);
      this.onGrowth(ENTRY_OVERHEAD_BYTES + source.dictText.length);
    }
    return source;
  }
}

export class OtlpCache {
  readonly #entries = new Map<string, PointSources>();
  #sizeBytes = 0;
  readonly #grow = (sizeBytes: number): void => {
    this.#sizeBytes += sizeBytes;
    if (this.#sizeBytes <= this.maxBytes) return;
    this.#entries.clear();
    this.#sizeBytes = 0;
  };

  constructor(private readonly maxBytes = 128 * 2 ** 20) {}

  /** Undefined if the point's attributes are too large. */
  sourcesOf(family: Family, point: Message, field: Field): PointSources | undefined {
    const bytes = point.keyOf(field);
    let attributes = bytes === undefined ? attributesOf(point, field) : undefined;
    const key = bytes === undefined ? `${family.id}j${JSON.stringify(attributes)}` : `${family.id}${field[0]}${bytes}`;
    const known = this.#entries.get(key);
    if (known) return known;
    attributes ??= attributesOf(point, field);
    if (!attributes) return undefined;
    if (key.length > MAX_KEY_CHARACTERS) return new PointSources(family, attributes);
    const sources = new PointSources(family, attributes, this.#grow);
    this.#entries.set(key, sources);
    this.#grow(2 * ENTRY_OVERHEAD_BYTES + key.length + sources.sizeBytes);
    return sources;
  }
}
