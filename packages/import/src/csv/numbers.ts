// Numbers as people and spreadsheets spell them: 1,234.5 and 1.234,5, (12) and 12-, $12 and 12 %.
import type { DecimalMark } from '../options.js';

/** What a text says, before its decimal mark is settled. Each reading is digits that `Number` takes. */
export interface ParsedNumber extends Record<DecimalMark, string | undefined> {
  /** The currency or unit beside it, or nothing. */
  readonly unit: string;
}

const CURRENCY = String.raw`(?:US|R|A|C)?\p{Sc}|EUR|USD|GBP|CHF`;
/** One letter needs a space before it, or seat 12A would be a current. */
export const UNIT =
  String.raw`${CURRENCY}|kr\.?|zł|Kč|[%‰]|[°º] ?[CF]?|(?<= |^)[WVABKCFgmslLh]|(?<=[.,]\d+)[Ws]|[kKMGTmµμunch](?:W|V|A|i?B|g|m|s|l)|` +
  '[kMG]?(?:Wh|Hz|bps)|[hkM]?Pa|m?bar|psi|pp[mb]|dB[mA]?|rpm|lu?x|lbs?|min|km/h|m/s|mph|(?:[µμu]g/|W/)?m[23]';
const SPELLING = new RegExp(
  String.raw`^([+-]?) ?(${CURRENCY})? ?([+-]?)([.,]?\d(?:[\d.,' ]*\d)?\.?)([eE][+-]?\d+)?(-?) ?(${UNIT})?$`,
  'u',
);
/** Groups are of three digits, or in India of two before the last. */
const DIGITS: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,(\d+))?$/,
};
const NOT_FINITE = /^([+-]?)(?:(nan)|inf|infinity|∞)$/i;

export function readNumeral(cell: string): ParsedNumber | undefined {
  const text = /^[ -~]*$/.test(cell) ? cell : cell.normalize('NFKC').replace(/[−–]/, '-').replaceAll('’', "'");
  const [word, wordSign, nan] = NOT_FINITE.exec(text) ?? [];
  if (word) {
    const digits = nan ? 'NaN' : `${wordSign}Infinity`;
    return { point: digits, comma: digits, unit: '' };
  }
  const match = SPELLING.exec(text.replace(/^\((.*)\)$/, '-$1'));
  if (!match) return undefined;
  const [, first, currency = '', second, body, exponent = '', last, unit = ''] = match;
  const sign = first + second + last;
  if (sign.length > 1) return undefined;
  const read = (mark: DecimalMark): string | undefined => {
    const [whole, grouped, fraction] = DIGITS[mark].exec(body) ?? [];
    return whole && `${sign}${grouped.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`;
  };
  const numeral = { point: read('point'), comma: read('comma'), unit: currency + unit };
  return (numeral.point ?? numeral.comma) ? numeral : undefined;
}

/** True for 1,234 and 1.234, whose mark may set off either decimals or thousands. */
export function isTwofold({ point, comma }: ParsedNumber): boolean {
  return point !== undefined && comma !== undefined && point !== comma;
}

/** The mark that goes with a delimiter: semicolons are what spreadsheets use where the comma is taken. */
export function usualMark(delimiter: string): DecimalMark {
  return delimiter === ';' ? 'comma' : 'point';
}

/** With nothing else to go by, the usual mark is believed. The other one is as likely to set off thousands. */
export function readingByCustom(numeral: ParsedNumber, usual: DecimalMark): string | undefined {
  if (!isTwofold(numeral)) return numeral.point ?? numeral.comma;
  return numeral[usual]?.includes('.') ? numeral[usual] : undefined;
}
