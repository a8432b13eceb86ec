// The last step of a package's build: it puts a .cjs and a .d.cts file beside each module in `dist`.
// To give a package this step, run `node ../../scripts/commonjs.mjs --adopt` in its folder, which edits its manifest.
//
// Only loaders that cannot `require` an ES module get these files: Jest, and Node 21 to 22.11. Later Nodes
// and bundlers follow `module-sync` or `module` to the ES modules, so `require` and `import` share one copy.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { build } from 'rolldown';
import { readManifest } from './workspace.mjs';

const STEP = 'node ../../scripts/commonjs.mjs';

const manifest = readManifest('.');
const stems = Object.entries(manifest.exports).map(([subpath, entry]) => [subpath, entry.default.replace(/\.js$/, '')]);

function adopted() {
  const conditionsOf = (stem) => ({
    require: { types: `${stem}.d.cts`, module: `${stem}.js`, 'module-sync': `${stem}.js`, default: `${stem}.cjs` },
    types: `${stem}.d.ts`,
    default: `${stem}.js`,
  });
  // With `module: commonjs`, TypeScript 5 does not read `exports`.
  const typePaths = stems.map(([subpath, stem]) => [subpath.slice(2) || '.', [`${stem}.d.ts`]]);
  const { scripts } = manifest;
  return {
    ...manifest,
    exports: Object.fromEntries(stems.map(([subpath, stem]) => [subpath, conditionsOf(stem)])),
    types: manifest.exports['.'].types,
    typesVersions: { '*': Object.fromEntries(typePaths.filter(([name]) => name !== '.')) },
    scripts: { ...scripts, build: scripts.build.includes(STEP) ? scripts.build : `${scripts.build} && ${STEP}` },
  };
}

async function writeModules() {
  await build({
    input: stems.map(([, stem]) => `${stem}.js`),
    platform: 'node',
    external: (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier),
    output: {
      dir: 'dist',
      format: 'cjs',
      preserveModules: true,
      preserveModulesRoot: 'dist',
      entryFileNames: '[name].cjs',
      // Jest has no `import()` without a flag.
      dynamicImportInCjs: false,
    },
  });
}

function writeDeclarations() {
  for (const file of readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const text = readFileSync(join('dist', file), 'utf8')
      .replace(/((?:from |import ?\(?)['"]\.[^'"]*)\.js(['"])/g, '$1.cjs$2')
      .replace(/^\/\/# sourceMappingURL=.*/m, '');
    writeFileSync(join('dist', file.replace(/\.ts$/, '.cts')), text);
  }
}

if (process.argv.includes('--adopt')) {
  writeFileSync('package.json', `${JSON.stringify(adopted(), null, 2)}\n`);
} else if (JSON.stringify(adopted()) !== JSON.stringify(manifest)) {
  console.error(`The manifest of ${manifest.name} lacks entries for CommonJS. In its folder, run: ${STEP} --adopt`);
  process.exit(1);
} else {
  await writeModules();
  writeDeclarations();
}
