import { createRequire } from 'node:module';

let library: typeof import('snappy') | undefined;

/** The native library, which loads on first use. */
export function snappy(): typeof import('snappy') {
  library ??= createRequire(import.meta.url)('snappy') as typeof import('snappy');
  return library;
}
