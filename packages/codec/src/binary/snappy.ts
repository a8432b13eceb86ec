import { createRequire } from 'node:module';

let library: typeof import('snappy') | undefined;

/** The native library, which loads on first use. */
export function snappy(): typeof import('snappy') {
  // A CommonJS bundle has an empty `import.meta`.
  library ??= createRequire(import.meta.url ?? __filename)('snappy') as typeof import('snappy');
  return library;
}
