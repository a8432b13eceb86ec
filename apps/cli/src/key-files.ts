// Key files are JSON: { "version": 1, "publicKey", "secretKey" }, and in a client's also "serverKey".
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type CurveKeyPair, type CurveKeys, checkCurveKeys, codeOf, messageOf } from '@marquise/types';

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
export function readText(path: string, what = path): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    const problem = codeOf(error) === 'ENOENT' ? 'there is no such file' : (codeOf(error) ?? messageOf(error));
    throw new Error(`Cannot read ${what}: ${problem}. Check the path, or make the file with "marquise keygen".`);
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
