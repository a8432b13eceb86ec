import { createRequire } from 'node:module';

/** Loads a native package in a way that bundlers do not follow, since they cannot carry it. Throws if it is out of reach. */
export function loadAddon<T>(name: 'koffi' | 'snappy'): T {
  // A CommonJS bundle has an empty `import.meta`.
  return createRequire(import.meta.url ?? __filename)(name);
}
