// Bundles the page into one module of the server, so that the server needs no files at run time.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const read = (name) => readFileSync(pathOf(name), 'utf8');

function bundle(name) {
  const options = { bundle: true, minify: true, format: 'esm', target: 'es2022', write: false };
  return buildSync({ entryPoints: [pathOf(name)], ...options }).outputFiles[0].text;
}

const uplotLicence = readFileSync(new URL('../LICENSE', import.meta.resolve('uplot')), 'utf8');

const assets = [
  ['/', 'text/html', read('index.html')],
  ['/page.js', 'text/javascript', `${bundle('src/main.ts')}/*! Includes uPlot.\n${uplotLicence}*/\n`],
  ['/page.css', 'text/css', bundle('page.css')],
  ['/icon.svg', 'image/svg+xml', read('icon.svg')],
].map(([path, type, text]) => {
  const etag = `"${createHash('sha256').update(text).digest('hex').slice(0, 20)}"`;
  return [path, { contentType: `${type}; charset=utf-8`, etag, text }];
});

mkdirSync(pathOf('../dist/page'), { recursive: true });
writeFileSync(pathOf('../dist/page/assets.js'), `export const assets = new Map(${JSON.stringify(assets)});\n`);
