import { asBuffer } from '@marquise/types/internal';
import type { Disk } from '../disk/disk.js';
import { type DamageListener, GapReporter } from '../log/damage.js';
import { FileWindow } from '../log/file-window.js';
import { scanRecords } from '../log/read-segment.js';
import { checkSegmentHeader, SEGMENT_HEADER_BYTES } from '../log/record-format.js';
import { decodeDelete, decodeDeleteRange } from './delete-entry.js';
import { EntryType, type KeyEncoding, type WalEntry, type WalFormat } from './entry.js';
import { scanInfluxFrames } from './influx-format.js';
import { decodeWrite } from './write-entry.js';

export interface ReadEntriesOptions {
  /** `utf8` by default, which shows bytes that are not UTF-8 as U+FFFD. `latin1` keeps every key exact. */
  readonly keyEncoding?: KeyEncoding;
  readonly onDamage?: DamageListener;
}

/** The sound bytes from `offset` to `end`, and the entry that they hold, if this release knows its kind. */
interface Found {
  readonly entry: WalEntry | undefined;
  readonly offset: number;
  readonly end: number;
}

/**
 * The sound entries of a segment in either format, in the order of their writing. It takes no lock and never writes.
 * The columns of an entry share memory, so copy those that you keep for long.
 */
export function* readEntries(disk: Disk, path: string, options: ReadEntriesOptions = {}): Generator<WalEntry, void> {
  const { keyEncoding = 'utf8', onDamage } = options;
  const file = disk.open(path, 'read');
  try {
    const window = new FileWindow(file);
    const hasOurHeader = checkSegmentHeader(file, path);
    const gaps = new GapReporter(path, hasOurHeader ? SEGMENT_HEADER_BYTES : 0, onDamage);
    const scan = hasOurHeader || isOursWithDamagedHeader(window) ? scanOurs : scanInflux;
    for (const { entry, offset, end } of scan(window, keyEncoding)) {
      if (!entry) continue;
      gaps.sound(offset, end);
      yield entry;
    }
    gaps.finish(window.sizeBytes);
  } finally {
    file.close();
  }
}

/** How much of a segment is left without its torn tail. Whatever passes a checksum is not torn. */
export function soundLength(disk: Disk, path: string): number {
  const file = disk.open(path, 'read');
  try {
    const window = new FileWindow(file);
    const hasOurHeader = checkSegmentHeader(file, path);
    let length = hasOurHeader ? SEGMENT_HEADER_BYTES : 0;
    if (hasOurHeader || isOursWithDamagedHeader(window)) {
      for (const { end } of scanRecords(window, SEGMENT_HEADER_BYTES)) length = end;
    } else {
      for (const { entry, end } of scanInflux(window, 'latin1')) if (entry) length = end;
    }
    return length;
  } finally {
    file.close();
  }
}

function isOursWithDamagedHeader(window: FileWindow): boolean {
  const [first] = scanInflux(window, 'latin1');
  if (first?.entry && first.offset === 0) return false;
  return !scanRecords(window, SEGMENT_HEADER_BYTES).next().done;
}

function* scanOurs(window: FileWindow, encoding: KeyEncoding): Generator<Found, void> {
  for (const { payload, offset, end } of scanRecords(window, SEGMENT_HEADER_BYTES)) {
    yield { entry: decodeEntry(payload[0], asBuffer(payload.subarray(1)), 'marquise', encoding), offset, end };
  }
}

function* scanInflux(window: FileWindow, encoding: KeyEncoding): Generator<Found, void> {
  for (const { type, payload, offset, end } of scanInfluxFrames(window)) {
    yield { entry: payload && decodeEntry(type, payload, 'influxdb', encoding), offset, end };
  }
}

function decodeEntry(type: number, payload: Buffer, format: WalFormat, encoding: KeyEncoding): WalEntry | undefined {
  switch (type) {
    case EntryType.write: {
      const columns = decodeWrite(payload, format, encoding);
      return columns && { type: 'write', columns };
    }
    case EntryType.delete:
      return decodeDelete(payload, encoding);
    case EntryType.deleteRange:
      return decodeDeleteRange(payload, encoding);
    case EntryType.record:
      return { type: 'record', payload };
    default:
      return undefined;
  }
}
