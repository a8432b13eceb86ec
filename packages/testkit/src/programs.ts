import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { MarquiseError } from '@marquise/types';

/** Where a program is on the PATH, or undefined if it is not installed. */
export function findProgram(name: string): string | undefined {
  const suffixes = process.platform === 'win32' ? ['', ...(process.env.PATHEXT ?? '.EXE').split(';')] : [''];
  const directories = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return directories.flatMap((directory) => suffixes.map((suffix) => resolve(directory, name + suffix))).find(canRun);
}

/**
 * For a test that needs an outside program: returns its path, or skips the test and says why.
 * When `CI` is set it throws instead, so that a build cannot pass by skipping.
 *
 * `test` is the context that Vitest or `node:test` gives to a test. Only Vitest's `skip` ends the test by itself,
 * so under other runners return when the result is undefined.
 */
export function programOrSkip(name: string, test: { skip(reason: string): unknown }): string | undefined {
  const path = findProgram(name);
  if (path) return path;
  if (process.env.CI) throw notInstalled(name);
  test.skip(`${name} is not installed`);
  return undefined;
}

export function notInstalled(name: string): Error {
  return new MarquiseError('PROGRAM_MISSING', `${name} is not on the PATH. Install it to run the tests that need it.`);
}

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
