// One record of the series log. The log's own header carries the format version.
//
//   | type u8 | origin length u8 | origin | sources, as in Source.list ... |
import { Origin, Source, WireError } from '@marquise/types';

// In the order of their numbers.
const TYPES = ['put', 'forget', 'sealed'] as const;

export type SeriesRecord =
  /** `put` gives each address its whole dict and `forget` removes its entry. Either creates the origin. */
  | { readonly type: 'put' | 'forget'; readonly origin: Origin; readonly sources: readonly Source[] }
  /** A clean stop: everything before this is known to be on disk. It is the one byte alone. */
  | { readonly type: 'sealed' };

export function encodeSeriesRecord(record: SeriesRecord): Uint8Array[] {
  const type = TYPES.indexOf(record.type);
  if (record.type === 'sealed') return [Uint8Array.of(type)];
  return [Uint8Array.of(type, record.origin.length), Origin.toWire(record.origin), Source.list.toWire(record.sources)];
}

export function decodeSeriesRecord(bytes: Uint8Array): SeriesRecord {
  const type = TYPES[bytes[0]];
  if (type === undefined) throw new WireError('a record of the series log', `no record has the type ${bytes[0]}`);
  if (type === 'sealed') return { type };
  const originEnd = 2 + bytes[1];
  return {
    type,
    origin: Origin.fromWire(bytes.subarray(2, originEnd)),
    sources: Source.list.fromWire(bytes.subarray(originEnd)),
  };
}
