// Programs of Prometheus's family, each on loopback and ended with its test.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { freePort, programOrSkip } from '@marquise/testkit';
import { expect, onTestFinished } from 'vitest';

/** Resolves with its URL once it answers at `readyPath`. `flagsFor` gets the address on which it must listen. */
export async function startOutside(context, name, readyPath, flagsFor) {
  const program = programOrSkip(name, context);
  const address = `127.0.0.1:${await freePort()}`;
  const child = spawn(program, flagsFor(address), { stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'close');
  let log = '';
  child.stderr.on('data', (text) => {
    log += text;
  });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  const url = `http://${address}`;
  const state = () =>
    fetch(url + readyPath).then(
      ({ status }) => status,
      () => log,
    );
  await expect.poll(state, { timeout: 60_000 }).toBe(200);
  return url;
}

export async function promtool(context, ...args) {
  return (await promisify(execFile)(programOrSkip('promtool', context), args)).stdout;
}
