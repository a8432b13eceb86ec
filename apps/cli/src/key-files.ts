import { dirname, join } from 'node:path';
import { readKeyFile } from '@marquise/client/internal';
import type { CurveKeyPair, CurveKeys } from '@marquise/types';

/** The server's own keys lie beside its access file. */
export function serverKeyPath(accessPath: string): string {
  return join(dirname(accessPath), 'server.key');
}

export function readServerKeys(path: string): CurveKeyPair {
  return readKeyFile(path, ['publicKey', 'secretKey']);
}

export function showKeyFile(keys: CurveKeyPair | CurveKeys): string {
  return `${JSON.stringify({ version: 1, ...keys }, undefined, 2)}\n`;
}
