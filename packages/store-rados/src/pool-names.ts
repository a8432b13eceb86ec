// The object `marquise.names` holds the names that origins were derived from:
//
//   { "version": 1, "names": ["home_assistant"] }
//
// They are not in the object `marquise`, since a server of 0.1.0 on the same pool would write that without them.
import { OriginNames } from '@marquise/types/internal';
import { checkVersion } from './errors.js';
import { type Access, encodeJson, fieldsOf, readRest, update } from './objects.js';

const NAME = 'marquise.names';
const VERSION = 1;

export async function readNames({ objects }: Access): Promise<OriginNames> {
  return decode((await readRest(objects, NAME))?.bytes);
}

export function recordName(access: Access, name: string): Promise<void> {
  return update(access, NAME, (bytes) => {
    const names = decode(bytes);
    return names.add(name) ? encodeJson({ version: VERSION, names: [...names.values()] }) : undefined;
  });
}

/** A damaged object must not stop writes, so it counts as empty, and each name returns with its next writer. */
function decode(bytes: Uint8Array | undefined): OriginNames {
  const { version, names } = fieldsOf(bytes);
  checkVersion(`The Ceph object ${NAME}`, version, VERSION);
  return OriginNames.of(Array.isArray(names) ? names : []);
}
