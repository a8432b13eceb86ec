import { inflateRawSync } from 'node:zlib';
import { codeOf } from '@marquise/types/internal';
import { readFile } from '@marquise/wal';
import { DamagedFileError } from '../errors.js';
import { BAD_SUFFIX, tombstonePathOf } from '../format/file-name.js';
import { toTextKey } from '../format/keys.js';
import { ReadAhead } from '../format/read-ahead.js';
import { decodeTombstones, GZIP_MAGIC, TOMBSTONE_HEADER, Tombstones } from '../format/tombstones.js';
import type { BlockEntry } from '../format/tsm-layout.js';
import { readRecord } from './index-search.js';
import { entryOf, type IndexPart, IndexSurvey, isSameEntry } from './index-survey.js';
import { InputBytes, type SoundBlock, WINDOW_BYTES } from './input-bytes.js';
import type { Job } from './job.js';
import type { InputFile } from './shard.js';

const GZIP_HEADER_BYTES = 10;
const GZIP_TRAILER_BYTES = 8;

/** A TSM file that gives all that can be read of it, and reports the rest. Its index stays on the disk. */
export class SalvagedFile {
  #isGone = false;

  private constructor(
    private readonly job: Job,
    readonly input: InputFile,
    readonly bytes: InputBytes,
    readonly survey: IndexSurvey,
    readonly tombstones: Tombstones,
  ) {}

  /** Undefined, with a report, if it cannot be opened. */
  static async open(job: Job, input: InputFile): Promise<SalvagedFile | undefined> {
    const { path, label } = input;
    let bytes: InputBytes;
    try {
      bytes = new InputBytes(job, path);
    } catch (error) {
      job.reportError(error, label, 'its points are left out');
      return undefined;
    }
    if (path.endsWith(BAD_SUFFIX)) {
      job.notice(`${label} had been marked as bad, so it may hold points that were deleted since.`);
    }
    const survey = new IndexSurvey(bytes, (problem) => job.report({ kind: 'damaged', path: label, ...problem }));
    try {
      const tombstones = await salvageTombstones(job, input);
      await survey.run().catch((error) => job.reportError(error, label, 'the rest of its index is left out'));
      return new SalvagedFile(job, input, bytes, survey, tombstones);
    } catch (error) {
      bytes.close();
      throw error;
    }
  }

  /** The entries of each key in a part of the index. */
  async *records(part: IndexPart): AsyncGenerator<BlockEntry[]> {
    if ('entries' in part) {
      yield part.entries;
      return;
    }
    const ahead = new ReadAhead(this.bytes, WINDOW_BYTES);
    for (let position = part.start; position < part.end && !this.#isGone; ) {
      const record = await readRecord(ahead, position, part.end, part.start).catch((error: Error) => error);
      if (!record || record instanceof Error) {
        const error = record ?? new DamagedFileError(this.input.path, position, 'it changed while it was read');
        this.#isGone = codeOf(error) === 'ENOENT';
        this.job.reportError(error, this.input.label, 'the rest of its points are left out');
        return;
      }
      this.job.advance(record.end - position);
      position = record.end;
      yield record.entries;
    }
  }

  /** The block of an entry, or undefined after a report of its loss. */
  async read(entry: BlockEntry): Promise<SoundBlock | undefined> {
    if (this.#isGone) return undefined;
    const { job, input } = this;
    const { offset, from, to } = entry;
    let block: SoundBlock | string;
    try {
      block = await this.bytes.blockAt(offset, entry.sizeBytes);
    } catch (error) {
      const place = { offset, key: toTextKey(entry.key) };
      this.#isGone = codeOf(error) === 'ENOENT';
      if (this.#isGone) job.reportError(error, input.label, 'its points from this key on are left out', place);
      else job.reportError(error, input.label, 'the points of this block are lost', { ...place, range: { from, to } });
      return undefined;
    }
    if (typeof block !== 'string' && isSameEntry(entry, entryOf(entry.key, block))) return block;

    const place = { kind: 'damaged', path: input.label, offset, key: toTextKey(entry.key) } as const;
    if (typeof block !== 'string') {
      job.report({ ...place, message: 'the index has the wrong type or times for this block; no points are lost' });
      return block;
    }
    if (this.tombstones.covers(entry.key, entry))
      job.report({ ...place, message: `${block}; its points had been deleted` });
    else job.report({ ...place, range: { from, to }, message: `${block}; its points are lost` });
    return undefined;
  }

  close(): void {
    this.bytes.close();
  }
}

async function salvageTombstones(job: Job, { path, label, hasTombstones }: InputFile): Promise<Tombstones> {
  const tombstones = new Tombstones();
  let bytes: Buffer | undefined;
  try {
    const read = readFile(job.disk, tombstonePathOf(path));
    if (!read && hasTombstones) throw Object.assign(new Error(path), { code: 'ENOENT' });
    bytes = read && Buffer.from(read);
    if (bytes) await decodeTombstones(bytes, path, tombstones);
  } catch (error) {
    const tombstoneLabel = label === path ? tombstonePathOf(path) : label.replace(/\.tsm\)$/, '.tombstone)');
    job.reportError(error, tombstoneLabel, 'deleted points may come back');
    if (bytes) await addSoundMembers(bytes, path, tombstones);
  }
  return tombstones;
}

/** Each delete is a gzip member with its own checksum, so those around the damage still count. */
async function addSoundMembers(bytes: Buffer, path: string, into: Tombstones): Promise<void> {
  for (let start = bytes.indexOf(GZIP_MAGIC); start >= 0; start = bytes.indexOf(GZIP_MAGIC, start + 1)) {
    try {
      const { engine } = inflateRawSync(bytes.subarray(start + GZIP_HEADER_BYTES), { info: true }) as unknown as {
        engine: { bytesWritten: number };
      };
      const member = bytes.subarray(start, start + GZIP_HEADER_BYTES + engine.bytesWritten + GZIP_TRAILER_BYTES);
      await decodeTombstones(Buffer.concat([TOMBSTONE_HEADER, member]), path, into);
    } catch {
      // This is the damaged member, or bytes that only look like the start of one.
    }
  }
}
