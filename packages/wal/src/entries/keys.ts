import { asBuffer, rangeError, typeError } from '@marquise/types/internal';
import type { Key, KeyEncoding } from './entry.js';

const MAX_KEY_BYTES = 0xffff;
const BEYOND_ASCII = /[\u0080-\uffff]/;
const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/** The key's bytes as a string with one character for each. ASCII and `latin1` keys are returned as they are. */
export function binaryKey(key: Key, encoding: KeyEncoding): string {
  const binary = key instanceof Uint8Array ? asBuffer(key).toString('latin1') : binaryText(key, encoding);
  if (binary.length === 0 || binary.length > MAX_KEY_BYTES) {
    throw rangeError('BAD_KEY', `A key has 1 to ${MAX_KEY_BYTES} bytes, and ${showKey(binary)} has ${binary.length}.`);
  }
  return binary;
}

export function showKey(binary: string): string {
  return JSON.stringify(Buffer.from(binary.slice(0, 100), 'latin1').toString());
}

function binaryText(key: string, encoding: KeyEncoding): string {
  if (typeof key !== 'string') throw typeError('BAD_KEY', `A key is a string or a Uint8Array, not ${typeof key}.`);
  if (!BEYOND_ASCII.test(key)) return key;
  if (encoding === 'latin1' ? BEYOND_LATIN1.test(key) : !key.isWellFormed()) {
    const shown = JSON.stringify(key.slice(0, 100));
    throw rangeError('BAD_KEY', `The key ${shown} has a character that ${encoding} cannot hold. Give it as bytes.`);
  }
  return encoding === 'latin1' ? key : Buffer.from(key).toString('latin1');
}
