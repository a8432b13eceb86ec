// One record of the series log. The log's own header carries the format version.
//
//   | type u8 | origin length u8 | origin | sources, as in Source.list ... |
import { type Address, Origin, Source, WireError } from '@marquise/types';

// In the order of their numbers.
const TYPES = ['put', 'forget'] as const;

/** `put` gives each address its whole dict and `forget` removes its entry. Either creates the origin. */
export interface SeriesRecord {
  readonly type: 'put' | 'forget';
  readonly origin: Origin;
  readonly sources: readonly Source[];
}

export function encodeSeriesRecord({ type, origin, sources }: SeriesRecord): Uint8Array[] {
  return [Uint8Array.of(TYPES.indexOf(type), origin.length), Origin.toWire(origin), Source.list.toWire(sources)];
}

/** The same records, with only the last change to each address. Applying any of them again undoes nothing. */
export function lastChangesOf(records: readonly Uint8Array[]): Uint8Array[][] {
  const changed = new Map<Origin, Set<Address>>();
  const keepLast = (bytes: Uint8Array): Uint8Array[] => {
    const { type, origin, sources } = decodeSeriesRecord(bytes);
    const later = changed.get(origin) ?? new Set();
    changed.set(origin, later);
    const kept = sources.filter(({ address }) => !later.has(address));
    for (const { address } of kept) later.add(address);
    return kept.length === sources.length ? [bytes] : encodeSeriesRecord({ type, origin, sources: kept });
  };
  return records.toReversed().map(keepLast).reverse();
}

export function decodeSeriesRecord(bytes: Uint8Array): SeriesRecord {
  const type = TYPES[bytes[0]];
  if (type === undefined) throw new WireError('a record of the series log', `no record has the type ${bytes[0]}`);
  const originEnd = 2 + bytes[1];
  return {
    type,
    origin: Origin.fromWire(bytes.subarray(2, originEnd)),
    sources: Source.list.fromWire(bytes.subarray(originEnd)),
  };
}
