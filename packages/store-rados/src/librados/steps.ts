// The steps of a write. Ceph applies those of one object together, or not at all.
import type { Librados, Pointer } from './library.js';

export interface Step {
  readonly sizeBytes?: number;
  addTo(op: Pointer, rados: Librados): void;
}

export function append(bytes: Uint8Array): Step {
  return { sizeBytes: bytes.length, addTo: (op, rados) => rados.write_op_append(op, bytes, bytes.length) };
}

export function replaceWith(bytes: Uint8Array): Step {
  return { sizeBytes: bytes.length, addTo: (op, rados) => rados.write_op_write_full(op, bytes, bytes.length) };
}

/** Makes an empty object if there is none. */
export const create: Step = { addTo: (op, rados) => rados.write_op_create(op, 0, null) };

export const remove: Step = { addTo: (op, rados) => rados.write_op_remove(op) };

/** Changes the version of an object, and none of its bytes. */
export const touch: Step = { addTo: (op, rados) => rados.write_op_setxattr(op, 'marquise.touched', '1', 1) };

/** Goes on only if the object is still as it was found: at that version, or missing. */
export function ifUnchanged(found: { readonly version: bigint } | undefined): Step {
  return {
    addTo: (op, rados) =>
      found ? rados.write_op_assert_version(op, found.version) : rados.write_op_create(op, 1, null),
  };
}

/** Goes on only if the object has these bytes. Past its end, all bytes count as zero. */
export function ifHolds(bytes: Uint8Array, offset: number): Step {
  return { addTo: (op, rados) => rados.write_op_cmpext(op, bytes, bytes.length, offset, rados.sink) };
}

/** Calls a method of one of the classes that an OSD runs. */
export function call(className: string, method: string, input: Uint8Array): Step {
  return { addTo: (op, rados) => rados.write_op_exec(op, className, method, input, input.length, rados.sink) };
}
