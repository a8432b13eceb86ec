import type { ParseFailure } from '../errors.js';
import type { TypedValue } from '../values.js';

/** The parts of a total were rounded after it was worked out. */
const TOLERANCE = 0.002;

type Values = readonly (TypedValue | ParseFailure | undefined)[];

/** Adds up the columns of a table, to know a row of totals that has no label. */
export class Totals {
  readonly #columns: { sum: number; parts: number }[] = [];

  add(values: Values): void {
    for (let at = 0; at < values.length; at++) {
      const number = numberOf(values[at]);
      if (!number) continue;
      this.#columns[at] ??= { sum: 0, parts: 0 };
      this.#columns[at].sum += number;
      this.#columns[at].parts++;
    }
  }

  /** Half of the numbers are enough, since a price or a temperature is not summed. */
  areIn(values: Values): boolean {
    const verdicts = values.flatMap((value, at) => {
      const number = numberOf(value);
      const { sum = 0, parts = 0 } = this.#columns[at] ?? {};
      return number ? parts > 1 && Math.abs(number - sum) <= Math.abs(sum) * TOLERANCE : [];
    });
    return verdicts.length > 0 && verdicts.filter(Boolean).length * 2 >= verdicts.length;
  }
}

function numberOf(typed: Values[number]): number {
  return typed && 'value' in typed && typeof typed.value === 'number' ? typed.value : 0;
}
