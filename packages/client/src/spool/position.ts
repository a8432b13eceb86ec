// The last acknowledged record of a slot, as one line of decimal numbers padded to 80 bytes:
//
//   version  segment  end offset  sequence  told at
//
// It is only a hint, never synced. It is believed only if it names the slot's oldest segment, and that segment
// has exactly such a record. Otherwise everything is sent again, in order, which changes nothing at the far end.
import { join } from 'node:path';
import { type Disk, readFile } from '@marquise/wal/log';
import { writeInPlace } from './small-files.js';

const VERSION = 1;

export function positionOf(segment: number, end: number, record: { sequence: number; toldMs: number }): string {
  return `${VERSION} ${segment} ${end} ${record.sequence} ${record.toldMs}`;
}

export function readPosition(disk: Disk, slot: string): string | undefined {
  try {
    return new TextDecoder().decode(readFile(disk, join(slot, 'position'))).trim();
  } catch {
    return undefined;
  }
}

export function writePosition(disk: Disk, slot: string, position: string): void {
  try {
    writeInPlace(disk, join(slot, 'position'), `${position.padEnd(79)}\n`);
  } catch {
    // Without the hint, the next client sends a few points twice.
  }
}
