import {
  type Batch,
  type ColumnType,
  makeTags,
  type Origin,
  originFor,
  Source,
  type Tags,
  type TagsInput,
} from '@marquise/types';
import { type LineBatchBuilder, PointArrays } from '../line/batch.js';
import { KIND_OF_TYPE, STRING } from '../line/grammar.js';
import type { LineField } from '../line/line-field.js';
import { LineParser, type LineParserOptions } from '../line/parser.js';
import type { LineProblem } from '../line/problems.js';
import { parseSeriesKey } from '../series-key.js';
import { BatchWriter } from './batch-writer.js';
import { tagPairsOfLine } from './names.js';

/** A line that gave no points. */
export interface RefusedLine {
  readonly reason: LineProblem | 'time before 1970';
  /** Counted from 1. */
  readonly line: number;
  /** Names the line, the cause and the remedy. */
  readonly message: string;
}

export interface LineBatcherOptions extends Omit<LineParserOptions, 'defaultTime'> {
  /** Any name will do. */
  readonly origin: string;
  /** The time of lines that have none, in nanoseconds. Without it, such lines are errors. */
  readonly defaultTime?: bigint;
  /** Tags for every point. They replace a line's own. */
  readonly extraTags?: TagsInput;
  readonly onError: (error: RefusedLine) => void;
  /** Hears what follows the `#` of each comment, after the lines before it and before those after it. */
  readonly onComment?: (text: string, line: number) => void;
}

/** Arrays that no batcher is using. New ones for each chunk were measured as a tenth of a write, in collections. */
let spare: PointArrays | undefined;
const MAX_SPARE_POINTS = 65_536;

/** Where the points of one field go. `seriesKey` is escaped, as lines and TSM files hold it. */
export function sourceOfField(seriesKey: string, field: string, type: ColumnType, extraTags: Tags = {}): Source {
  const { measurement, tags } = parseSeriesKey(seriesKey);
  const own = tagPairsOfLine(measurement, tags, field).filter(([key]) => !Object.hasOwn(extraTags, key));
  return Source.ofPairs(own.concat(Object.entries(extraTags)), KIND_OF_TYPE[type]);
}

/** Turns one stream of line protocol into batches. Batchers with the same `names` work out each source only once. */
export class LineBatcher {
  readonly #parser: LineParser;
  readonly #writer = new BatchWriter();
  readonly #options: LineBatcherOptions;
  readonly #origin: Origin;
  #extraTags: Tags = {};
  /** Only with extra tags. Plain sources are kept beside the names. */
  #taggedSources: WeakMap<LineField, Source> | undefined;

  constructor(options: LineBatcherOptions) {
    this.#parser = new LineParser({ ...options, defaultTime: options.defaultTime ?? 'refuse' });
    this.#options = options;
    this.#origin = originFor(options.origin);
    this.setExtraTags(options.extraTags ?? {});
  }

  /** The size of what `take` would give. */
  get pendingBytes(): number {
    return this.#writer.pendingBytes;
  }

  /** The chunk may be cut anywhere, and can be reused afterwards. */
  push(chunk: Uint8Array): void {
    this.#absorb(this.#parser.pushInto(chunk, takeSpare()));
  }

  /** Reads a last line that has no newline. */
  end(): void {
    this.#absorb(this.#parser.endInto(takeSpare()));
  }

  /** The points parsed since the last call, for the batcher's origin unless another is named. */
  take(origin?: string): Batch {
    return this.#writer.take(origin === undefined ? this.#origin : originFor(origin));
  }

  /** Replaces `extraTags` for the lines that follow. */
  setExtraTags(tags: TagsInput): void {
    this.#extraTags = makeTags(tags);
    this.#taggedSources = Object.keys(tags).length === 0 ? undefined : new WeakMap();
  }

  #absorb(parsed: LineBatchBuilder): void {
    const { onError, onComment } = this.#options;
    const interruptions = onComment
      ? [...parsed.errors, ...parsed.comments].sort((a, b) => a.line - b.line)
      : parsed.errors;
    let index = 0;
    for (const interruption of interruptions) {
      index = this.#addPoints(parsed, index, interruption.line);
      if ('reason' in interruption) onError(interruption);
      else onComment?.(interruption.text, interruption.line);
    }
    this.#addPoints(parsed, index, Number.POSITIVE_INFINITY);
    if (parsed.points.fields.length <= MAX_SPARE_POINTS) spare = parsed.points;
  }

  /** Adds the points from `start` on that come before `endLine`, and returns the index of the next. */
  #addPoints(parsed: LineBatchBuilder, start: number, endLine: number): number {
    const { names, strings, length } = parsed;
    const { fields, types, times, values, lines } = parsed.points;
    const writer = this.#writer;
    const tagged = this.#taggedSources;
    let index = start;
    for (; index < length && lines[index] < endLine; index++) {
      const field = fields[index];
      const type = types[index];
      if (times[2 * index + 1] < 0) {
        if (index === 0 || lines[index - 1] !== lines[index]) this.#options.onError(tooEarly(lines[index]));
      } else if (tagged || type === STRING) {
        const source = tagged
          ? this.#taggedSource(names.lineField(field, type), tagged)
          : names.source(field, type, untaggedSource);
        if (type === STRING) writer.addBytes(source, times, strings.get(index) as Uint8Array, index);
        else writer.addWord(source, times, values, index);
      } else {
        // The source is an object somewhere in memory, so it is looked at only once for a batch.
        const place = names.placeOf(field, type);
        if (names.enter(place, writer.serial)) writer.addSource(names.source(field, type, untaggedSource));
        writer.addWordAt(names.lowOf(place), names.highOf(place), times, values, index);
      }
    }
    return index;
  }

  #taggedSource(field: LineField, known: WeakMap<LineField, Source>): Source {
    let source = known.get(field);
    if (!source) {
      source = sourceOfField(field.seriesKey, field.name, field.type, this.#extraTags);
      known.set(field, source);
    }
    return source;
  }
}

function untaggedSource({ seriesKey, name, type }: LineField): Source {
  return sourceOfField(seriesKey, name, type);
}

function takeSpare(): PointArrays {
  const points = spare ?? new PointArrays(0);
  spare = undefined;
  return points;
}

function tooEarly(line: number): RefusedLine {
  const message = `Cannot store line ${line}: time before 1970. Marquise keeps times from 1970 on.`;
  return { reason: 'time before 1970', line, message };
}
