import type { Clock, Column, TimeRange } from '@marquise/types';
import { optionCheck, rangeError, typeError } from '@marquise/types/internal';
import type { Disk } from './disk/disk.js';
import { nodeDisk } from './disk/node-disk.js';
import { encodeDelete, encodeDeleteRange } from './entries/delete-entry.js';
import {
  type EncodedEntry,
  encodedEntry,
  type Key,
  type KeyEncoding,
  type WalEntry,
  type WalFormat,
} from './entries/entry.js';
import { influxFraming } from './entries/influx-format.js';
import { binaryKey } from './entries/keys.js';
import { readEntries, soundLength } from './entries/read-entries.js';
import { encodeWrite } from './entries/write-entry.js';
import { closedError } from './errors.js';
import type { DamageListener } from './log/damage.js';
import { recordFraming } from './log/record-format.js';
import { RecordLog } from './log/record-log.js';
import { type SegmentInfo, segmentPath } from './log/segment-names.js';

export interface WalOptions {
  /** The format of new segments, ours by default. Both are always read. */
  readonly format?: WalFormat;
  /** How string keys stand for bytes, in writes and in `replay`. `utf8` by default. */
  readonly keyEncoding?: KeyEncoding;
  /** A segment that has grown past this takes no more entries. 64 MiB by default. */
  readonly segmentBytes?: number;
  /** Hears of the torn tail that `open` cuts, and of what `replay` skips. */
  readonly onDamage?: DamageListener;
  readonly disk?: Disk;
  readonly clock?: Clock;
}

/** Named as in InfluxDB's `tsm1_wal`. */
export interface WalStatistics {
  readonly oldSegmentsDiskBytes: number;
  readonly currentSegmentDiskBytes: number;
  readonly writeOk: number;
  readonly writeErr: number;
}

export type ColumnsByKey = Iterable<readonly [Key, Column]> | Readonly<Record<string, Column>>;

const checkOptionNames = optionCheck<WalOptions>()('Wal', [
  'format',
  'keyEncoding',
  'segmentBytes',
  'onDamage',
  'disk',
  'clock',
]);

/**
 * A write-ahead log of columns and deletes. An entry takes its place during the call that makes it. The call's
 * promise gives the id of its segment once it is durable (undefined if there was nothing to log), or rejects
 * after the entry has been taken out again. It takes no lock: one writer to a directory is the caller's rule.
 */
export class Wal {
  readonly directory: string;
  readonly format: WalFormat;
  readonly #disk: Disk;
  readonly #keyEncoding: KeyEncoding;
  readonly #onDamage: DamageListener | undefined;
  readonly #log: RecordLog;
  readonly #inheritedWriteMs: number | undefined;
  #writeOk = 0;
  #writeErr = 0;
  #isClosed = false;

  /** Makes the directory if need be, and cuts a torn tail off the newest segment. */
  static open(directory: string, options: WalOptions = {}): Wal {
    checkOptionNames(options);
    return new Wal(directory, options);
  }

  private constructor(directory: string, options: WalOptions) {
    const { disk = nodeDisk, format = 'marquise', keyEncoding = 'utf8', clock, segmentBytes, onDamage } = options;
    checkChoice('format', format, ['marquise', 'influxdb']);
    checkChoice('keyEncoding', keyEncoding, ['utf8', 'latin1']);
    this.directory = directory;
    this.format = format;
    this.#disk = disk;
    this.#keyEncoding = keyEncoding;
    this.#onDamage = onDamage;
    const framing = format === 'influxdb' ? influxFraming : recordFraming;
    this.#log = RecordLog.open(directory, { disk, clock, segmentBytes, framing, onFailedSync: 'discard' });

    const newest = this.#log.segments().at(-1);
    this.#inheritedWriteMs = newest && disk.stat(segmentPath(directory, newest.id))?.modifiedMs;
    if (newest) this.#cutTornTail(newest);
  }

  /** The segment that is being written. There is none until the first entry after an open or a roll. */
  get currentSegment(): number | undefined {
    return this.#log.currentSegment;
  }

  get sizeBytes(): number {
    return this.#log.sizeBytes;
  }

  /** The wall clock at the last write, by an earlier process too. Undefined for a new log. */
  get lastWriteMs(): number | undefined {
    return this.#log.lastWriteMs ?? this.#inheritedWriteMs;
  }

