import { BatchWriter } from '@marquise/codec/internal';
import { type Batch, type Kind, Source, type Tags } from '@marquise/types';
import { checkTagLimits, checkValueLimit, codeOf, messageOf } from '@marquise/types/internal';
import { ParseFailure } from './errors.js';
import type { ImportJob } from './job.js';
import type { TypedValue } from './values.js';

/** What the series that are remembered may take, counted by their keys and sources. */
const CACHE_BYTES = 32 * 1024 * 1024;
const ENTRY_BYTES = 500;

/** What is known of the rows that have the same tags. */
export interface SeriesGroup {
  /** By the column of the value, and its kind. */
  readonly sources: Partial<Record<Kind, Source>>[];
  lastTime?: bigint;
  /** The range of the times that it has had, and the first of them. */
  times?: { readonly first: Set<bigint>; from: bigint; to: bigint };
}

/** Gathers points that are read one by one, and works out the source of each series only once. */
export class PointWriter {
  readonly #writer = new BatchWriter();
  readonly #groups = new Map<string, SeriesGroup>();
  #cachedBytes = 0;

  constructor(private readonly job: ImportJob) {}

  /** `key` is any text that stands for the tags. */
  group(key: string): SeriesGroup {
    let group = this.#groups.get(key);
    if (group) return group;
    if (this.#cachedBytes > CACHE_BYTES) {
      this.#groups.clear();
      this.#cachedBytes = 0;
    }
    group = { sources: [] };
    // A slice of a string keeps the whole of it alive, which here is a block of the input.
    this.#groups.set(Buffer.from(key, 'utf16le').toString('utf16le'), group);
    this.#cachedBytes += ENTRY_BYTES + key.length;
    return group;
  }

  /** Adds a point, or says why not. `tagsOf` is asked only about a series that is new. */
  add(
    group: SeriesGroup,
    column: number,
    time: bigint,
    typed: TypedValue,
    tagsOf: () => Tags | ParseFailure,
  ): ParseFailure | undefined {
    const { kind, value } = typed;
    try {
      const source = group.sources[column]?.[kind] ?? this.#learn(group, column, kind, tagsOf());
      if (source instanceof ParseFailure) return source;
      if (typeof value === 'string' || value instanceof Uint8Array) checkValueLimit(Buffer.byteLength(value));
      this.#writer.add(source, time, value);
      return undefined;
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      return new ParseFailure(messageOf(error));
    }
  }

  /** The points that were added since the last call. */
  take(): Batch {
    return this.#writer.take(this.job.origin);
  }

  #learn({ sources }: SeriesGroup, column: number, kind: Kind, tags: Tags | ParseFailure): Source | ParseFailure {
    if (tags instanceof ParseFailure) return tags;
    const source = Source.of({ ...tags, ...this.job.tags }, kind);
    checkTagLimits(source.tags);
    sources[column] = { ...sources[column], [kind]: source };
    this.#cachedBytes += ENTRY_BYTES + 2 * source.dictText.length;
    return source;
  }
}
