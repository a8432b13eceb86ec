// Compiles the package in this folder into a few files, for those that every program loads at its start.
// Node takes about a millisecond for each module, and the client with what it imports has a hundred.
// Arguments name further entries, such as the script of a worker.
import { rmSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { build } from 'rolldown';
import { readManifest } from './workspace.mjs';

const { exports = { '.': { default: './dist/main.js' } } } = readManifest('.');
const entries = Object.values(exports)
  .map((entry) => /^\.\/dist\/(.*)\.js$/.exec(entry.default ?? '')?.[1])
  .filter(Boolean)
  .concat(process.argv.slice(2));

rmSync('dist', { recursive: true, force: true });
await build({
  input: Object.fromEntries(entries.map((entry) => [entry, `src/${entry}.ts`])),
  platform: 'node',
  external: (specifier) => !specifier.startsWith('.') && !specifier.startsWith('src/') && !isAbsolute(specifier),
  output: { dir: 'dist', sourcemap: true, sourcemapExcludeSources: true },
});
