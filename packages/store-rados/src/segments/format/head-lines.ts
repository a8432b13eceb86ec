// The head of an origin is lines of text: the manifest, and then one for each entry.
//
//   line    | JSON | trailer |
//   trailer | space | the manifest's revision, 12 hex digits | space | CRC of all before it, 8 hex digits | newline |
//
// So the last trailer that a reader has seen tells it whether the head has only grown since, or has been replaced.
import { crc32 } from 'node:zlib';
import { asBuffer } from '@marquise/types/internal';
import { checkVersion, damagedObject } from '../../errors.js';
import { fieldsOf } from '../../objects.js';
import type { Contents, Entry, Manifest } from './manifest.js';

const VERSION = 2;
export const TRAILER_BYTES = 23;
const CHECKSUM_BYTES = 9;

export function encodeHead({ manifest, entries }: Contents): Buffer {
  return Buffer.concat([{ version: VERSION, ...manifest }, ...entries].map((value) => encodeLine(value, manifest)));
}

export function encodeLine(value: object, { revision }: Manifest): Buffer {
  const text = `${JSON.stringify(value)} ${revision.toString(16).padStart(12, '0')} `;
  return Buffer.from(`${text}${crc32(text).toString(16).padStart(8, '0')}\n`);
}

export function decodeHead(name: string, bytes: Uint8Array): Contents {
  const end = bytes.indexOf(0x0a) + 1;
  // Before the checksum, since a later version may lay out its lines in another way.
  checkVersion(
    `The Ceph object ${name}`,
    Number(/^\{"version":(\d+)/.exec(asBuffer(bytes).toString('latin1', 0, 32))?.[1]),
    VERSION,
  );
  const [{ version, ...manifest } = {}] = decodeLines(name, bytes.subarray(0, end));
  if (version !== VERSION) throw damagedObject(name, 'it has no manifest');
  return withEntries(name, { manifest: manifest as unknown as Manifest, entries: [] }, bytes.subarray(end));
}

/** Takes in the lines that a head has gained. */
export function withEntries(name: string, { manifest, entries: known }: Contents, bytes: Uint8Array): Contents {
  const entries = [...known, ...(decodeLines(name, bytes) as unknown as Entry[])];
  const gap = entries.findIndex(({ seq }, index) => seq !== manifest.flushed + index + 1);
  if (gap >= 0) throw damagedObject(name, `it lacks the entry ${manifest.flushed + gap + 1}`);
  return { manifest, entries };
}

function decodeLines(name: string, bytes: Uint8Array): Record<string, unknown>[] {
  const values: Record<string, unknown>[] = [];
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(0x0a, start) + 1;
    const line = asBuffer(bytes.subarray(start, end));
    const checksum = Number.parseInt(line.subarray(-CHECKSUM_BYTES).toString(), 16);
    if (line.length <= TRAILER_BYTES || checksum !== crc32(line.subarray(0, -CHECKSUM_BYTES))) {
      throw damagedObject(name, 'one of its lines fails its checksum');
    }
    values.push(fieldsOf(line.subarray(0, -TRAILER_BYTES)));
    start = end;
  }
  return values;
}
