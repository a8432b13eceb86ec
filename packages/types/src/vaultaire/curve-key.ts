// ZeroMQ spells a 32-byte CURVE key in Z85: each four bytes, big-endian, as five digits of base 85.
import { viewOf } from '../bytes.js';
import { typeError } from '../errors.js';

const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';

export function isCurveKey(text: unknown): text is string {
  if (typeof text !== 'string' || text.length !== 40) return false;
  const digits = Array.from(text, (character) => DIGITS.indexOf(character));
  const wordAt = (at: number): number => digits.slice(at, at + 5).reduce((word, digit) => word * 85 + digit, 0);
  return digits.every((digit, at) => digit >= 0 && (at % 5 > 0 || wordAt(at) < 2 ** 32));
}

export function showCurveKey(bytes: Uint8Array): string {
  const view = viewOf(bytes);
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    for (let power = 85 ** 4; power >= 1; power /= 85) text += DIGITS[Math.floor(view.getUint32(at) / power) % 85];
  }
  return text;
}

export interface CurveKeyPair {
  readonly publicKey: string;
  readonly secretKey: string;
}

/** A client's own pair and the public key of its server: the JSON in a key file. */
export interface CurveKeys extends CurveKeyPair {
  readonly serverKey: string;
}

/** Returns the named keys of an object. The error quotes nothing, since it would be a secret. */
export function checkCurveKeys<Name extends keyof CurveKeys>(
  keys: unknown,
  names: readonly Name[],
  source: string,
): Pick<CurveKeys, Name> {
  const given: Record<string, unknown> = Object(keys);
  if (given.version !== undefined && given.version !== 1) {
    throw typeError('NEWER_FORMAT', `${source} is not of version 1, which is what this release reads. Upgrade.`);
  }
  const bad = names.find((name) => !isCurveKey(given[name]));
  if (bad)
    throw typeError('BAD_KEY', `${source} has no "${bad}" of 40 Z85 characters. Make keys with "marquise keygen".`);
  return Object.fromEntries(names.map((name) => [name, given[name]])) as Pick<CurveKeys, Name>;
}
