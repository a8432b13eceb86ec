// One cell into one value.
import type { Kind } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { ParseFailure } from '../errors.js';
import type { DecimalMark } from '../options.js';
import { readCalendar } from '../time/calendar.js';
import { DECIMAL } from '../time/epoch.js';
import { readBase64, type TypedValue, typedNumber } from '../values.js';
import { readingByCustom, readNumeral } from './numbers.js';
import { converted } from './units.js';

export interface NumberStyle {
  /** Undefined if neither the user nor the data has said. */
  readonly mark?: DecimalMark;
  readonly usualMark: DecimalMark;
  readonly unit?: string;
}

export type Shape = 'missing' | 'number' | 'date' | 'text';

const MISSING =
  /^(?:|#?n\/?a|n\.a\.|<na>|#nv|null|nil|none|missing|undefined|unknown|unavailable|nat|\\n|[-–—]+|[?.:]|\.\.\.?)$/i;
const TRUE = /^(?:true|wahr|vrai|verdadero|verdadeiro|vero|waar|yes|ja|oui|on|[ty1])$/i;
const FALSE = /^(?:false|falsch|faux|falso|onwaar|no|nein|non|off|[fn0])$/i;
const PLAIN: Record<DecimalMark | 'unknown', RegExp> = {
  point: /^-?\d{1,15}(?:\.\d+)?$/,
  comma: /^-?\d{1,15}(?:,\d+)?$/,
  unknown: /^-?\d{1,15}$/,
};

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Without spaces, and without the quotes of SQL or the ="007" that keeps a spreadsheet from changing it. */
export function bare(cell: string): string {
  const text = cell.trim();
  return text[0] === '=' || text[0] === "'" ? text.replace(/^="([^"]*)"$|^'([^']*)'$/, '$1$2') : text;
}

export function shapeOf(text: string): Shape {
  const cell = bare(text);
  if (isMissing(cell)) return 'missing';
  if (DECIMAL.test(cell) || readNumeral(cell)) return 'number';
  return /\d/.test(cell) && readCalendar(cell) ? 'date' : 'text';
}

export function readBoolean(cell: string): boolean | undefined {
  return TRUE.test(cell) || (FALSE.test(cell) ? false : undefined);
}

/**
 * The value in a cell, or undefined if it has none. The kind `number` is a float unless that would lose digits, and
 * `any` is whatever the cell looks like.
 */
export function readCell(
  cell: string,
  kind: Kind | 'number' | 'any',
  style: NumberStyle,
): TypedValue | ParseFailure | undefined {
  if (kind === 'text') return { kind, value: cell };
  if (kind === 'binary') return readBase64(cell);
  if ((kind === 'number' || kind === 'float') && PLAIN[style.mark ?? 'unknown'].test(cell)) {
    return { kind: 'float', value: Number(style.mark === 'comma' ? cell.replace(',', '.') : cell) };
  }
  if (isMissing(cell)) return undefined;
  if (kind === 'any') {
    return readCell(cell, readNumeral(cell) ? 'number' : /^(true|false)$/i.test(cell) ? 'bool' : 'text', style);
  }
  if (kind === 'bool') {
    const value = readBoolean(cell);
    return value === undefined
      ? new ParseFailure(`${describeValue(cell)} is neither true nor false.`)
      : { kind, value };
  }
  const digits = digitsOf(cell, style);
  return digits instanceof ParseFailure ? digits : typedNumber(digits, kind);
}

function digitsOf(cell: string, { mark, usualMark, unit }: NumberStyle): string | ParseFailure {
  const failure = (problem: string): ParseFailure => new ParseFailure(`${describeValue(cell)} ${problem}`);
  const numeral = readNumeral(cell) ?? (unit ? readNumeral(cell.replace(/(?<=\d)\p{L}$/u, ' $&')) : undefined);
  if (!numeral) return failure('is not a number. Fix it, or leave the cell empty.');
  const digits = mark ? numeral[mark] : readingByCustom(numeral, usualMark);
  if (digits === undefined) {
    return mark
      ? failure(`is not a number with a decimal ${mark}. Fix it, or give --decimal.`)
      : failure('may have decimals or thousands. Give --decimal point or comma.');
  }
  if (!numeral.unit || unit === undefined || numeral.unit === unit) return digits;
  return (
    converted(digits, numeral.unit, unit) ??
    failure(`is in ${numeral.unit}, unlike the rest of its column. Convert it.`)
  );
}
