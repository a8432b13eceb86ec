import { rangeError } from '../errors.js';
import { describeValue } from '../text.js';
import { sipHash } from './siphash.js';
import { checkWord, MAX_WORD, pack, unpack } from './wire.js';

/** Names one stream of points in an origin. With bit 0 set it is extended: its payloads are bytes, not words. */
export type Address = bigint & { readonly __brand: 'Address' };

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const SHOWN_DIGITS = 11;

export const Address = {
  of: (value: bigint): Address => checkWord(value, 'An address') as Address,
  /** The simple address of the pair that `address` belongs to. */
  simple: (address: Address): Address => (Address.of(address) & ~1n) as Address,
  /** The extended address of that pair. */
  extended: (address: Address): Address => (Address.of(address) | 1n) as Address,
  toWire: (address: Address): Uint8Array => pack([Address.of(address)]),
  fromWire: (bytes: Uint8Array): Address => unpack(bytes, 'an address', (fields) => fields.word() as Address),

  /** Eleven digits of base 62. */
  show(address: Address): string {
    let text = '';
    for (let rest: bigint = Address.of(address); rest > 0n; rest /= 62n) text = DIGITS[Number(rest % 62n)] + text;
    return text.padStart(SHOWN_DIGITS, '0');
  },

  read(text: string): Address {
    const digits = /^0*([0-9A-Za-z]{1,11})$/.exec(text)?.[1];
    const value = digits && [...digits].reduce((sum, digit) => sum * 62n + BigInt(DIGITS.indexOf(digit)), 0n);
    if (typeof value !== 'bigint' || value > MAX_WORD) {
      throw rangeError(
        'BAD_ADDRESS',
        `${describeValue(text)} is not an address. Give base 62 digits, from 0 to LygHa16AHYF.`,
      );
    }
    return value as Address;
  },
};

export function isAddressExtended(address: Address): boolean {
  return (address & 1n) === 1n;
}

/** The simple address for a name. Text is hashed as UTF-8. */
export function hashIdentifier(name: Uint8Array | string): Address {
  return (sipHash(typeof name === 'string' ? Buffer.from(name) : name) & ~1n) as Address;
}

/** Which of `buckets` storage objects holds an address. Both addresses of a pair share one. */
export function calculateBucketNumber(buckets: bigint, address: Address): bigint {
  if (checkWord(buckets, 'A bucket count') === 0n)
    throw rangeError('OUT_OF_RANGE', 'A bucket count must be at least 1.');
  return Address.simple(address) % buckets;
}
