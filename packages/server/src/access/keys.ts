import { generateKeyPairSync } from 'node:crypto';
import type { CurveKeyPair } from '@marquise/types';
import { showCurveKey } from '@marquise/types/internal';

/** A pair for ZeroMQ's CURVE, whose keys are those of X25519. */
export function newKeyPair(): CurveKeyPair {
  const { x, d } = generateKeyPairSync('x25519').privateKey.export({ format: 'jwk' });
  const show = (part: string | undefined): string => showCurveKey(Buffer.from(part as string, 'base64url'));
  return { publicKey: show(x), secretKey: show(d) };
}
