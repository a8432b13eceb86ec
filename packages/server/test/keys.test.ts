import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

test('a garbage collection while a key pair is made does not hang the process', async () => {
  const program = `
    import { newKeyPair } from '@marquise/server';
    const keys = new Set();
    for (let i = 0; i < 15_000; i++) keys.add(newKeyPair().secretKey);
    console.log(keys.size);`;
  // A small heap for new objects is collected often.
  const args = ['--max-semi-space-size=1', '--input-type=module', '--eval', program];
  const options = { cwd: new URL('..', import.meta.url), timeout: 110_000, killSignal: 'SIGKILL' };
  expect((await promisify(execFile)(process.execPath, args, options)).stdout).toBe('15000\n');
});
