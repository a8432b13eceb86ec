import { quote } from '../errors.js';
import type { Scanner } from './scanner.js';

const DECIMAL = /(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d[\d_]*)?/iy;
const NUMERIC = /\.?\d(?:[\w.]|(?<=[\d.]e)[+-])*/iy;
const HEXADECIMAL = /0x_?[\da-f][\da-f_]*/iy;
const UNITS = /^(?:(\d+)y)?(?:(\d+)w)?(?:(\d+)d)?(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?(?:(\d+)ms)?$/;
const UNIT_MS = [365 * 86_400_000, 7 * 86_400_000, 86_400_000, 3_600_000, 60_000, 1000, 1];

/** For a duration such as `1h30m`. */
export function msOfUnits(text: string): number | undefined {
  const counts = text ? UNITS.exec(text) : undefined;
  return counts ? UNIT_MS.reduce((sum, ms, i) => sum + ms * Number(counts[i + 1] ?? 0), 0) : undefined;
}

/** A number, or a duration as its seconds. */
export function takeNumber(scanner: Scanner): number | undefined {
  const { position } = scanner;
  const hexadecimal = scanner.take(HEXADECIMAL);
  if (hexadecimal) return Number(hexadecimal.replaceAll('_', ''));
  const decimal = scanner.peek(DECIMAL);
  const text = scanner.take(NUMERIC);
  if (!text) return undefined;
  if (text === decimal && !/(?<!\d)_|_(?!\d)/.test(text)) {
    const digits = text.replaceAll('_', '');
    return /^0[0-7]+$/.test(digits) ? Number.parseInt(digits, 8) : Number(digits);
  }
  const ms = msOfUnits(text);
  if (ms !== undefined) return ms / 1000;
  throw scanner.error(`${quote(text)} is not a number, nor a duration such as 1h30m or 500ms`, position);
}

const ESCAPE = /\\(?:[0-3][0-7]{2}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs;
const ESCAPED: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '\\': 92, '"': 34, "'": 39 };

export function takeString(scanner: Scanner): string | undefined {
  const { text, position, next: mark } = scanner;
  if (mark !== '"' && mark !== "'" && mark !== '`') return undefined;
  const isRaw = mark === '`';
  let end = position + 1;
  for (; text[end] !== mark; end += text[end] === '\\' && !isRaw ? 2 : 1) {
    if (end >= text.length || (text[end] === '\n' && !isRaw)) throw scanner.error(`this string has no closing ${mark}`);
  }
  const body = text.slice(position + 1, end);
  const value = isRaw || !body.includes('\\') ? body : unescaped(scanner, body);
  scanner.advance(end + 1 - position);
  return value;
}

/** Octal and `\x` escapes stand for bytes, so the string is put together as UTF-8. */
function unescaped(scanner: Scanner, body: string): string {
  const bytes: number[] = [];
  const encoder = new TextEncoder();
  const addText = (text: string): void => {
    for (const byte of encoder.encode(text)) bytes.push(byte);
  };
  let done = 0;
  for (const { 0: sequence, index } of body.matchAll(ESCAPE)) {
    addText(body.slice(done, index));
    done = index + sequence.length;
    const [, letter] = sequence;
    const code = Number.parseInt(sequence.slice(2), 16);
    if (letter in ESCAPED) bytes.push(ESCAPED[letter]);
    else if (sequence.length === 4) bytes.push(letter === 'x' ? code : Number.parseInt(sequence.slice(1), 8));
    else if (code < 0xd800 || (code > 0xdfff && code <= 0x10ffff)) addText(String.fromCodePoint(code));
    else {
      const problem = `${sequence} is not an escape. Double the backslash, or put the string in backticks`;
      throw scanner.error(problem, scanner.position + 1 + index);
    }
  }
  addText(body.slice(done));
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(Uint8Array.from(bytes));
  } catch {
    throw scanner.error('the escapes of this string are not valid UTF-8. Write a character as \\uXXXX');
  }
}
