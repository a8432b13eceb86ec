import { rangeError, typeError, WireError } from '../errors.js';
import { describeValue, lenientUtf8, utf8 } from '../text.js';
import { Address, hashIdentifier } from './address.js';

/** A namespace for series: 1 to 8 ASCII letters and digits, case-sensitive. */
export type Origin = string & { readonly __brand: 'Origin' };

export const ORIGIN_BYTES = 8;
const RULE = 'An origin is 1 to 8 ASCII letters and digits';

export function isOrigin(name: string): name is Origin {
  return /^[0-9A-Za-z]{1,8}$/.test(name);
}

/** Throws NULL_ORIGIN, NON_ALPHA_NUM_ORIGIN or ORIGIN_TOO_LONG, checked in that order. */
export function makeOrigin(name: string | Uint8Array): Origin {
  const text = name instanceof Uint8Array ? lenientUtf8.decode(name) : name;
  if (typeof text !== 'string') throw typeError('BAD_ORIGIN', `An origin is text, not ${describeValue(name)}.`);
  if (isOrigin(text)) return text;
  if (text === '') throw rangeError('NULL_ORIGIN', `${RULE}, and this one is empty.`);
  const code = /[^0-9A-Za-z]/.test(text) ? 'NON_ALPHA_NUM_ORIGIN' : 'ORIGIN_TOO_LONG';
  throw rangeError(code, `${RULE}, which ${describeValue(text)} is not.`);
}

/**
 * The origin that a name stands for: the name itself if it is valid, and otherwise the last eight digits of its
 * hash. Stored data is filed under the result, so this mapping can never change.
 */
export function originFor(name: string): Origin {
  const needsDeriving = typeof name === 'string' && name !== '' && !isOrigin(name);
  return makeOrigin(needsDeriving ? Address.show(hashIdentifier(name)).slice(-ORIGIN_BYTES) : name);
}

export const Origin = {
  toWire: (origin: Origin): Uint8Array => utf8(makeOrigin(origin)),
  fromWire(bytes: Uint8Array): Origin {
    const text = lenientUtf8.decode(bytes);
    if (!isOrigin(text))
      throw new WireError('an origin', `${describeValue(text)} is not 1 to 8 ASCII letters and digits`);
    return text;
  },
  show: (origin: Origin): string => origin,
  read: (text: string): Origin => makeOrigin(text),
};
