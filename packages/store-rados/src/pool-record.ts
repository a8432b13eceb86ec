// The object `marquise`, which Vaultaire does not have:
//
//   { "version": 1, "keep": "last", "origins": ["SHOP"] }
//
// It lists the origins because the other way to find them is to list the whole pool.
import { isOrigin, MarquiseError, type Origin } from '@marquise/types';
import type { Keep } from '@marquise/vault';
import { damagedObject } from './errors.js';
import { originOfObject } from './layout.js';
import type { Pool } from './librados/pool.js';
import { ifUnchanged, replaceWith } from './librados/steps.js';

const NAME = 'marquise';
const VERSION = 1;
const MAX_BYTES = 2 ** 20;

export interface PoolRecord {
  readonly keep: Keep;
  readonly origins: readonly Origin[];
}

type Stored = PoolRecord & { readonly version: bigint };

/** The record of a pool. If it has none, one is worked out, and stored unless `readOnly`. */
export function openRecord(pool: Pool, options: { keep?: Keep; readOnly?: boolean }): Promise<PoolRecord> {
  const checked = (record: PoolRecord): PoolRecord => {
    if (options.keep === undefined || options.keep === record.keep) return record;
    throw new MarquiseError(
      'KEEP_MISMATCH',
      `The vault in the pool ${pool.name} keeps the ${record.keep} write of a point, which cannot change. ` +
        'Leave out "keep", or use a new pool.',
    );
  };
  return pool.persist(NAME, async () => {
    const stored = await readRecord(pool);
    if (stored) return checked(stored);
    const origins = await scanOrigins(pool);
    // Another server may have made the record and then the objects that were just seen.
    if (await readRecord(pool)) return undefined;
    const record = checked({ keep: origins.length > 0 ? 'first' : (options.keep ?? 'last'), origins });
    return options.readOnly || (await writeRecord(pool, record, undefined)) ? record : undefined;
  });
}

/** Adds an origin to the record, or makes the record again as `opened` had it if it is gone. */
export async function recordOrigin(pool: Pool, origin: Origin, opened: PoolRecord): Promise<void> {
  await pool.persist(NAME, async () => {
    const stored = await readRecord(pool);
    if (stored?.origins.includes(origin)) return true;
    const { keep, origins } = stored ?? opened;
    return (await writeRecord(pool, { keep, origins: [...new Set([...origins, origin])].sort() }, stored)) || undefined;
  });
}

/** Lists the whole pool. */
export async function scanOrigins(pool: Pool): Promise<Origin[]> {
  const origins = new Set<Origin>();
  await pool.list((name) => {
    const origin = originOfObject(name);
    if (origin) origins.add(origin);
  });
  return [...origins].sort();
}

export async function readRecord(pool: Pool): Promise<Stored | undefined> {
  const found = await pool.read(NAME, 0, MAX_BYTES);
  if (!found) return undefined;
  let fields: { version?: unknown; keep?: unknown; origins?: unknown } | null;
  try {
    fields = JSON.parse(new TextDecoder().decode(found.bytes));
  } catch (cause) {
    throw damagedObject(NAME, 'it is not JSON', cause);
  }
  const { version, keep, origins } = fields ?? {};
  if (typeof version === 'number' && version > VERSION) {
    throw new MarquiseError(
      'NEWER_FORMAT',
      `The pool ${pool.name} is in format ${version}, and this Marquise knows ${VERSION}. Upgrade Marquise.`,
    );
  }
  if (version !== VERSION || (keep !== 'first' && keep !== 'last') || !Array.isArray(origins)) {
    throw damagedObject(NAME, 'it lacks its version, its keep or its origins');
  }
  return { keep, origins: origins.map(String).filter(isOrigin), version: found.version };
}

function writeRecord(pool: Pool, { keep, origins }: PoolRecord, earlier: Stored | undefined): Promise<boolean> {
  const text = `${JSON.stringify({ version: VERSION, keep, origins })}\n`;
  return pool.write(NAME, ifUnchanged(earlier), replaceWith(Buffer.from(text)));
}
