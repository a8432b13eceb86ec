// Values from the text that CSV and JSON have for them.
import type { Kind, Value } from '@marquise/types';
import { describeValue, isBase64 } from '@marquise/types/internal';
import { ParseFailure } from './errors.js';

export interface TypedValue {
  readonly kind: Kind;
  readonly value: Value;
}

export type NumberKind = Extract<Kind, 'float' | 'int' | 'uint' | 'counter'>;

const RANGES = {
  int: [-(2n ** 63n), 2n ** 63n - 1n],
  uint: [0n, 2n ** 64n - 1n],
  counter: [0n, BigInt(Number.MAX_SAFE_INTEGER)],
};
const WHOLE = /^([+-]?\d{1,20})(?:\.0*)?$/;
const FLOAT = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|([+-]?Infinity|NaN))$/;

/** The kind `number` follows `marquise tell`: it is a float, unless it is whole and beyond 2^53. */
export function typedNumber(digits: string, kind: NumberKind | 'number'): TypedValue | ParseFailure {
  const [match, notFinite] = FLOAT.exec(digits) ?? [];
  if (!match) return new ParseFailure(`${describeValue(digits)} is not a number.`);
  const float = Number(digits);
  if (!Number.isFinite(float) && !notFinite)
    return new ParseFailure(`${describeValue(digits)} is too large for a float.`);
  if (kind === 'float' || (kind === 'number' && Math.abs(float) < 2 ** 53)) return { kind: 'float', value: float };

  const spelled = WHOLE.exec(digits)?.[1] ?? (Number.isSafeInteger(float) ? float : undefined);
  const whole = spelled === undefined ? undefined : BigInt(spelled);
  const kinds = kind === 'number' ? (['int', 'uint'] as const) : [kind];
  const fitting = kinds.find((each) => whole !== undefined && whole >= RANGES[each][0] && whole <= RANGES[each][1]);
  if (fitting) return { kind: fitting, value: fitting === 'counter' ? float : (whole as bigint) };
  if (kind === 'number') return { kind: 'float', value: float };
  return new ParseFailure(
    `${describeValue(digits)} is not a valid ${kind}, which is a whole number from ${RANGES[kind].join(' to ')}.`,
  );
}

export function readBase64(text: string): TypedValue | ParseFailure {
  if (isBase64(text)) return { kind: 'binary', value: Buffer.from(text, 'base64') };
  return new ParseFailure(`${describeValue(text)} is not base64.`);
}
