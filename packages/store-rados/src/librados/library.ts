// Loads librados on first use, so that a machine without it loses nothing else.
import { promisify } from 'node:util';
import { MarquiseError } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';

type Koffi = typeof import('koffi')['default'];
export type NativeFunction = ReturnType<ReturnType<Koffi['load']>['func']>;
/** What koffi makes of a pointer that is not NULL. */
export type Pointer = bigint;

/** Each function less its prefix `rados_`, as its result and its parameters. */
const DECLARATIONS = {
  create: ['int', '_Out_ void **cluster, const char *user'],
  conf_read_file: ['int', 'void *cluster, const char *path'],
  conf_set: ['int', 'void *cluster, const char *option, const char *value'],
  conf_get: ['int', 'void *cluster, const char *option, void *value, size_t room'],
  connect: ['int', 'void *cluster'],
  shutdown: ['void', 'void *cluster'],

  ioctx_create: ['int', 'void *cluster, const char *pool, _Out_ void **io'],
  ioctx_destroy: ['void', 'void *io'],
  ioctx_get_pool_name: ['int', 'void *io, void *name, unsigned int room'],
  ioctx_pool_requires_alignment2: ['int', 'void *io, _Out_ int *requires'],

  nobjects_list_open: ['int', 'void *io, _Out_ void **listing'],
  nobjects_list_next: ['int', 'void *listing, _Out_ const char **name, void *key, void *space'],
  nobjects_list_close: ['void', 'void *listing'],

  aio_create_completion: ['int', 'void *argument, void *onComplete, void *onSafe, _Out_ void **completion'],
  aio_is_complete: ['int', 'void *completion'],
  aio_get_return_value: ['int', 'void *completion'],
  aio_get_version: ['uint64_t', 'void *completion'],
  aio_release: ['void', 'void *completion'],

  create_read_op: ['void *', ''],
  read_op_stat: ['void', 'void *op, void *size, void *modified, void *result'],
  read_op_read: ['void', 'void *op, uint64_t offset, size_t length, void *bytes, void *bytesRead, void *result'],
  aio_read_op_operate: ['int', 'void *op, void *io, void *completion, const char *name, int flags'],
  release_read_op: ['void', 'void *op'],

  create_write_op: ['void *', ''],
  write_op_create: ['void', 'void *op, int exclusive, const char *unused'],
  write_op_assert_version: ['void', 'void *op, uint64_t version'],
  write_op_cmpext: ['void', 'void *op, const void *bytes, size_t length, uint64_t offset, void *result'],
  write_op_append: ['void', 'void *op, const void *bytes, size_t length'],
  write_op_write_full: ['void', 'void *op, const void *bytes, size_t length'],
  write_op_remove: ['void', 'void *op'],
  write_op_setxattr: ['void', 'void *op, const char *name, const char *value, size_t length'],
  write_op_exec: ['void', 'void *op, const char *cls, const char *method, const void *in, size_t length, void *result'],
  aio_write_op_operate: ['int', 'void *op, void *io, void *completion, const char *name, void *modified, int flags'],
  release_write_op: ['void', 'void *op'],
} as const;

export type Librados = Record<keyof typeof DECLARATIONS, NativeFunction> & {
  readonly koffi: Koffi;
  /** Where the steps of an operation may write results that nobody reads. */
  readonly sink: Pointer;
};

const RTLD_NOW_AND_NODELETE = 0x1002;

let loaded: Librados | undefined;

export async function loadLibrados(): Promise<Librados> {
  const path = process.env.MARQUISE_LIBRADOS || 'librados.so.2';
  try {
    if (process.platform !== 'linux') throw new Error('this is not Linux');
    const { default: koffi } = await import('koffi');
    loaded ??= bind(koffi, path);
    return loaded;
  } catch (cause) {
    throw new MarquiseError(
      'LIBRARY_MISSING',
      `A vault on Ceph needs ${path}, which did not load (${messageOf(cause)}). Install it with ` +
        '"apt install librados2" or "dnf install librados2", or set MARQUISE_LIBRADOS to its file.',
      { cause },
    );
  }
}

function bind(koffi: Koffi, path: string): Librados {
  const library = koffi.load(path);
  // koffi unloads a library as its thread ends, which is a crash while librados's own threads run.
  koffi.load(null).func('void *dlopen(const char *, int)')(path, RTLD_NOW_AND_NODELETE);
  const functions = Object.entries(DECLARATIONS).map(([name, [result, parameters]]) => [
    name,
    library.func(`${result} rados_${name}(${parameters})`),
  ]);
  return { ...Object.fromEntries(functions), koffi, sink: koffi.alloc('int', 1) };
}

/**
 * Makes a call that waits, on one of the four threads that libuv shares with `fs`. Only connecting, listing and
 * closing do that, one call at a time. Reads and writes hold no thread.
 */
export function offThread(call: NativeFunction, ...args: unknown[]): Promise<number> {
  return promisify(call.async as (...all: unknown[]) => void).apply(call, args as []) as unknown as Promise<number>;
}
