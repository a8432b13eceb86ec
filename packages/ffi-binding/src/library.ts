// Finds and loads the C libraries, and turns their errno into errors.
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { MarquiseError } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { toText } from './arguments.js';

type Koffi = typeof import('koffi');
type Library = ReturnType<Koffi['load']>;
export type NativeFunction = ReturnType<Library['func']>;
/** What koffi makes of a pointer that is not NULL. */
export type Pointer = bigint;

export interface LibraryOptions {
  /** The library's file or folder, or several with ":" between. Default `LIBMARQUISE_PATH`, then the system's places. */
  readonly path?: string;
}

const RTLD_NOW_AND_NODELETE = 0x1002;
const SIG_SETMASK = 2;
const SIGSET_BYTES = 128;
/** ZeroMQ's own values of errno, which libmarquise 1 passes on. */
const ZMQ_ERRORS = new Map<number, [code: string, text: string]>([
  [156_384_764, ['ENOCOMPATPROTO', 'the protocol does not suit the socket']],
  [156_384_765, ['ETERM', 'the consumer is shutting down']],
]);

let loaded: { koffi: Koffi; libc: Record<'dlopen' | 'sigfillset' | 'sigmask', NativeFunction> } | undefined;

function native(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  if (process.platform !== 'linux')
    throw new MarquiseError('LIBRARY_MISSING', 'libmarquise runs on Linux only. Use a tcp:// URL, which needs no C.');
  const koffi: Koffi = createRequire(import.meta.url)('koffi');
  const self = koffi.load(null);
  const libc = {
    dlopen: self.func('void *dlopen(const char *, int)'),
    sigfillset: self.func('int sigfillset(void *)'),
    sigmask: self.func('int pthread_sigmask(int, const void *, void *)'),
  };
  loaded = { koffi, libc };
  return loaded;
}

/** Returns a function that loads one version of the library on first use, and gives its functions by name. */
export function libraryLoader<Name extends string>(
  fileName: string,
  declarations: Record<Name, string>,
): (options: LibraryOptions) => Record<Name, NativeFunction> {
  const byPath = new Map<string, Record<Name, NativeFunction>>();
  return ({ path = process.env.LIBMARQUISE_PATH ?? '' }) => {
    const functions = byPath.get(path) ?? load(fileName, placesFor(fileName, toText(path, 'The path')), declarations);
    byPath.set(path, functions);
    return functions;
  };
}

function placesFor(fileName: string, path: string): string[] {
  // `make install` puts it in /usr/local/lib, which not every system's loader searches.
  if (path === '') return [fileName, join('/usr/local/lib', fileName)];
  return path
    .split(delimiter)
    .filter(Boolean)
    .map((entry) =>
      statSync(entry, { throwIfNoEntry: false })?.isDirectory() ? resolve(entry, fileName) : resolve(entry),
    );
}

function load<Name extends string>(
  fileName: string,
  places: string[],
  declarations: Record<Name, string>,
): Record<Name, NativeFunction> {
  const { koffi, libc } = native();
  const failures: string[] = [];
  for (const place of places) {
    try {
      const library = koffi.load(place);
      const functions = Object.entries<string>(declarations).map(([name, text]) => [name, library.func(text)]);
      // koffi unloads a library as its thread ends, which is a crash if the library's own threads still run.
      libc.dlopen(place, RTLD_NOW_AND_NODELETE);
      return Object.fromEntries(functions);
    } catch (error) {
      failures.push(`\n  ${place === fileName ? "the system loader's folders" : place}: ${messageOf(error)}`);
    }
  }
  throw new MarquiseError(
    'LIBRARY_MISSING',
    `Cannot load ${fileName}. Install it, or set LIBMARQUISE_PATH to its file or folder. Looked in:${failures.join('')}`,
  );
}

/** Threads inherit the signal mask, so those that `start` makes never get a signal. */
export function withSignalsBlocked<T>(start: () => T): T {
  const { libc } = native();
  const all = Buffer.alloc(SIGSET_BYTES);
  const before = Buffer.alloc(SIGSET_BYTES);
  libc.sigfillset(all);
  libc.sigmask(SIG_SETMASK, all, before);
  try {
    return start();
  } finally {
    libc.sigmask(SIG_SETMASK, before, null);
  }
}

/** The errno of the C call that has just failed, as Node reports its own. `hints` explains codes. */
export function systemError(syscall: string, hints: Record<string, string> = {}): NodeJS.ErrnoException {
  const number = native().koffi.errno();
  const [code, text] = ZMQ_ERRORS.get(number) ?? getSystemErrorMap().get(-number) ?? ['UNKNOWN', `error ${number}`];
  const message = `${code}: ${text}, ${syscall}${hints[code] ? `. ${hints[code]}` : ''}`;
  return Object.assign(new Error(message), { code, errno: -number, syscall });
}
