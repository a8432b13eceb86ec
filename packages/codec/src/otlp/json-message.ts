import { MarquiseError } from '@marquise/types';
import { asBuffer, isPlainObject, messageOf } from '@marquise/types/internal';
import type { Field, Message } from './message.js';

const INTEGER = /^-?\d{1,20}$/;
const DOUBLE = /^(?:NaN|-?Infinity|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)$/i;
/** The specification asks for numbers, but protobuf's own printers give these names. */
const ENUMS = new Map<unknown, number>([
  ['AGGREGATION_TEMPORALITY_UNSPECIFIED', 0],
  ['AGGREGATION_TEMPORALITY_DELTA', 1],
  ['AGGREGATION_TEMPORALITY_CUMULATIVE', 2],
]);

/** Numbers may come as strings, `null` is a missing field, and unknown fields are ignored. */
export class JsonMessage implements Message {
  readonly #fields: Record<string, unknown>;

  private constructor(value: unknown, name: string) {
    if (!isPlainObject(value)) throw malformed(`${name} is not an object`);
    this.#fields = value as Record<string, unknown>;
  }

  static of(body: Uint8Array): Message {
    let value: unknown;
    try {
      value = JSON.parse(asBuffer(body).toString());
    } catch (error) {
      throw malformed(messageOf(error));
    }
    return new JsonMessage(value, 'it');
  }

  child(field: Field): Message | undefined {
    return this.#read(field, (value, name) => new JsonMessage(value, name));
  }

  *children(field: Field): Generator<Message> {
    for (const value of this.#read(field, listOf) ?? []) yield new JsonMessage(value, `one of ${field[1]}`);
  }

  text(field: Field): string | undefined {
    return this.#read(field, textOf);
  }

  base64(field: Field): string | undefined {
    return this.text(field);
  }

  small(field: Field): number | undefined {
    return this.#read(
      field,
      (value, name) => ENUMS.get(value) ?? Number(typeof value === 'boolean' ? value : integerOf(value, name)),
    );
  }

  int64(field: Field): bigint | undefined {
    return this.#read(field, integerOf);
  }

  fixed64(field: Field): bigint | undefined {
    return this.#read(field, (value, name) => BigInt.asUintN(64, integerOf(value, name)));
  }

  double(field: Field): number | undefined {
    return this.#read(field, doubleOf);
  }

  fixed64s(field: Field, limit: number): number[] {
    const values = this.#read(field, listOf) ?? [];
    return values.slice(0, limit).map((value) => Number(BigInt.asUintN(64, integerOf(value, field[1]))));
  }

  doubles(field: Field, limit: number): number[] {
    const values = this.#read(field, listOf) ?? [];
    return values.slice(0, limit).map((value) => (value === null ? Number.NaN : doubleOf(value, field[1])));
  }

  keyOf(): undefined {
    return undefined;
  }

  #read<T>([, name]: Field, convert: (value: unknown, name: string) => T): T | undefined {
    const value = this.#fields[name];
    return value === undefined || value === null ? undefined : convert(value, name);
  }
}

function listOf(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw malformed(`${name} is not a list`);
}

function textOf(value: unknown, name: string): string {
  if (typeof value === 'string') return value.toWellFormed();
  throw malformed(`${name} is not a string`);
}

function integerOf(value: unknown, name: string): bigint {
  if (Number.isInteger(value) || (typeof value === 'string' && INTEGER.test(value))) {
    const integer = BigInt(value as number | string);
    if (integer >= -(2n ** 63n) && integer < 2n ** 64n) return integer;
  }
  throw malformed(`${name} is not an integer of 64 bits`);
}

function doubleOf(value: unknown, name: string): number {
  if (typeof value === 'number' || (typeof value === 'string' && DOUBLE.test(value))) return Number(value);
  throw malformed(`${name} is not a number`);
}

function malformed(problem: string): MarquiseError {
  const message = `The body is not an OTLP metrics request in JSON: ${problem}. Check the sender's URL and format.`;
  return new MarquiseError('BAD_WIRE', message);
}
