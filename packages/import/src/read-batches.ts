import { type Batch, makeTags, originFor, type TagsInput } from '@marquise/types';
import { counted, describeValue, optionCheck, typeError } from '@marquise/types/internal';
import { ImportError } from './errors.js';
import type { Reporter } from './job.js';
import { checkOptions, type FormatOptions } from './options.js';
import { readInput } from './read-input.js';

const CHUNK_BYTES = 64 * 1024;
/** A note can quote the input, so there is no end to how many could differ. */
const MAX_NOTES = 100;

/** A path, the bytes of a file, or a stream of them. */
export type ImportInput = string | Uint8Array | AsyncIterable<Uint8Array>;

/** A part of the input that gives no points. */
export interface ImportProblem {
  /** Where it is, and what is wrong. */
  readonly message: string;
}

export interface ImportOptions extends FormatOptions {
  /** The origin of the batches. The default is `DEFAULT`. */
  readonly origin?: string;
  /** For every point. They replace the input's own tags of the same keys. */
  readonly tags?: TagsInput;
  /** Without it, problems are thrown as one `INCOMPLETE` error, after the last batch. */
  readonly onProblem?: (problem: ImportProblem) => void;
  /** Hears once of each thing that was assumed or passed over. */
  readonly onNote?: (message: string) => void;
  /** `totalBytes` is 0 unless the input is a file or a folder. */
  readonly onProgress?: (doneBytes: number, totalBytes: number) => void;
}

const checkOptionNames = optionCheck<ImportOptions>()('readBatches', [
  'format',
  'encoding',
  'sheet',
  'delimiter',
  'header',
  'time',
  'tag',
  'value',
  'ignore',
  'decimal',
  'dateOrder',
  'timeUnit',
  'year',
  'timezone',
  'defaultTime',
  'database',
  'policy',
  'wal',
  'origin',
  'tags',
  'onProblem',
  'onNote',
  'onProgress',
]);

/** Reads the points of a table, JSON, a text protocol or InfluxDB's files, no faster than its caller takes them. */
export async function* readBatches(input: ImportInput, options: ImportOptions = {}): AsyncGenerator<Batch> {
  checkOptionNames(options);
  checkOptions(options);
  const { origin = 'DEFAULT', tags = {}, onProblem, onNote, onProgress } = options;
  const notes = new Set<string>();
  const unheard = { count: 0, first: '' };
  const report: Reporter = {
    problem(message) {
      if (onProblem) onProblem({ message });
      else if (unheard.count++ === 0) unheard.first = message;
    },
    note(message) {
      if (notes.has(message) || notes.size === MAX_NOTES) return;
      notes.add(message);
      onNote?.(message);
    },
    reading() {},
    column() {},
    progress: (doneBytes, totalBytes) => onProgress?.(doneBytes, totalBytes),
  };
  const job = { ...options, origin: originFor(origin), tags: makeTags(tags), report };
  for await (const batch of readInput(typeof input === 'string' ? input : chunksOf(input), job)) {
    if (batch.size > 0) yield batch;
  }
  if (unheard.count === 0) return;
  const summary = `The import met ${counted(unheard.count, 'problem')}, and read the rest. To be told of each, give onProblem.`;
  throw new ImportError('INCOMPLETE', `${summary} The first: ${unheard.first}`);
}

/** A reader makes a batch of each chunk, so large ones are cut up. */
async function* chunksOf(input: Uint8Array | AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  const isStream = Symbol.asyncIterator in Object(input);
  for await (const bytes of isStream ? (input as AsyncIterable<unknown>) : [input]) {
    if (!(bytes instanceof Uint8Array)) {
      throw typeError('BAD_ARGUMENTS', `Give a path, bytes or a stream of bytes, not ${describeValue(bytes)}.`);
    }
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = 0; at < buffer.length; at += CHUNK_BYTES) yield buffer.subarray(at, at + CHUNK_BYTES);
  }
}
