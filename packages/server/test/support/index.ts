// Folders and ports for tests of a server, here and in apps/e2e. Each is cleaned up when its test ends.
import { randomInt } from 'node:crypto';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { servicePorts } from '@marquise/types';
import { onTestFinished } from 'vitest';

export function tempFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'marquise-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

function isFree(port) {
  return new Promise((resolve) => {
    const probe = createServer().once('error', () => resolve(false));
    probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)));
  });
}

let portsTaken = randomInt(100);

/**
 * A write port whose other services' ports are free too. They lie below the range that the system hands out, in a
 * band of this test worker's own, so a server that is stopped finds them free again.
 */
export async function serverPort() {
  const band = 10_000 + 2200 * (Number(process.env.VITEST_POOL_ID ?? 0) % 10);
  for (;;) {
    const index = portsTaken++ % 250;
    const port = band + 40 * Math.floor(index / 10) + (index % 10);
    if ((await Promise.all(Object.values(servicePorts(port)).map(isFree))).every(Boolean)) return port;
  }
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export function jsonLines(text) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
