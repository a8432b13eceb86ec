// `npm run test:platforms [bun] [deno] [windows]`: the main job and kill tests, from the packed packages, on other runtimes.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { install, PACKAGES, pack } from '../release/packed.js';
import { RUNTIMES } from './runtimes.js';

const CLI = 'node_modules/@marquise/cli/bin/marquise.js';

/** A write port, with those that the server derives from it free too. */
async function freePort() {
  for (let port = 27_100; ; port++) {
    const probes = [0, 10, 20, 30, 1100].map((offset) => createServer().listen(port + offset, '127.0.0.1'));
    const outcomes = await Promise.allSettled(probes.map((probe) => once(probe, 'listening')));
    await Promise.all(probes.map((probe) => new Promise((resolve) => probe.close(resolve))));
    if (outcomes.every(({ status }) => status === 'fulfilled')) return port;
  }
}

async function check(name, { start, hasZeromq }, cwd) {
  const job = (url, ...args) => start(['job.mjs', url, `${name}-spool`, ...args], cwd).ended;
  const port = await freePort();
  const [tcp, http] = [`tcp://127.0.0.1:${port}`, `http://127.0.0.1:${port + 30}`];
  const serve = () => start([CLI, 'serve', '--data', `${name}-served`, '--port', String(port)], cwd);
  async function survivesKill(url, value, expected) {
    assert.equal(await job(url, value), '');
    assert.equal(await job(url), `${expected}\n`);
    console.log(`${name}: a point told to ${url} before a kill arrives, and is read back`);
  }

  await survivesKill(`file:./${name}-metrics`, '1', '1');
  let server = serve();
  try {
    await server.printed('ready');
    await survivesKill(http, '2', '2');
    if (hasZeromq) await survivesKill(tcp, '3', '2,3');
    else {
      assert.match(await job(tcp), /does not run on .* Use http:/);
      console.log(`${name}: tcp:// is refused with the remedy`);
    }
    await server.kill();
    server = serve();
    await server.printed('ready');
    assert.equal(await job(http), hasZeromq ? '2,3\n' : '2\n');
    console.log(`${name}: a server that was killed has every point`);
  } finally {
    await server.kill();
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNTIMES);
for (const name of names)
  assert(RUNTIMES[name], `There is no runtime "${name}". Name some of: ${Object.keys(RUNTIMES)}.`);

const home = mkdtempSync(join(tmpdir(), 'marquise-'));
try {
  const project = await install(join(home, 'app'), [...PACKAGES, 'cli'].map(pack(home)));
  cpSync(join(import.meta.dirname, '../release/app/job.mjs'), join(project, 'job.mjs'));
  for (const name of names) {
    try {
      const runtime = await RUNTIMES[name](home);
      await check(name, runtime, project).finally(runtime.finish);
    } catch (error) {
      console.error(`${name} FAILED: ${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(home, { recursive: true, force: true });
}
