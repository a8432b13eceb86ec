// An install from git packs only the root package, so `prepare` puts everything inside it:
//
//   dist/bin/marquise.js   the command
//   dist/lib/NAME.js       `marquise/NAME`, which re-exports @marquise/NAME, and NAME.cjs for `require`
//   dist/node_modules/     our packages as they are built, and their dependencies at the locked versions
//
// The native modules are those of the platform that installs, which is why the root is never published.
import { cpSync, existsSync, lstatSync, mkdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readManifest, root, workspaceFolders } from './workspace.mjs';

const dist = join(root, 'dist');

export function assemble() {
  rmSync(dist, { recursive: true, force: true });
  const libraries = workspaceFolders().filter((folder) => folder.startsWith('packages/'));
  copyWithDependencies([...libraries, 'apps/cli'].map((folder) => realpathSync(join(root, folder))));

  for (const { name, exports } of libraries.map((folder) => readManifest(join(root, folder)))) {
    for (const subpath of Object.keys(exports).filter((subpath) => subpath !== './internal')) {
      const specifier = name + subpath.slice(1);
      const path = join(dist, 'lib', specifier.replace('@marquise/', ''));
      for (const ending of ['.js', '.d.ts', '.d.cts']) write(path + ending, `export * from '${specifier}';\n`);
      write(`${path}.cjs`, `module.exports = require('${specifier}');\n`);
    }
  }
  write(join(dist, 'bin/marquise.js'), "#!/usr/bin/env node\nimport '@marquise/cli/bin/marquise.js';\n", 0o755);
}

/** The first version of a name to be met goes to the top. Any other goes inside the package that needs it. */
function copyWithDependencies(folders) {
  const top = new Map();
  const queue = folders.map((source) => ({ source, parent: dist, nested: new Map() }));
  for (const { source, parent, nested } of queue) {
    const manifest = readManifest(source);
    const { name } = manifest;
    if ((nested.get(name) ?? top.get(name)) === source) continue;
    const isNested = top.has(name);
    (isNested ? nested : top).set(name, source);
    const target = join(isNested ? parent : dist, 'node_modules', name);
    copyPackage(source, target, manifest);

    const visible = new Map(isNested ? nested : []);
    for (const dependency of Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies })) {
      const found = findInstalled(source, dependency);
      if (found) queue.push({ source: found, parent: target, nested: visible });
    }
  }
}

function copyPackage(source, target, { name, files }) {
  // npm would obey a dependency's ignore files when it packs the root.
  const filter = (path) => path === source || !['node_modules', '.npmignore', '.gitignore'].includes(basename(path));
  for (const part of name.startsWith('@marquise/') ? ['package.json', ...files] : ['.']) {
    cpSync(join(source, part), join(target, part), { recursive: true, filter });
  }
}

/** Undefined for an optional dependency of another platform. */
function findInstalled(from, name) {
  const path = join(from, 'node_modules', name);
  if (existsSync(path)) return realpathSync(path);
  return dirname(from) === from ? undefined : findInstalled(dirname(from), name);
}

function write(path, text, mode) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

/**
 * For `npm install -g git+…`, npm's inner install inherits the global mode, and replaces the target folder with a link
 * to this temporary clone. The package would be unpacked through that link, and vanish with the clone.
 */
export function undoGlobalLink() {
  const { _PACOTE_NO_PREPARE_, npm_config_global, npm_config_global_prefix } = process.env;
  if (!_PACOTE_NO_PREPARE_ || npm_config_global !== 'true') return;
  const target = join(npm_config_global_prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/marquise');
  if (!existsSync(target) || !lstatSync(target).isSymbolicLink() || realpathSync(target) !== realpathSync(root)) return;
  rmSync(target);
  mkdirSync(target);
}
