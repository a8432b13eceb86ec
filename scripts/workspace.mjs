import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Every package and app, as a path from the root such as `packages/types`. */
export function workspaceFolders(base = root) {
  return ['packages', 'apps']
    .filter((group) => existsSync(join(base, group)))
    .flatMap((group) => readdirSync(join(base, group)).map((name) => `${group}/${name}`))
    .filter((folder) => existsSync(join(base, folder, 'package.json')));
}

export function readManifest(folder) {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/** The package or app that a path lies in, if any. */
export function folderAt(path) {
  return workspaceFolders().find((folder) => (join(path) + sep).startsWith(join(root, folder) + sep));
}

/** A package or app, and all those of the workspace that it or its tests need. */
export function withDependencies(folder) {
  const folders = new Map(workspaceFolders().map((each) => [readManifest(join(root, each)).name, each]));
  const found = new Set([folder]);
  for (const each of found) {
    const { dependencies, devDependencies } = readManifest(join(root, each));
    for (const name of Object.keys({ ...dependencies, ...devDependencies })) {
      if (folders.has(name)) found.add(folders.get(name));
    }
  }
  return [...found];
}
