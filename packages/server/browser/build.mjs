// Bundles the page into one module of the server, so that the server needs no files at run time.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const read = (name) => readFileSync(pathOf(name), 'utf8');

/** The editor is fetched only when it is opened. */
const editorApart = {
  name: 'editor-apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\.\/editor\/editor\.js$/ }, () => ({ path: './editor.js', external: true })),
};

/** The licence of each library in a bundle. */
function licencesOf({ outputs }) {
  const inputs = Object.keys(Object.values(outputs)[0].inputs);
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `/*! Includes ${folder.split('node_modules/').at(-1)}.\n${readFileSync(`${folder}/${file}`, 'utf8')}*/\n`;
  });
}

async function bundle(...names) {
  const options = { bundle: true, minify: true, format: 'esm', target: 'es2022', write: false, metafile: true };
  const built = await Promise.all(
    names.map((name) => build({ entryPoints: [pathOf(name)], plugins: [editorApart], ...options })),
  );
  return built.flatMap(({ outputFiles, metafile }) => [outputFiles[0].text, ...licencesOf(metafile)]).join('');
}

const assets = [
  ['/', 'text/html', read('index.html')],
  ['/page.js', 'text/javascript', await bundle('src/main.ts')],
  ['/editor.js', 'text/javascript', await bundle('src/editor/editor.ts')],
  ['/page.css', 'text/css', await bundle('page.css', 'screens.css')],
  ['/icon.svg', 'image/svg+xml', read('icon.svg')],
].map(([path, type, text]) => {
  const etag = `"${createHash('sha256').update(text).digest('hex').slice(0, 20)}"`;
  return [path, { contentType: `${type}; charset=utf-8`, etag, text }];
});

mkdirSync(pathOf('../dist/page'), { recursive: true });
writeFileSync(pathOf('../dist/page/assets.js'), `export const assets = new Map(${JSON.stringify(assets)});\n`);
