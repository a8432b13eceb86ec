import {
  type Batch,
  type ColumnType,
  type Kind,
  makeTags,
  type Origin,
  originFor,
  Source,
  type Tags,
  type TagsInput,
} from '@marquise/types';
import { halvesOf } from '../binary/halves.js';
import type { LineBatch } from '../line/batch.js';
import type { LineField } from '../line/names.js';
import { LineParser, type LineParserOptions } from '../line/parser.js';
import type { LineProblem } from '../line/problems.js';
import { parseSeriesKey } from '../series-key.js';
import { BatchWriter } from './batch-writer.js';
import { tagsOfLine } from './names.js';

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

const KIND_OF_TYPE: Record<ColumnType, Kind> = {
  float: 'float',
  integer: 'int',
  unsigned: 'uint',
  boolean: 'bool',
  string: 'text',
  word: 'uint',
};

/** A source lasts as long as its field is in a `LineNameCache`, so that cache's limit bounds these too. */
const plainSources = new WeakMap<LineField, Source>();

/** Where the points of one field go. `seriesKey` is escaped, as lines and TSM files hold it. */
export function sourceOfField(seriesKey: string, field: string, type: ColumnType, extraTags: Tags = {}): Source {
  const { measurement, tags } = parseSeriesKey(seriesKey);
  return Source.of({ ...tagsOfLine(measurement, tags, field), ...extraTags }, KIND_OF_TYPE[type]);
}

/** Turns one stream of line protocol into batches. Batchers with the same `names` work out each source only once. */
export class LineBatcher {
  readonly #parser: LineParser;
  readonly #writer = new BatchWriter();
  readonly #options: LineBatcherOptions;
  readonly #origin: Origin;
  #extraTags: Tags = {};
  #sources = plainSources;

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
    this.#absorb(this.#parser.push(chunk));
  }

  /** Reads a last line that has no newline. */
  end(): void {
    this.#absorb(this.#parser.end());
  }

  /** The points parsed since the last call, for the batcher's origin unless another is named. */
  take(origin?: string): Batch {
    return this.#writer.take(origin === undefined ? this.#origin : originFor(origin));
  }

  /** Replaces `extraTags` for the lines that follow. */
  setExtraTags(tags: TagsInput): void {
    this.#extraTags = makeTags(tags);
    this.#sources = Object.keys(tags).length === 0 ? plainSources : new WeakMap();
  }

  #absorb(parsed: LineBatch): void {
    const { onError, onComment } = this.#options;
    const interruptions = onComment
      ? [...parsed.errors, ...parsed.comments].sort((a, b) => a.line - b.line)
      : parsed.errors;
    const times = halvesOf(parsed.times);
    const words = halvesOf(parsed.words);
    let index = 0;
    for (const interruption of interruptions) {
      index = this.#addPoints(parsed, times, words, index, interruption.line);
      if ('reason' in interruption) onError(interruption);
      else onComment?.(interruption.text, interruption.line);
    }
    this.#addPoints(parsed, times, words, index, Number.POSITIVE_INFINITY);
  }

  /** Adds the points from `start` on that come before `endLine`, and returns the index of the next. */
  #addPoints(parsed: LineBatch, times: Int32Array, words: Int32Array, start: number, endLine: number): number {
    const { fields, lines, strings, length } = parsed;
    let index = start;
    for (; index < length && lines[index] < endLine; index++) {
      if (times[2 * index + 1] < 0) {
        if (index === 0 || lines[index - 1] !== lines[index]) this.#options.onError(tooEarly(lines[index]));
        continue;
      }
      const field = fields[index];
      const source = this.#sources.get(field) ?? this.#learn(field);
      if (field.type === 'string') this.#writer.addBytes(source, times, strings.get(index) as Uint8Array, index);
      else this.#writer.addWord(source, times, words, index);
    }
    return index;
  }

  #learn(field: LineField): Source {
    const source = sourceOfField(field.seriesKey, field.name, field.type, this.#extraTags);
    this.#sources.set(field, source);
    return source;
  }
}

function tooEarly(line: number): RefusedLine {
  const message = `Cannot store line ${line}: time before 1970. Marquise keeps times from 1970 on.`;
  return { reason: 'time before 1970', line, message };
}
