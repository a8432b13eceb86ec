import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findBreaches } from './layers.mjs';

function breachesOf(name, code, dependencies = {}) {
  const root = mkdtempSync(join(tmpdir(), 'marquise-layers-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, 'packages', name, 'src'), { recursive: true });
  writeFileSync(join(root, 'packages', name, 'package.json'), JSON.stringify({ dependencies }));
  writeFileSync(join(root, 'packages', name, 'src/a.ts'), code);
  return findBreaches(root);
}

test('an import that points down is allowed, and so is loading a transport on demand', () => {
  expect(breachesOf('client', "import { a } from '@marquise/wal/log';\nawait import('@marquise/vault');")).toEqual([]);
});

test.each([
  ['client', "import { Vault } from '@marquise/vault';", {}, 'may not import @marquise/vault'],
  ['wal', "await import('@marquise/codec');", {}, 'may not import @marquise/codec'],
  ['wal', "export * from '../../codec/src/index.js';", {}, 'reaches outside'],
  ['wal', '', { '@marquise/tsm': '*' }, 'may not depend on @marquise/tsm'],
  ['types', "import 'node:fs';", {}, 'does no I/O'],
  ['stray', '', {}, 'has no place'],
])('%s with %j is a breach', (name, code, dependencies, message) => {
  expect(breachesOf(name, code, dependencies)).toEqual([expect.stringContaining(message)]);
});
