// Key files are JSON: { "version": 1, "publicKey", "secretKey" }, and in a client's also "serverKey".
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { CurveKeyPair, CurveKeys } from '@marquise/types';
import { checkCurveKeys, codeOf, messageOf } from '@marquise/types/internal';

const READ_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'this user may not',
};

/** The server's own keys lie beside its access file. */
export function serverKeyPath(accessPath: string): string {
  return join(dirname(accessPath), 'server.key');
}

export function readServerKeys(path: string): CurveKeyPair {
  return checkCurveKeys(readJson(path), ['publicKey', 'secretKey'], path);
}

/** The keys in the file that MARQUISE_KEY_FILE names, if it names one. */
export function clientKeys(): CurveKeys | undefined {
  const path = process.env.MARQUISE_KEY_FILE;
  return path
    ? checkCurveKeys(readJson(path, 'MARQUISE_KEY_FILE'), ['publicKey', 'secretKey', 'serverKey'], path)
    : undefined;
}

export function showKeyFile(keys: CurveKeyPair | CurveKeys): string {
  return `${JSON.stringify({ version: 1, ...keys }, undefined, 2)}\n`;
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

/** A parser's error would quote the text. */
function readJson(path: string, what?: string): unknown {
  const text = readText(path, what);
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw new Error(`${path} is not JSON. Give a file that "marquise keygen" wrote.`);
  }
}
