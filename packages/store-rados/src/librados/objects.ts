import type { Access, Objects } from '../objects.js';
import type { Pool } from './pool.js';
import { append, ifUnchanged, replaceWith } from './steps.js';

export function accessOf(pool: Pool): Access {
  const objects: Objects = {
    name: pool.name,
    read: (name, offset, length) => pool.read(name, offset, length),
    put: async (name, bytes) => void (await pool.change(name, replaceWith(bytes))),
    swap: (name, bytes, version) =>
      pool.change(name, ifUnchanged(version === undefined ? undefined : { version }), replaceWith(bytes)),
    append: (name, bytes, version) => pool.change(name, ifUnchanged({ version }), append(bytes)),
    delete: (name) => pool.delete(name),
    list: (visit) => pool.list(visit),
    close: () => pool.close(),
  };
  return { objects, ...pool.patience };
}
