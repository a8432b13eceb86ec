// A storage key is `series key` + `#!~#` + `field name`. It is bytes, which need not be UTF-8, and sorts as bytes.
//
// Inside the package a key is a binary string. Users see text, in which a byte that is not part of valid UTF-8
// appears as a lone surrogate from U+DC80 to U+DCFF. Valid text never holds one, so nothing is lost either way.

import { isUtf8 } from 'node:buffer';
import { asBuffer, rangeError } from '@marquise/types/internal';

/** One Latin-1 character for each byte, so that `<` is byte order and a Map can hold it. */
export type BinaryKey = string;

export const FIELD_SEPARATOR = '#!~#';
export const MAX_KEY_BYTES = 65_535;

const NOT_ASCII = /[\u0080-\uffff]/;
const STRAY_BYTE = /([\udc80-\udcff])/u;
const STRAY_BYTE_BASE = 0xdc00;

export function compareKeys(a: BinaryKey, b: BinaryKey): number {
  return a < b ? -1 : Number(a !== b);
}

export function toBinaryKey(text: string): BinaryKey {
  return NOT_ASCII.test(text) ? textToBytes(text).toString('latin1') : text;
}

export function toTextKey(key: BinaryKey): string {
  return NOT_ASCII.test(key) ? bytesToText(Buffer.from(key, 'latin1')) : key;
}

/** UTF-8, except that U+DC80 to U+DCFF alone stand for the bytes 0x80 to 0xff. */
export function textToBytes(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const parts = text.split(STRAY_BYTE).map((part, i) => {
    if (i % 2 === 1) return Buffer.of(part.charCodeAt(0) - STRAY_BYTE_BASE);
    if (part.isWellFormed()) return Buffer.from(part);
    // Replacing it, as Buffer.from does, would make different keys one.
    throw rangeError('BAD_KEY', `${JSON.stringify(text)} holds half of a surrogate pair, which UTF-8 cannot store.`);
  });
  return Buffer.concat(parts);
}

/** The inverse of `textToBytes`, for any bytes. */
export function bytesToText(bytes: Uint8Array): string {
  const buffer = asBuffer(bytes);
  if (isUtf8(buffer)) return buffer.toString();
  let text = '';
  for (let at = 0; at < buffer.length; ) {
    const lead = buffer[at];
    const length = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const isValid = lead < 0x80 || isUtf8(buffer.subarray(at, at + length));
    text += isValid ? buffer.toString('utf8', at, at + length) : String.fromCharCode(STRAY_BYTE_BASE + lead);
    at += isValid ? length : 1;
  }
  return text;
}

/** Joins a series key and a field name, both text or both binary. */
export function joinKey(seriesKey: string, field: string): string {
  const key = seriesKey + FIELD_SEPARATOR + field;
  if (key.indexOf(FIELD_SEPARATOR) !== seriesKey.length) {
    throw rangeError(
      'BAD_KEY',
      `The series ${JSON.stringify(seriesKey)} would be cut short at ${FIELD_SEPARATOR}, which starts the field name. Rename it.`,
    );
  }
  return key;
}

/** Splits a storage key, text or binary. Only the first separator counts: a field name may hold more. */
export function splitKey(key: string): { seriesKey: string; field: string } {
  const at = key.indexOf(FIELD_SEPARATOR);
  if (at < 0) return { seriesKey: key, field: '' };
  return { seriesKey: key.slice(0, at), field: key.slice(at + FIELD_SEPARATOR.length) };
}

/** Throws unless a file can hold the key. */
export function checkKeyLength(key: BinaryKey): void {
  if (key.length === 0) throw rangeError('BAD_KEY', 'A key cannot be empty.');
  if (key.length > MAX_KEY_BYTES) {
    throw rangeError(
      'KEY_TOO_LONG',
      `The key ${toTextKey(key.slice(0, 60))}… has ${key.length} bytes, and the limit is ${MAX_KEY_BYTES}. Shorten its tags.`,
    );
  }
}
