import { generateKeyPairSync } from 'node:crypto';
import type { CurveKeyPair } from '@marquise/types';
import { showCurveKey } from '@marquise/types/internal';

const KEY_BYTES = 32;

/** A pair for ZeroMQ's CURVE, whose keys are those of X25519. */
export function newKeyPair(): CurveKeyPair {
  // Exporting a new key as JWK deadlocks Node 20 if a garbage collection falls within it. In DER, the key comes last.
  const { publicKey, privateKey } = generateKeyPairSync('x25519', {
    publicKeyEncoding: { type: 'spki', format: 'der' },
    privateKeyEncoding: { type: 'pkcs8', format: 'der' },
  });
  const show = (der: Buffer): string => showCurveKey(der.subarray(-KEY_BYTES));
  return { publicKey: show(publicKey), secretKey: show(privateKey) };
}
