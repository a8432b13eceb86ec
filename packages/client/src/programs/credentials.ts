// Secrets come from the environment, since flags show in the process list.
import { readFileSync } from 'node:fs';
import type { CurveKeys } from '@marquise/types';
import { checkCurveKeys, codeOf, messageOf } from '@marquise/types/internal';
import type { MarquiseOptions } from '../options.js';

const READ_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'this user may not',
};

export function credentialsFor(url: string): MarquiseOptions {
  if (/^tcp:/i.test(url)) return { curve: clientKeys() };
  const { MARQUISE_TOKEN, MARQUISE_USERNAME, MARQUISE_PASSWORD } = process.env;
  return { token: MARQUISE_TOKEN || undefined, username: MARQUISE_USERNAME || undefined, password: MARQUISE_PASSWORD };
}

/** The keys in the file that MARQUISE_KEY_FILE names, if it names one. */
export function clientKeys(): CurveKeys | undefined {
  const path = process.env.MARQUISE_KEY_FILE;
  return path ? readKeyFile(path, ['publicKey', 'secretKey', 'serverKey'], 'MARQUISE_KEY_FILE') : undefined;
}

/** A key file is JSON: { "version": 1, "publicKey", "secretKey" }, and a client's also has "serverKey". */
export function readKeyFile<Name extends keyof CurveKeys>(
  path: string,
  names: readonly Name[],
  what = path,
): Pick<CurveKeys, Name> {
  const text = readText(path, `the keys in ${what}`);
  try {
    return checkCurveKeys(JSON.parse(text.trim()), names, 'it');
  } catch (error) {
    // The parser's message would quote the text.
    const problem =
      error instanceof SyntaxError ? 'it is not JSON. Give a file that "marquise keygen" wrote.' : messageOf(error);
    throw new Error(`Cannot read the keys in ${what}: ${problem}`);
  }
}

/** @param what Names the file in an error, in place of a path that may be a secret given by mistake. */
export function readText(path: string, what = path, remedy = 'make the file with "marquise keygen"'): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    const code = codeOf(error);
    const problem = code ? (READ_PROBLEMS[code] ?? code) : messageOf(error);
    throw new Error(`Cannot read ${what}: ${problem}. Check the path, or ${remedy}.`);
  }
}
