import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { withNeeded } from './pack.mjs';
import { copyReadme } from './packed-readme.mjs';
import { root as checkout } from './workspace.mjs';

/** Every file that packing the README of `packages/a` writes, with its text. */
function packedFrom(files) {
  const root = mkdtempSync(join(tmpdir(), 'marquise-pack-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const target = join(root, 'staged');
  copyReadme({ root, folder: 'packages/a', target });
  const paths = readdirSync(target, { recursive: true }).filter((path) => path.includes('.'));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(target, path), 'utf8')]));
}

test('what a README links to is packed with it, and links that lead further become text', () => {
  const untouched = '[web](https://example.com/a.md) [here](#here) `list[0](x)`\n```js\ncalls[0](y);\n```\n';
  expect(
    packedFrom({
      'packages/a/README.md': `[one\npage](../../docs/one.md#top) [\`b\`](../b) [code](src/a.ts) ![plot](../../docs/p.png) ${untouched}`,
      'packages/a/src/a.ts': 'code',
      'packages/b/README.md': '[one](../../docs/one.md)',
      'docs/one.md': '[back](../packages/a/README.md) [two](two.md#top)',
      'docs/two.md': '',
      'docs/p.png': 'image',
    }),
  ).toEqual({
    'README.md': `[one\npage](manual/docs/one.md#top) [\`b\`](manual/packages/b/README.md) [code](src/a.ts) ![plot](manual/docs/p.png) ${untouched}`,
    'src/a.ts': 'code',
    'manual/packages/b/README.md': '[one](../../docs/one.md)',
    'manual/docs/one.md': "[back](../../README.md) two (`docs/two.md` in Marquise's repository)",
    'manual/docs/p.png': 'image',
  });
});

test('a dead link stops the packing', () => {
  expect(() => packedFrom({ 'packages/a/README.md': '[gone](gone.md)' })).toThrow('links to gone.md');
});

test('a package brings those that it depends on, and no optional peer', () => {
  expect(withNeeded(['client']).sort()).toEqual(['client', 'columns', 'types', 'wal']);
});

test.each([
  [[], 'Name the packages'],
  [['client', 'e2e'], 'There is no package "e2e"'],
  [['client', '--to', 'x'], "Unknown option '--to'"],
])('the arguments %j are refused with the list of packages', (args, problem) => {
  const { status, stderr } = spawnSync(process.execPath, ['scripts/run.mjs', 'pack', ...args], { cwd: checkout });
  expect(String(stderr)).toContain(problem);
  expect(String(stderr)).toMatch(/^ {2}transport-http +Line protocol/m);
  expect(status).toBe(2);
});
