// In the manual, a `js` block is a whole program, and a `text` block right after it is what it prints.
// The files of a guide belong together, so the tests in guides/ run those.
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { E2E, ROOT, startNode, tempFolder } from './support/index.js';

const within = (folder, options = {}) => readdirSync(join(ROOT, folder), options).map((name) => join(folder, name));
const PACKAGES = within('packages');
const GUIDES = within('docs/guides');
const PAGES = [
  ...within('.'),
  ...within('docs', { recursive: true }),
  ...[...PACKAGES, ...within('apps')].flatMap((folder) => within(folder)),
].filter((path) => path.endsWith('.md'));

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const withoutCode = (page) => read(page).replace(/^```[\s\S]*?^```$/gm, '');
const examplesOf = (page) =>
  [...read(page).matchAll(/^```js\n((?:(?!```).*\n)*)```\n(?:\s*```text\n((?:(?!```).*\n)*)```)?/gm)].map(
    ([, code, output]) => ({ code, output }),
  );
const anchorsOf = (page) =>
  [...withoutCode(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

describe.each(PAGES)('%s', (page) => {
  test.each(GUIDES.includes(page) ? [] : examplesOf(page))('example %$ runs', async ({ code, output }) => {
    const cwd = tempFolder();
    symlinkSync(join(E2E, 'node_modules'), join(cwd, 'node_modules'), 'junction');
    writeFileSync(join(cwd, 'example.mjs'), code);
    const { status, stdout, stderr } = await startNode(['example.mjs'], { cwd }).ended;
    expect(status, stderr).toBe(0);
    if (output !== undefined) expect(stdout).toBe(output);
  });

  test('its links lead somewhere', () => {
    const links = [
      ...withoutCode(page)
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g),
    ];
    const broken = links.filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test('every package has a README with an example', () => {
  const readmes = PACKAGES.map((folder) => join(folder, 'README.md'));
  expect(readmes.filter((page) => !PAGES.includes(page) || examplesOf(page).length === 0)).toEqual([]);
});

test('every guide has a test that follows it', () => {
  const testOf = (guide) => join(E2E, 'test/guides', `${basename(guide, '.md')}.test.ts`);
  expect(GUIDES.filter((guide) => !existsSync(testOf(guide)))).toEqual([]);
});
