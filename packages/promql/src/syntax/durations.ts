import { PromqlError, quote } from '../errors.js';
import type { Arithmetic, Duration } from './ast.js';
import { msOfUnits, takeNumber } from './literals.js';
import type { Scanner } from './scanner.js';

/** About 292 years, as in Prometheus. */
const MAX_DURATION_MS = 2 ** 63 / 1e6;

/** The milliseconds of a duration such as `1h30m`, or of a number of seconds. */
export function parseDuration(text: string): number {
  const ms = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text) ? Math.round(Number(text) * 1000) : msOfUnits(text);
  if (ms !== undefined && ms <= MAX_DURATION_MS) return ms;
  const problem = ms === undefined ? 'is not a duration. Write one such as 1h30m, or seconds' : 'is over 292 years';
  throw new PromqlError('BAD_QUERY', `${quote(text)} ${problem}.`);
}

const LEVELS = [/[+-]/y, /[*/%]/y];

/** Arithmetic on durations, as it may stand between square brackets. */
export function durationExpression(scanner: Scanner, level = 0): Duration {
  if (level === LEVELS.length) return signed(scanner, power);
  let left = durationExpression(scanner, level + 1);
  for (let length = 1; scanner.peek(LEVELS[level]); length++) {
    scanner.checkDepth(length);
    left = combine(scanner.take(LEVELS[level]) as Arithmetic, left, durationExpression(scanner, level + 1));
  }
  return left;
}

/** After `offset`, arithmetic needs parentheses: `x offset 1m + 2` adds 2 to the values. */
export function offsetDuration(scanner: Scanner): Duration {
  return signed(scanner, atom);
}

function signed(scanner: Scanner, operand: (scanner: Scanner) => Duration): Duration {
  return scanner.nested(() => {
    const sign = scanner.take(/[+-]/y);
    return sign ? combine(sign as Arithmetic, 0, signed(scanner, operand)) : operand(scanner);
  });
}

function power(scanner: Scanner): Duration {
  const base = atom(scanner);
  return scanner.take('^') ? combine('^', base, signed(scanner, power)) : base;
}

function atom(scanner: Scanner): Duration {
  const seconds = takeNumber(scanner);
  if (seconds !== undefined) return seconds;
  const name = scanner.takeKeyword('step', 'range', 'min_of', 'max_of');
  if (!name && scanner.next !== '(') throw scanner.unexpected('a duration such as 5m');
  scanner.expect('(');
  let result = name === 'step' || name === 'range' ? name : durationExpression(scanner);
  if (name === 'min_of' || name === 'max_of') {
    scanner.expect(',');
    result = combine(name, result, durationExpression(scanner));
  }
  scanner.expect(')');
  return result;
}

const OPERATIONS = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  '%': (a: number, b: number) => a % b,
  '^': Math.pow,
  min_of: Math.min,
  max_of: Math.max,
};

function combine(op: keyof typeof OPERATIONS, left: Duration, right: Duration): Duration {
  return typeof left === 'number' && typeof right === 'number' ? OPERATIONS[op](left, right) : { op, left, right };
}

export function secondsOf(duration: Duration, query: { step: number; range: number }): number {
  if (typeof duration === 'number') return duration;
  if (typeof duration === 'string') return query[duration];
  return OPERATIONS[duration.op](secondsOf(duration.left, query), secondsOf(duration.right, query));
}

/** What is less than a millisecond is cut off, but not the error of a decimal fraction. */
export function msOfSeconds(seconds: number): number {
  return Math.trunc(Math.round(seconds * 1e6) / 1000);
}

export function problemOfDuration(seconds: number, role: 'range' | 'step' | 'offset'): string | undefined {
  if (!Number.isFinite(seconds)) return `the ${role} is ${seconds}. Look for a division by zero`;
  if (Math.abs(seconds * 1000) > MAX_DURATION_MS) return `the ${role} is over 292 years. Use a shorter one`;
  return role !== 'offset' && msOfSeconds(seconds) < 1 ? `the ${role} must be at least 1ms` : undefined;
}
