import { rangeError } from '@marquise/types/internal';
import type { Disk } from '../disk/disk.js';
import { type DamageListener, GapReporter } from './damage.js';
import { FileWindow } from './file-window.js';
import {
  checkSegmentHeader,
  decodeBodyLength,
  decodePayload,
  MARKER,
  RECORD_HEADER_BYTES,
  SEGMENT_HEADER_BYTES,
} from './record-format.js';

export interface LogRecord {
  /** Stays valid. It shares memory with its neighbours and has no alignment, so copy what you keep for long. */
  readonly payload: Uint8Array;
  readonly offset: number;
  /** Where the next record starts. */
  readonly end: number;
}

export interface ReadSegmentOptions {
  /** The `offset` or `end` of a record. By default, the start. */
  readonly from?: number;
  readonly onDamage?: DamageListener;
  /** Memory for the first records, whose payloads are then valid only until it is used again. */
  readonly scratch?: Buffer;
}

/**
 * The sound records of a segment, as far as it reached when reading began. It takes no lock and never writes,
 * so it can read another process's live log.
 */
export function* readSegment(disk: Disk, path: string, options: ReadSegmentOptions = {}): Generator<LogRecord, void> {
  const { from = 0, onDamage } = options;
  if (!Number.isSafeInteger(from) || from < 0) {
    throw rangeError('BAD_OFFSET', `Cannot read ${path} from byte ${from}. Give the offset or end of a record.`);
  }
  const file = disk.open(path, 'read');
  try {
    const window = new FileWindow(file, options.scratch);
    const start = Math.max(from, SEGMENT_HEADER_BYTES);
    const gaps = new GapReporter(path, checkSegmentHeader(file, path) ? start : from, onDamage);
    for (const record of scanRecords(window, start)) {
      gaps.sound(record.offset, record.end);
      yield record;
    }
    gaps.finish(window.sizeBytes);
  } finally {
    file.close();
  }
}

/** Takes linear time on any input: it never goes back, and checks no byte as part of two bodies. */
export function* scanRecords(window: FileWindow, from: number): Generator<LogRecord, void> {
  for (let offset = from; offset < window.sizeBytes; ) {
    const bodyBytes = decodeBodyLength(window.exactly(offset, RECORD_HEADER_BYTES), offset);
    const end = offset + RECORD_HEADER_BYTES + (bodyBytes ?? 0);
    if (bodyBytes === undefined || end > window.sizeBytes) {
      offset = window.find(MARKER, offset + 1);
      continue;
    }
    const record = window.exactly(offset, end - offset);
    if (record.length < end - offset) return;
    const payload = decodePayload(record);
    if (payload) yield { payload, offset, end };
    offset = end;
  }
}
