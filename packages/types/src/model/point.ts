import { rangeError, typeError } from '../errors.js';
import { describeValue, lenientUtf8, utf8 } from '../text.js';
import { TimeStamp } from '../vaultaire/timestamp.js';
import { checkWord } from '../vaultaire/wire.js';
import type { Tags } from './tags.js';

/** What each kind of point reads back as. */
export interface KindValues {
  float: number;
  int: bigint;
  uint: bigint;
  bool: boolean;
  /** How many increments there were at that time. */
  counter: number;
  text: string;
  binary: Uint8Array;
}

export type Kind = keyof KindValues;
export type Value = KindValues[Kind];

export const KINDS: readonly Kind[] = ['float', 'int', 'uint', 'bool', 'counter', 'text', 'binary'];

export type Point = {
  [K in Kind]: { readonly tags: Tags; readonly time: bigint; readonly kind: K; readonly value: KindValues[K] };
}[Kind];

export function isKind(name: unknown): name is Kind {
  return KINDS.includes(name as Kind);
}

/** Whether a kind's payloads are bytes rather than words. */
export function isKindExtended(kind: Kind): boolean {
  return kind === 'text' || kind === 'binary';
}

const word = new BigUint64Array(1);
const wordAsFloat = new Float64Array(word.buffer);

/** What a payload means in a series of this kind. */
export function payloadToValue(kind: Kind, payload: bigint | Uint8Array): Value {
  // The copy lets go of the buffer that the payload came in, and is no Buffer even if that was.
  if (typeof payload !== 'bigint') return kind === 'text' ? lenientUtf8.decode(payload) : new Uint8Array(payload);
  switch (kind) {
    case 'float':
      word[0] = payload;
      return wordAsFloat[0];
    case 'int':
      return BigInt.asIntN(64, payload);
    case 'bool':
      return payload !== 0n;
    case 'counter':
      return Number(payload);
    default:
      return payload;
  }
}

/** The payload that carries a value. Throws if the value does not fit the kind. */
export function valueToPayload(kind: Kind, value: Value): bigint | Uint8Array {
  if (kind === 'float' && typeof value === 'number') {
    wordAsFloat[0] = value;
    return word[0];
  }
  if (kind === 'int' && typeof value === 'bigint') {
    if (BigInt.asIntN(64, value) !== value) {
      throw rangeError(
        'OUT_OF_RANGE',
        `${value} does not fit a signed 64-bit integer. Tell it as a number or as text.`,
      );
    }
    return BigInt.asUintN(64, value);
  }
  if (kind === 'uint' && typeof value === 'bigint') return checkWord(value, 'A uint');
  if (kind === 'counter' && Number.isSafeInteger(value)) return checkWord(BigInt(value as number), 'A count');
  if (kind === 'bool' && typeof value === 'boolean') return value ? 1n : 0n;
  if (kind === 'text' && typeof value === 'string') return utf8(value);
  if (kind === 'binary' && value instanceof Uint8Array) return value;
  throw typeError('BAD_VALUE', `A point of kind ${kind} cannot hold ${describeValue(value)}.`);
}

/** One line of JSON that loses nothing: what a JSON number cannot hold is a string, and binary is base64. */
export function pointToJson({ tags, time, kind, value }: Point): string {
  return `{"tags":${JSON.stringify(tags)},"time":"${TimeStamp.show(time)}","kind":"${kind}","value":${valueToJson(value)}}`;
}

export function valueToJson(value: Value): string {
  if (typeof value === 'bigint') {
    // A number prints faster than a bigint.
    const number = Number(value);
    if (Number.isSafeInteger(number)) return String(number);
    return value === 2n ** 53n || value === -(2n ** 53n) ? String(value) : `"${value}"`;
  }
  if (typeof value === 'number')
    return Object.is(value, -0) ? '-0.0' : Number.isFinite(value) ? String(value) : `"${value}"`;
  return JSON.stringify(value instanceof Uint8Array ? Buffer.from(value).toString('base64') : value);
}
