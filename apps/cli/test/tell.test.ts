import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Server } from '@marquise/server';
import { Vault } from '@marquise/vault';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serverPort } from '../../../packages/server/test/support/index.js';

const CLI = fileURLToPath(new URL('../bin/marquise.js', import.meta.url));
/** Longer than `tell` gives a far end that shows no sign of life. */
const SLOW_MS = 5000;

/** A folder, and the command run in it. */
function workplace() {
  const cwd = mkdtempSync(join(tmpdir(), 'marquise-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const env = { ...process.env, XDG_STATE_HOME: cwd };
  const run = (url, ...args) =>
    new Promise((resolve) => {
      execFile(process.execPath, [CLI, ...args, '--url', url], { cwd, env }, (error, stdout, stderr) =>
        resolve({ status: error ? error.code : 0, stdout, stderr }),
      );
    });
  return { cwd, run };
}

test('a binary value is stored whole, or refused', async () => {
  const { run } = workplace();
  expect(await run('file:vault', 'tell', 'hello', '--kind', 'binary')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('base64'),
  });
  expect(await run('file:vault', 'tell', 'AP8', '--kind', 'binary')).toMatchObject({ status: 0, stderr: '' });
  const { stdout } = await run('file:vault', 'read', '--format', 'jsonl');
  expect(JSON.parse(stdout)).toMatchObject({ kind: 'binary', value: 'AP8=' });
});

test.each(['file', 'tcp', 'http'])(
  'by %s, a slow vault is waited for, so that read finds the point',
  async (scheme) => {
    const { cwd, run } = workplace();
    const vault = await Vault.open(join(cwd, 'vault'));
    onTestFinished(() => vault.close());
    const server = await Server.start(vault, { port: await serverPort() });
    onTestFinished(() => server.close());
    const write = vault.store.write.bind(vault.store);
    vi.spyOn(vault.store, 'write').mockImplementation((...args) => sleep(SLOW_MS).then(() => write(...args)));

    const url = { file: 'file:vault', tcp: server.url, http: server.httpUrl }[scheme];
    expect(await run(url, 'tell', '42')).toMatchObject({ status: 0, stderr: '' });
    expect(JSON.parse((await run(url, 'read', '--format', 'jsonl')).stdout)).toMatchObject({ value: 42 });
  },
);

test.each([
  ['tcp', 'No server answers'],
  ['http', 'has not answered yet'],
])('by %s, a server that hangs counts as away', async (scheme, cause) => {
  const server = createServer(() => {}).on('clientError', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  expect(await workplace().run(`${scheme}://127.0.0.1:${server.address().port}`, 'tell', '42')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(`${cause}[^]*safe in the spool`),
  });
});