  /** Logs the points of many keys as one entry: after a crash all of them are there, or none. */
  writeMulti(columns: ColumnsByKey): Promise<number | undefined> {
    return this.#write(() => {
      const payload = encodeWrite(pairsOf(columns), this.format, this.#keyEncoding);
      return payload.length > 0 ? encodedEntry('write', payload) : undefined;
    });
  }

  /** Logs that these keys are gone. */
  delete(keys: Iterable<Key>): Promise<number | undefined> {
    return this.#write(() => this.#encodeKeys(keys, encodeDelete));
  }

  /** Logs that these keys have no points in a range, both ends included. */
  deleteRange(keys: Iterable<Key>, range: TimeRange): Promise<number | undefined> {
    return this.#write(() => this.#encodeKeys(keys, (binaryKeys) => encodeDeleteRange(binaryKeys, range)));
  }

  /** Logs bytes in a layout of your own, whole or in parts. They are replayed in order with the other entries. */
  writeRecord(payload: Uint8Array | readonly Uint8Array[]): Promise<number> {
    return this.#write(() => {
      if (this.format === 'influxdb') {
        throw typeError('NOT_IN_INFLUXDB_FORMAT', "InfluxDB's format has no opaque records. Use the default format.");
      }
      return encodedEntry('record', ...(Array.isArray(payload) ? payload : [payload]));
    }) as Promise<number>;
  }

  /** Every entry, oldest first. Call it before writing, or it also gives entries that may yet be refused. */
  *replay(): Generator<WalEntry & { readonly segment: number }, void> {
    const options = { keyEncoding: this.#keyEncoding, onDamage: this.#onDamage };
    for (const { id } of this.#log.segments()) {
      for (const entry of readEntries(this.#disk, segmentPath(this.directory, id), options)) {
        yield { ...entry, segment: id };
      }
    }
  }

  /** Makes durable what a killed process left unsynced. Writes do that too, and need no call of this. */
  sync(): Promise<void> {
    return this.#log.sync();
  }

  /** The next entry starts a new segment. */
  closeSegment(): void {
    this.#log.closeSegment();
  }

  /** Oldest first. */
  segments(): SegmentInfo[] {
    return this.#log.segments();
  }

  /** All but the current segment, oldest first. */
  closedSegments(): SegmentInfo[] {
    return this.#log.closedSegments();
  }

  /** Removes segments whose entries are safe elsewhere, oldest first and durably. */
  remove(segments: Iterable<number | SegmentInfo>): Promise<void> {
    return this.#log.remove(segments);
  }

  statistics(): WalStatistics {
    const oldSegmentsDiskBytes = this.closedSegments().reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
    const currentSegmentDiskBytes = this.sizeBytes - oldSegmentsDiskBytes;
    return { oldSegmentsDiskBytes, currentSegmentDiskBytes, writeOk: this.#writeOk, writeErr: this.#writeErr };
  }

  /** Lets the writes that are under way finish. Later ones fail with `WAL_CLOSED`. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.#log.close();
  }

  async #write(encode: () => EncodedEntry | undefined): Promise<number | undefined> {
    try {
      if (this.#isClosed) throw closedError(this.directory);
      const entry = encode();
      if (!entry) return undefined;
      const { segment } = this.#log.append(entry);
      await this.#log.sync();
      this.#writeOk++;
      return segment;
    } catch (error) {
      this.#writeErr++;
      throw error;
    }
  }

  #encodeKeys(keys: Iterable<Key>, encode: (binaryKeys: string[]) => EncodedEntry): EncodedEntry | undefined {
    // A lone string is iterable too, and would delete the keys that are its letters.
    if (typeof keys !== 'object' || !keys?.[Symbol.iterator]) {
      throw typeError('BAD_KEY', 'Give the keys as a list, even if there is only one.');
    }
    const binaryKeys = Array.from(keys, (key) => binaryKey(key, this.#keyEncoding));
    return binaryKeys.length > 0 ? encode(binaryKeys) : undefined;
  }

  #cutTornTail({ id, sizeBytes }: SegmentInfo): void {
    const path = segmentPath(this.directory, id);
    const offset = soundLength(this.#disk, path);
    if (offset >= sizeBytes) return;
    this.#onDamage?.({ path, offset, skippedBytes: sizeBytes - offset, tornTail: true });
    this.#log.cutTail(id, offset);
  }
}

function pairsOf(columns: ColumnsByKey): Iterable<readonly [Key, Column]> {
  if (typeof columns !== 'object' || columns === null) {
    throw typeError('BAD_COLUMN', 'Give the columns as a Map, an object or a list of [key, column] pairs.');
  }
  return Symbol.iterator in columns ? (columns as Iterable<readonly [Key, Column]>) : Object.entries(columns);
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw rangeError('BAD_OPTION', `${name} is ${choices.join(' or ')}, not ${value}.`);
}
