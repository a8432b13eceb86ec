import { once } from 'node:events';
import { createServer } from 'node:net';
import { basename, dirname } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { findProgram, freePort, programOrSkip } from '../src/index.js';

afterEach(() => void vi.unstubAllEnvs());

test('a program is found on the PATH, and a directory is not one', () => {
  vi.stubEnv('PATH', dirname(process.execPath));
  expect(findProgram(basename(process.execPath))).toBe(process.execPath);
  expect(findProgram('.')).toBeUndefined();
});

test('a missing program skips a test with the reason, but fails it in CI', () => {
  const skip = vi.fn();
  vi.stubEnv('CI', '');
  expect(programOrSkip('no-such-program', { skip })).toBeUndefined();
  vi.stubEnv('CI', 'true');
  expect(() => programOrSkip('no-such-program', { skip })).toThrow('no-such-program is not on the PATH');
  expect(skip.mock.calls).toEqual([['no-such-program is not installed']]);
});

test('free ports differ and can be bound', async () => {
  const ports = await Promise.all(Array.from({ length: 20 }, freePort));
  expect(new Set(ports).size).toBe(20);
  const server = createServer().listen(await freePort(), '127.0.0.1');
  await once(server, 'listening');
  server.close();
});
