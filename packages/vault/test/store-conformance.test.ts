import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LocalStore } from '../src/index.js';
import { storeChecks } from '../src/testing/index.js';

function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'marquise-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

for (const { name, run } of storeChecks) {
  test(`the local store: ${name}`, () => {
    const folder = tempFolder();
    return run({ open: (keep) => LocalStore.open(folder, { keep }) });
  });
}

test('the suite fails a store that keeps the wrong write', async () => {
  const folder = tempFolder();
  const open = async (keep) => Object.assign(await LocalStore.open(folder, { keep: 'last' }), { keep });
  const { run } = storeChecks.find(({ name }) => name.startsWith('the first write'));
  await expect(run({ open })).rejects.toMatchObject({ code: 'ERR_ASSERTION' });
});
