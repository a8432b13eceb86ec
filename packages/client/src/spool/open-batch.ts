import { RECORD_BYTES } from '@marquise/types';
import { asBuffer, viewOf } from '@marquise/types/internal';
import type { Disk, DiskFile, FileMapping } from '@marquise/wal/log';
import type { Settings } from '../options.js';
import type { Stream } from '../tell/series-cache.js';
import { openBatchPath } from './layout.js';
import {
  CHECK_BYTES,
  COUNT_AT,
  emptyFile,
  fold,
  type LogEnd,
  MAGIC,
  mix,
  POINTS_AT,
  padded,
  putBatchHeader,
  putSource,
  RECORD_WORDS,
  SEQUENCE_AT,
  wordsOf,
} from './open-batch-format.js';

const FIRST_SOURCE_BYTES = 64 * 1024;
const MAX_SOURCE_BYTES = 8 * 2 ** 20;
const NO_FILE = new DataView(new ArrayBuffer(POINTS_AT));

interface Place {
  readonly disk: Disk;
  readonly directory: string;
}

/**
 * A copy of the recorder's open chunk in a mapped file, so that a point outlives its process as soon as it is told.
 * This process never reads points back from the file, so nothing that befalls the file can harm them.
 * With no mapping every call does nothing, and points are safe only once their chunk is in the log.
 */
export class OpenBatch {
  #mapped: { place: Place; file: DiskFile; mapping: FileMapping; bytes: Buffer } | undefined;
  #view: DataView = NO_FILE;
  #words: Int32Array = new Int32Array(0);
  #isPossible = true;
  #isHeld = false;
  /** The file has been made or removed since its directory was last synced. */
  #isNameUnsynced = false;
  readonly #pointBytes: number;
  readonly #maxSourceBytes: number;
  #sourceBytes = 0;
  #sourcesEnd = 0;
  #areSourcesFull = false;
  /** Counts the times that the file's sources have started afresh. */
  #generation = 0;
  #end = 0;
  /** No point may end past this. It is 0 unless the file has all of the open chunk. */
  #limit = 0;
  #points = 0;
  #check = 0;

  constructor({ batchBytes, maxSpoolBytes }: Settings) {
    this.#pointBytes = (Math.ceil(batchBytes / RECORD_BYTES) + 1) * (RECORD_BYTES + CHECK_BYTES);
    this.#maxSourceBytes = Math.min(MAX_SOURCE_BYTES, Math.floor(maxSpoolBytes / 32));
  }

  /** A fault leaves zeros in place of the file. */
  get isMapped(): boolean {
    return this.#view.getUint32(0, true) === MAGIC;
  }

  /** Whether a chunk is open, and all of it has been copied. */
  get hasChunk(): boolean {
    return this.#limit > 0;
  }

  /** The size of its file. */
  get bytes(): number {
    return this.#mapped?.bytes.length ?? 0;
  }

  /** Whether it has a mapping that no longer reaches its file. */
  get isBroken(): boolean {
    try {
      return this.#mapped !== undefined && !(this.#mapped.mapping.isIntact() && this.isMapped);
    } catch {
      return true;
    }
  }

