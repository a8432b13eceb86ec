// InfluxDB's segments: entries one after another, with no file header and no checksum.
//
//   | entry type u8 | compressed length u32, big-endian | snappy block of the payload |

import { MarquiseError } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { loadAddon } from '../addon.js';
import type { FileWindow } from '../log/file-window.js';
import { type Framing, MAX_PAYLOAD_BYTES } from '../log/record-format.js';
import { EntryType } from './entry.js';

export interface InfluxFrame {
  readonly type: number;
  /** Undefined if the type is unknown, or the block does not decompress. */
  readonly payload: Buffer | undefined;
  readonly offset: number;
  readonly end: number;
}

const FRAME_HEADER_BYTES = 5;
/** Snappy's densest element turns 3 bytes into 64. */
const MAX_EXPANSION = 22;

type Snappy = typeof import('snappy');
let loadedSnappy: Snappy | undefined;

export const influxFraming: Framing = {
  segmentHeader: new Uint8Array(0),
  frame([type, ...payload]): Uint8Array {
    const block = snappy().compressSync(payload.length === 1 ? payload[0] : Buffer.concat(payload));
    const frame = Buffer.allocUnsafe(FRAME_HEADER_BYTES + block.length);
    frame.set(type);
    frame.writeUInt32BE(block.length, 1);
    frame.set(block, FRAME_HEADER_BYTES);
    return frame;
  },
};

/**
 * Follows the stored lengths for as long as they make sense. With no checksum, a search for the next entry could
 * take a string value for one, so the only gap it crosses is a run of zeros: influxd leaves those after a repair.
 */
export function* scanInfluxFrames(window: FileWindow): Generator<InfluxFrame, void> {
  for (let offset = skipZeros(window, 0); offset < window.sizeBytes; ) {
    const header = window.exactly(offset, FRAME_HEADER_BYTES);
    if (header.length < FRAME_HEADER_BYTES) return;
    const blockBytes = header.readUInt32BE(1);
    const end = offset + FRAME_HEADER_BYTES + blockBytes;
    if (end > window.sizeBytes || blockBytes > 2 * MAX_PAYLOAD_BYTES - 1) return;
    const type = header[0];
    const isKnown = type <= EntryType.deleteRange;
    const payload = isKnown ? uncompress(window.exactly(offset + FRAME_HEADER_BYTES, blockBytes)) : undefined;
    yield { type, payload, offset, end };
    offset = skipZeros(window, end);
  }
}

function skipZeros(window: FileWindow, from: number): number {
  for (let offset = from; ; ) {
    const bytes = window.atLeast(offset, 1);
    if (bytes.length === 0) return window.sizeBytes;
    const found = bytes.findIndex((byte) => byte !== 0);
    if (found >= 0) return offset + found;
    offset += bytes.length;
  }
}

function uncompress(block: Buffer): Buffer | undefined {
  // The library allocates whatever the block claims.
  if (claimedLength(block) > Math.min(block.length * MAX_EXPANSION, MAX_PAYLOAD_BYTES)) return undefined;
  const { uncompressSync } = snappy();
  try {
    return uncompressSync(block, { asBuffer: true }) as Buffer;
  } catch {
    return undefined;
  }
}

/** The varint that starts a snappy block. Infinite if there is none. */
function claimedLength(block: Buffer): number {
  let length = 0;
  for (let index = 0; index < Math.min(block.length, 5); index++) {
    length += (block[index] & 0x7f) * 2 ** (7 * index);
    if (block[index] < 0x80) return length;
  }
  return Number.POSITIVE_INFINITY;
}

function snappy(): Snappy {
  try {
    loadedSnappy ??= loadAddon<Snappy>('snappy');
    return loadedSnappy;
  } catch (cause) {
    throw new MarquiseError(
      'SNAPPY_UNAVAILABLE',
      `InfluxDB's format needs the snappy package, which did not load: ${messageOf(cause)}. Reinstall it on this platform.`,
      { cause },
    );
  }
}
