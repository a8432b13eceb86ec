// The object `marquise`, which Vaultaire does not have. Its version is that of the pool's layout.
//
//   { "version": 2, "keep": "last", "origins": ["SHOP"] }
//
// It lists the origins because the other way to find them is to list the whole pool.
import { isOrigin, MarquiseError, type Origin } from '@marquise/types';
import type { Keep } from '@marquise/vault';
import { checkVersion, damagedObject } from './errors.js';
import { type Access, encodeJson, fieldsOf, type Objects, persist, readRest, update } from './objects.js';
import { PREFIX } from './segments/format/names.js';
import { originOfObject } from './vaultaire/layout.js';

const NAME = 'marquise';
/** In the order of their versions, from 1. */
export const LAYOUTS = ['vaultaire', 'segments'] as const;

export type Layout = (typeof LAYOUTS)[number];

export interface PoolRecord {
  readonly layout: Layout;
  readonly keep: Keep;
  readonly origins: readonly Origin[];
}

/** The record of a pool. If it has none, one is worked out, and stored unless `readOnly`. An empty pool gets `layout`. */
export function openRecord(
  access: Access,
  options: { layout: Layout; keep?: Keep; readOnly?: boolean },
): Promise<PoolRecord> {
  const { objects } = access;
  const checked = (record: PoolRecord): PoolRecord => {
    if (options.keep === undefined || options.keep === record.keep) return record;
    throw new MarquiseError(
      'KEEP_MISMATCH',
      `The vault in the pool ${objects.name} keeps the ${record.keep} write of a point, which cannot change. ` +
        'Leave out "keep", or use a new pool.',
    );
  };
  return persist(access, NAME, async () => {
    const stored = await readRecord(objects);
    if (stored) return checked(stored);
    const { origins, hasSegments } = await survey(objects);
    // Another server may have made the record and then the objects that were just seen.
    if (await readRecord(objects)) return undefined;
    if (hasSegments) throw damagedObject(NAME, 'it is missing, though the pool has data');
    const record = checked(
      origins.length > 0
        ? { layout: 'vaultaire', keep: 'first', origins }
        : { layout: options.layout, keep: options.keep ?? 'last', origins },
    );
    return options.readOnly || (await objects.swap(NAME, encode(record), undefined)) !== undefined ? record : undefined;
  });
}

/** Adds an origin to the record, or makes the record again as `opened` had it if it is gone. */
export function recordOrigin(access: Access, origin: Origin, opened: PoolRecord): Promise<void> {
  return update(access, NAME, (bytes) => {
    const record = bytes ? decode(access.objects, bytes) : opened;
    if (bytes && record.origins.includes(origin)) return undefined;
    return encode({ ...record, origins: [...new Set([...record.origins, origin])].sort() });
  });
}

export async function readRecord(objects: Objects): Promise<PoolRecord | undefined> {
  const found = await readRest(objects, NAME);
  return found && decode(objects, found.bytes);
}

/** Lists the pool. `origins` are those that have objects of Vaultaire's. */
export async function survey(objects: Objects): Promise<{ origins: Origin[]; hasSegments: boolean }> {
  const origins = new Set<Origin>();
  let hasSegments = false;
  await objects.list((name) => {
    const origin = originOfObject(name);
    if (origin) origins.add(origin);
    hasSegments ||= name.startsWith(PREFIX);
  });
  return { origins: [...origins].sort(), hasSegments };
}

function decode(objects: Objects, bytes: Uint8Array): PoolRecord {
  const { version, keep, origins } = fieldsOf(bytes);
  checkVersion(`The pool ${objects.name}`, version, LAYOUTS.length);
  const layout = typeof version === 'number' ? LAYOUTS[version - 1] : undefined;
  if (!layout || (keep !== 'first' && keep !== 'last') || !Array.isArray(origins)) {
    throw damagedObject(NAME, 'it is not JSON with a version, a keep and origins');
  }
  return { layout, keep, origins: origins.map(String).filter(isOrigin) };
}

function encode({ layout, keep, origins }: PoolRecord): Uint8Array {
  return encodeJson({ version: LAYOUTS.indexOf(layout) + 1, keep, origins });
}
