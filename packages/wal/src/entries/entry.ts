import type { Column, TimeRange } from '@marquise/types';

/** Ours has checksums, `word` columns and opaque records. InfluxDB's is the one that `influxd` replays. */
export type WalFormat = 'marquise' | 'influxdb';

/** Keys are bytes. A string stands for its UTF-8 form, or with `latin1` for one byte to each character. */
export type KeyEncoding = 'utf8' | 'latin1';

export type Key = string | Uint8Array;

export type WalEntry =
  | { readonly type: 'write'; readonly columns: readonly (readonly [key: string, column: Column])[] }
  | { readonly type: 'delete'; readonly keys: readonly string[] }
  | { readonly type: 'deleteRange'; readonly keys: readonly string[]; readonly range: TimeRange }
  | { readonly type: 'record'; readonly payload: Uint8Array };

/** The first byte of an entry. InfluxDB has the first three. */
export const EntryType = { write: 1, delete: 2, deleteRange: 3, record: 4 } as const;

/** An entry before it is framed: its type byte, then its payload. */
export type EncodedEntry = readonly Uint8Array[];

export function encodedEntry(type: keyof typeof EntryType, ...payload: Uint8Array[]): EncodedEntry {
  return [Uint8Array.of(EntryType[type]), ...payload];
}