  /** Makes a new file and maps it, if it can. A chunk that is open goes to the log with its next point. */
  map(place: Place, sourceBytes = FIRST_SOURCE_BYTES): void {
    this.remove();
    if (!this.#isPossible) return;
    const { disk } = place;
    const path = openBatchPath(place.directory);
    // A file that is half made would pass for a damaged one.
    const draft = `${path}.new`;
    let file: DiskFile | undefined;
    let mapping: FileMapping | undefined;
    this.#sourceBytes = Math.min(sourceBytes, this.#maxSourceBytes);
    try {
      disk.removeSync(draft);
      file = disk.open(draft, 'create');
      // Writing every byte reserves the blocks, so that a disk which fills up later still takes our stores.
      if (file.map) file.writeSync(emptyFile(this.#pointBytes, this.#sourceBytes), 0);
      mapping = file.map?.();
      this.#isPossible = mapping !== undefined;
      if (mapping) {
        disk.rename(draft, path);
        this.#isNameUnsynced = true;
        this.#mapped = { place, file, mapping, bytes: asBuffer(mapping.bytes) };
        this.#view = viewOf(mapping.bytes);
        this.#words = wordsOf(mapping.bytes);
        this.#forgetSources();
        return;
      }
    } catch {
      // The disk is full or failing, which the log reports. The spool tries again later.
    }
    mapping?.unmap();
    quietly(() => file?.close());
    quietly(() => disk.removeSync(draft));
  }

  /** Unmaps and removes the file. */
  remove(): void {
    const place = this.#mapped?.place;
    if (!place) return;
    // In case the file stays.
    this.#empty();
    this.#unmap();
    this.#isNameUnsynced = true;
    quietly(() => place.disk.removeSync(openBatchPath(place.directory)));
  }

  /** A file that holds points which the log could not take is left for the slot's next client. */
  close(): void {
    if (this.#isHeld) this.#unmap();
    else this.remove();
  }

  /** Sees to it that no power cut brings back a batch that is sealed by now. */
  async sync({ disk, directory }: Place): Promise<void> {
    const isNameUnsynced = this.#isNameUnsynced;
    this.#isNameUnsynced = false;
    try {
      await Promise.all([this.#mapped?.file.sync(), isNameUnsynced && disk.syncDirectory(directory)]);
    } catch (error) {
      this.#isNameUnsynced ||= isNameUnsynced;
      throw error;
    }
  }

  /** Starts on a chunk. The last one must have been cleared. */
  begin(sequence: number, toldMs: number, logEnd: LogEnd): void {
    if (this.#isHeld) return;
    if (this.#mapped && this.#areSourcesFull) {
      if (this.#sourceBytes < this.#maxSourceBytes) this.map(this.#mapped.place, 4 * this.#sourceBytes);
      else this.#forgetSources();
    }
    if (!this.#mapped) return;
    this.#check = putBatchHeader(this.#view, sequence, toldMs, logEnd);
    this.#end = POINTS_AT;
    this.#limit = POINTS_AT + this.#pointBytes;
    this.#points = 0;
  }

  /** Must come before a stream's first point in each chunk. */
  addSource(stream: Stream): void {
    if (stream.sourceGeneration === this.#generation || this.#limit === 0 || !this.#mapped) return;
    const end = putSource(this.#mapped.bytes, this.#view, this.#sourcesEnd, stream.source);
    if (end === undefined) {
      this.#areSourcesFull = true;
      this.#limit = 0;
      return;
    }
    this.#sourcesEnd = end;
    stream.sourceGeneration = this.#generation;
  }

  /**
   * Copies a record, which must have three more bytes behind it. False means that the file cannot take it, so that
   * the chunk must be sealed before `tell` returns.
   */
  add(chunk: DataView, offset: number, size: number): boolean {
    const end = this.#end + padded(size) + CHECK_BYTES;
    if (end > this.#limit) return this.#isPassive;
    const words = this.#words;
    const [start, checkAt] = [this.#end >> 2, (end >> 2) - 1];
    for (let to = start, from = offset; to < checkAt; to++, from += 4) words[to] = chunk.getInt32(from, true);
    let check = mix(this.#check, fold(words, start));
    for (let at = start + RECORD_WORDS; at < checkAt; at++) check = mix(check, words[at]);
    words[checkAt] = check;
    words[COUNT_AT >> 2] = ++this.#points;
    this.#check = check;
    this.#end = end;
    return true;
  }

  /** As `add`, for a record with no payload behind it that starts at a whole word. Measured: typed arrays are quicker. */
  addSimple(chunk: Int32Array, from: number): boolean {
    const end = this.#end + RECORD_BYTES + CHECK_BYTES;
    if (end > this.#limit) return this.#isPassive;
    const words = this.#words;
    const to = this.#end >> 2;
    const check = mix(this.#check, fold(chunk, from));
    words[to] = chunk[from];
    words[to + 1] = chunk[from + 1];
    words[to + 2] = chunk[from + 2];
    words[to + 3] = chunk[from + 3];
    words[to + 4] = chunk[from + 4];
    words[to + 5] = chunk[from + 5];
    words[to + 6] = check;
    words[COUNT_AT >> 2] = ++this.#points;
    this.#check = check;
    this.#end = end;
    return true;
  }

  /** The chunk has been handed on. */
  clear(): void {
    if (!this.#isHeld) this.#empty();
  }

  /** The log could not take the chunk. Its points were promised to survive, so they stay, and no others are taken. */
  hold(): void {
    this.#isHeld = true;
    this.#limit = 0;
  }

  release(): void {
    if (this.#isHeld) this.#empty();
    this.#isHeld = false;
  }

  /** It takes no points, and asks for no sealing in their place. */
  get #isPassive(): boolean {
    return this.#mapped === undefined || this.#isHeld;
  }

  #empty(): void {
    this.#limit = 0;
    this.#view.setInt32(COUNT_AT, 0, true);
    this.#view.setFloat64(SEQUENCE_AT, 0, true);
  }

  #unmap(): void {
    const mapped = this.#mapped;
    this.#mapped = undefined;
    this.#view = NO_FILE;
    this.#words = new Int32Array(0);
    this.#limit = 0;
    mapped?.mapping.unmap();
    quietly(() => mapped?.file.close());
  }

  #forgetSources(): void {
    this.#generation++;
    this.#sourcesEnd = POINTS_AT + this.#pointBytes;
    this.#areSourcesFull = false;
  }
}

function quietly(step: () => void): void {
  try {
    step();
  } catch {
    // The slot's next client tidies up.
  }
}
