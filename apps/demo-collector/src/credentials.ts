// Secrets come from the environment, since flags show in the process list.
import { readFileSync } from 'node:fs';
import type { MarquiseOptions } from '@marquise/client';
import type { CurveKeys } from '@marquise/types';
import { checkCurveKeys, codeOf } from '@marquise/types/internal';

export function credentialsFor(url: string): MarquiseOptions {
  const { MARQUISE_KEY_FILE, MARQUISE_TOKEN, MARQUISE_USERNAME, MARQUISE_PASSWORD } = process.env;
  if (/^tcp:/i.test(url)) return { curve: MARQUISE_KEY_FILE ? readKeys(MARQUISE_KEY_FILE) : undefined };
  return { token: MARQUISE_TOKEN || undefined, username: MARQUISE_USERNAME || undefined, password: MARQUISE_PASSWORD };
}

function readKeys(path: string): CurveKeys {
  try {
    return checkCurveKeys(JSON.parse(readFileSync(path, 'utf8').trim()), ['publicKey', 'secretKey', 'serverKey'], path);
  } catch (error) {
    // The error's own message could quote a secret.
    throw new Error(
      `Cannot read the keys in MARQUISE_KEY_FILE (${codeOf(error) ?? 'not JSON'}). Name a file that "marquise keygen" wrote.`,
    );
  }
}
