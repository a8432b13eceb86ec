// What `tell` makes of its arguments. The checks by `node:util` also hold for objects from another realm.
import { types } from 'node:util';
import { convertToTimeStamp, type Kind, TimeStamp, type Value } from '@marquise/types';
import { describeValue, rangeError, typeError } from '@marquise/types/internal';

export type Tellable = number | bigint | string | boolean | Uint8Array | ArrayBuffer;

/** A `Date`, or Unix time in nanoseconds. */
export type Time = Date | bigint;

/** The kind that a value's type stands for, or undefined if it is no value. */
export function kindOf(value: unknown): Kind | undefined {
  switch (typeof value) {
    case 'number':
      return 'float';
    case 'bigint':
      return 'int';
    case 'string':
      return 'text';
    case 'boolean':
      return 'bool';
    default:
      return types.isUint8Array(value) || types.isAnyArrayBuffer(value) ? 'binary' : undefined;
  }
}

export function isTime(time: unknown): time is Time {
  return typeof time === 'bigint' || types.isDate(time);
}

export function toNanoseconds(time: Time): TimeStamp {
  if (typeof time === 'bigint') return TimeStamp.of(time);
  if (types.isDate(time)) return convertToTimeStamp(time);
  const hint = typeof time === 'number' ? ', whose unit is unknown' : '';
  throw typeError(
    'BAD_TIME',
    `A time is a Date or a bigint of Unix time in nanoseconds, not ${describeValue(time)}${hint}.`,
  );
}

/** A told value in the form that its kind holds. Whether it fits the kind is checked when it is encoded. */
export function toValue(kind: Kind, told: Tellable): Value {
  if (typeof told === 'number' && (kind === 'int' || kind === 'uint')) {
    if (Number.isSafeInteger(told)) return BigInt(told);
    throw rangeError(
      'BAD_VALUE',
      `A series of kind ${kind} takes whole numbers within ±2^53, or bigints, and not ${told}.`,
    );
  }
  if (types.isAnyArrayBuffer(told)) return new Uint8Array(told);
  return types.isUint8Array(told) ? new Uint8Array(told.buffer, told.byteOffset, told.byteLength) : told;
}

export function badCall(method: string, form: string, args: readonly unknown[]): TypeError {
  const hint =
    args[0] === undefined || args[0] === null
      ? ' A missing value is refused, since it is more likely a bug than an increment.'
      : args.slice(method === 'increment' ? 0 : 1).some((arg) => typeof arg === 'number')
        ? ' A time is a Date or a bigint of nanoseconds, never a bare number.'
        : '';
  return typeError(
    'BAD_ARGUMENTS',
    `Cannot ${method}(${args.map(describeValue).join(', ')}): the form is ${method}(${form}).${hint}`,
  );
}
