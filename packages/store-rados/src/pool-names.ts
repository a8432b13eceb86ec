// The object `marquise.names` holds the names that origins were derived from:
//
//   { "version": 1, "names": ["home_assistant"] }
//
// They are not in the object `marquise`, since a server of 0.1.0 on the same pool would write that without them.
import { MarquiseError } from '@marquise/types';
import { OriginNames } from '@marquise/types/internal';
import type { Pool } from './librados/pool.js';
import { ifUnchanged, replaceWith } from './librados/steps.js';

const NAME = 'marquise.names';
const VERSION = 1;
const MAX_BYTES = 16 * 2 ** 20;

export async function readNames(pool: Pool): Promise<OriginNames> {
  return decode(pool, (await pool.read(NAME, 0, MAX_BYTES))?.bytes);
}

export async function recordName(pool: Pool, name: string): Promise<void> {
  await pool.persist(NAME, async () => {
    const found = await pool.read(NAME, 0, MAX_BYTES);
    const names = decode(pool, found?.bytes);
    if (!names.add(name)) return true;
    const text = `${JSON.stringify({ version: VERSION, names: [...names.values()] })}\n`;
    return (await pool.write(NAME, ifUnchanged(found), replaceWith(Buffer.from(text)))) || undefined;
  });
}

/** A damaged object must not stop writes, so it counts as empty, and each name returns with its next writer. */
function decode(pool: Pool, bytes: Uint8Array | undefined): OriginNames {
  let fields: { version?: unknown; names?: unknown };
  try {
    fields = { ...JSON.parse(new TextDecoder().decode(bytes)) };
  } catch {
    return new OriginNames();
  }
  const { version, names } = fields;
  if (typeof version === 'number' && version > VERSION) {
    throw new MarquiseError(
      'NEWER_FORMAT',
      `The names in the pool ${pool.name} are in format ${version}, and this Marquise knows ${VERSION}. Upgrade Marquise.`,
    );
  }
  return OriginNames.of(Array.isArray(names) ? names : []);
}
