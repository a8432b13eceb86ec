// Packs our packages, and installs them as a stranger would: with plain npm, outside the checkout.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { PACKAGE_NAMES, withNeeded, writeTarballs } from '../../../../scripts/pack.mjs';

const ROOT = fileURLToPath(new URL('../../../..', import.meta.url));
export const PNPM = join(ROOT, '.tools/node_modules/.bin/pnpm');
export const PACKAGES = readdirSync(join(ROOT, 'packages'));

export const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** Without what `npm test` adds, so that nothing of the checkout is found. */
export const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache|userconfig)$)|INIT_CWD|NODE_PATH)/.test(name),
  ),
);
env.PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.startsWith(ROOT) || existsSync(join(folder, 'node')))
  .join(delimiter);

export async function run(cwd, program, ...args) {
  const { stdout } = await promisify(execFile)(program, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** Packs every package as it is built. Returns the way to find a tarball by its name, such as `client`. */
export function pack(folder) {
  const tarballs = writeTarballs(PACKAGE_NAMES, folder);
  return (name) => tarballs.get(name);
}

/** Ours are not in a registry, so npm is handed those that a package declares. */
export const closureOf = (name) => withNeeded([name]);

export async function install(folder, specifiers, manifest = {}) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, ...manifest }));
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...new Set(specifiers));
  return folder;
}
