// `npm run pack -- NAME...`: tarballs of the packages asked for and of those that they need, fit to install or publish.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { copyReadme } from './packed-readme.mjs';
import { outputOf, tryBuild } from './setup.mjs';
import { readManifest, root, workspaceFolders } from './workspace.mjs';

const SCOPE = '@marquise/';

/** Each package that can be published, by its short name such as `client`. */
const PACKAGES = new Map(
  workspaceFolders()
    .map((folder) => [basename(folder), { folder, manifest: readManifest(join(root, folder)) }])
    .filter(([, { manifest }]) => !manifest.private),
);

export const PACKAGE_NAMES = [...PACKAGES.keys()];

const shortName = (name) => name.replace(SCOPE, '');

/** These names, and those of our packages that they depend on. Optional peers are the user's to pick. */
export function withNeeded(names) {
  const found = new Set(names);
  for (const name of found) {
    for (const dependency of Object.keys(PACKAGES.get(name).manifest.dependencies ?? {})) {
      if (dependency.startsWith(SCOPE)) found.add(shortName(dependency));
    }
  }
  return [...found];
}

/** Without what works only inside the workspace. */
function publishedManifest({ scripts, devDependencies, ...manifest }) {
  const rangeOf = (name, range) =>
    range === 'workspace:*' ? PACKAGES.get(shortName(name)).manifest.version : range.replace('workspace:', '');
  for (const field of ['dependencies', 'peerDependencies'].filter((each) => manifest[each])) {
    const ranges = Object.entries(manifest[field]).map(([name, range]) => [name, rangeOf(name, range)]);
    manifest[field] = Object.fromEntries(ranges);
  }
  // The staging folder holds only what belongs in the tarball.
  return { ...manifest, files: undefined };
}

/** Packs what is built into the folder `out`. Returns the path of each name's tarball. */
export function writeTarballs(names, out) {
  const staging = mkdtempSync(join(tmpdir(), 'marquise-pack-'));
  try {
    for (const name of names) {
      const { folder, manifest } = PACKAGES.get(name);
      const target = join(staging, name);
      for (const part of manifest.files) cpSync(join(root, folder, part), join(target, part), { recursive: true });
      cpSync(join(root, 'LICENSE'), join(target, 'LICENSE'));
      copyReadme({ root, folder, target });
      writeFileSync(join(target, 'package.json'), `${JSON.stringify(publishedManifest(manifest), null, 2)}\n`);
    }
    const files = outputOf('npm', ['pack', '--loglevel=error', '--json=false', ...names.map((name) => `./${name}`)], {
      cwd: staging,
    }).split(/\r?\n/);
    mkdirSync(out, { recursive: true });
    for (const file of files) cpSync(join(staging, file), join(out, file));
    return new Map(names.map((name, index) => [name, join(out, files[index])]));
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** As one word of the user's shell. */
function quoted(path) {
  if (process.platform === 'win32') return `"${path}"`;
  return /^[\w@+:,./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

const USAGE = `Usage: npm run pack -- NAME... [--out DIR]
       npm run pack -- --all [--out DIR]

Builds the named packages and those that they need, writes their tarballs to DIR (by default tarballs/ in
this clone), and prints the npm install command.

${[...PACKAGES].map(([name, { manifest }]) => `  ${name.padEnd(22)}${manifest.description}`).join('\n')}

Example: npm run pack -- client transport-http instruments`;

function refuse(problem) {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments(args) {
  const options = { out: { type: 'string' }, all: { type: 'boolean' }, help: { type: 'boolean', short: 'h' } };
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    return { ...values, names: positionals.map(shortName) };
  } catch (error) {
    return refuse(error.message);
  }
}

export function pack(args) {
  const { names, out, all, help } = readArguments(args);
  if (help) return console.log(USAGE);
  const unknown = names.find((name) => !PACKAGES.has(name));
  if (unknown !== undefined) refuse(`There is no package "${unknown}".`);
  if (names.length === 0 && !all) refuse('Name the packages that you want.');

  const picked = withNeeded(all ? PACKAGE_NAMES : names);
  console.error(`Building and packing ${picked.join(', ')}…`);
  if (!tryBuild(picked.map((name) => `--filter=${SCOPE}${name}`))) process.exit(1);
  const folder = out === undefined ? join(root, 'tarballs') : resolve(process.env.INIT_CWD ?? '.', out);
  let tarballs;
  try {
    tarballs = writeTarballs(picked, folder);
  } catch (error) {
    console.error(`Cannot write the tarballs to ${folder}: ${error.message}`);
    process.exit(1);
  }
  console.error(
    "\nRun this in your project. Keep the tarballs, since the project's package.json will point to them.\n",
  );
  console.log(`npm install ${[...tarballs.values()].map(quoted).join(' ')}`);
}
