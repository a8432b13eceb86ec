// checkpoint.log. Integers are big-endian.
//
//   Mycenae's  | written at u64, in Unix seconds | JSON length u32 | JSON object from series key to block id |
//   ours       | a segment whose one record holds the same bytes, and so gives them a version and a checksum |
import { asBuffer } from '@marquise/types/internal';
import type { Disk } from '../disk/disk.js';
import { readFile } from '../disk/files.js';
import type { WalFormat } from '../entries/entry.js';
import { readSegment } from '../log/read-segment.js';
import { recordFraming } from '../log/record-format.js';

const HEADER_BYTES = 12;

export function encodeCheckpoint(table: ReadonlyMap<string, number>, nowMs: number, format: WalFormat): Buffer {
  const members = [...table.keys()].sort().map((key) => `${JSON.stringify(key)}:${table.get(key)}`);
  const json = Buffer.from(`{${members.join(',')}}`);
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeBigInt64BE(BigInt(Math.floor(nowMs / 1000)));
  header.writeUInt32BE(json.length, 8);
  if (format === 'influxdb') return Buffer.concat([header, json]);
  const { segmentHeader, frame } = recordFraming;
  return Buffer.concat([segmentHeader, frame([header, json], segmentHeader.length)]);
}

/** Empty if the file is missing, and undefined if it is damaged. */
export function readCheckpoint(disk: Disk, path: string): Map<string, number> | undefined {
  const bytes = readFile(disk, path);
  if (!bytes) return new Map();
  const [record] = readSegment(disk, path);
  return decodeTable(asBuffer(record?.payload ?? bytes));
}

function decodeTable(bytes: Buffer): Map<string, number> | undefined {
  try {
    const table: unknown = JSON.parse(bytes.toString('utf8', HEADER_BYTES));
    if (typeof table !== 'object' || table === null || Array.isArray(table)) return undefined;
    return Object.values(table).every(Number.isSafeInteger) ? new Map(Object.entries(table)) : undefined;
  } catch {
    return undefined;
  }
}
