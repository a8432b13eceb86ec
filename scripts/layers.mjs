// Imports point down these layers only. Apps may import any package, and nothing imports an app.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { readManifest, workspaceFolders } from './workspace.mjs';

const MAY_IMPORT = {
  types: [],
  columns: ['types'],
  codec: ['types'],
  promql: ['types', 'columns'],
  wal: ['types'],
  tsm: ['types', 'columns', 'codec', 'wal'],
  import: ['types', 'codec', 'tsm'],
  client: ['types', 'columns', 'wal'],
  instruments: ['types', 'client'],
  'transport-zmq': ['types'],
  'transport-http': ['types', 'codec'],
  'transport-prometheus': ['types', 'transport-http'],
  'ffi-binding': ['types', 'wal'],
  vault: ['types', 'columns', 'codec', 'wal', 'tsm', 'promql'],
  'store-rados': ['types', 'columns', 'vault'],
  server: ['types', 'columns', 'codec', 'promql', 'vault'],
  testkit: ['types'],
};

/** Optional peers, which may be loaded by `import()` and in no other way. */
const MAY_LOAD = {
  client: ['transport-zmq', 'transport-http', 'transport-prometheus', 'ffi-binding', 'vault', 'promql'],
};

const IMPORT = /(?:\bfrom |^import |\b(import|require)\()['"]([^'"\s]+)['"]/gm;

/** Every breach of the layers under `root`, as a sentence each. */
export function findBreaches(root) {
  return workspaceFolders(root).flatMap((folder) => {
    const [group, name] = folder.split('/');
    if (group === 'packages' && !MAY_IMPORT[name]) return [`${folder} has no place in scripts/layers.mjs.`];
    const manifest = readManifest(join(root, folder));
    const allowed = group === 'apps' ? Object.keys(MAY_IMPORT) : MAY_IMPORT[name];
    const isOutOfLayer = (dependency) =>
      dependency.startsWith('@marquise/') && !allowed.includes(dependency.split('/')[1]);
    const breaches = Object.keys(manifest.dependencies ?? {})
      .filter(isOutOfLayer)
      .map((dependency) => `${folder} may not depend on ${dependency}.`);

    const source = join(root, folder, 'src');
    const files = existsSync(source)
      ? readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.ts'))
      : [];
    for (const file of files) {
      const code = readFileSync(join(source, file), 'utf8').replace(/^\s*(\/\/|\/?\*).*$/gm, '');
      for (const [, call, specifier] of code.matchAll(IMPORT)) {
        const where = `${folder}/src/${file.replaceAll(sep, '/')}`;
        if (specifier.startsWith('.')) {
          const target = relative(join(root, folder), join(source, dirname(file), specifier));
          if (target.startsWith('..')) breaches.push(`${where} reaches outside its package for ${specifier}.`);
        } else if (
          isOutOfLayer(specifier) &&
          !(call === 'import' && MAY_LOAD[name]?.includes(specifier.split('/')[1]))
        ) {
          breaches.push(`${where} may not import ${specifier}.`);
        } else if (name === 'types' && specifier.startsWith('node:')) {
          breaches.push(`${where} may not import ${specifier}: types does no I/O.`);
        }
      }
    }
    return breaches;
  });
}
