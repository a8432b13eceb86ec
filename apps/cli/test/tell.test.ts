import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const CLI = fileURLToPath(new URL('../bin/marquise.js', import.meta.url));

test('a binary value is stored whole, or refused', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'marquise-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const run = (...args) =>
    spawnSync(process.execPath, [CLI, ...args, '--url', 'file:vault'], { cwd, encoding: 'utf8' });

  expect(run('tell', 'hello', '--kind', 'binary')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('base64'),
  });
  expect(run('tell', 'AP8', '--kind', 'binary').status).toBe(0);
  expect(JSON.parse(run('read', '--format', 'jsonl').stdout)).toMatchObject({ kind: 'binary', value: 'AP8=' });
});
