// What may follow an operand: `[5m]`, `[1h:1m]`, `offset 1d` and `@ 1700000000`.
import type { Duration, Expr, Range, Selector, Shift, Subquery } from './ast.js';
import { durationExpression, offsetDuration, problemOfDuration } from './durations.js';
import { takeNumber } from './literals.js';
import type { Scanner } from './scanner.js';
import { expectType } from './types.js';

export function withModifiers(scanner: Scanner, operand: Expr, inParentheses: boolean): Expr {
  for (let expr = operand; ; ) {
    const { position } = scanner;
    const isBare = !inParentheses || expr !== operand;
    const shiftable = (word: string, key: keyof Shift): Selector | Range | Subquery => {
      if (!isBare || (expr.kind !== 'selector' && expr.kind !== 'range' && expr.kind !== 'subquery')) {
        throw scanner.error(`${word} must come right after a selector or a subquery`, position);
      }
      if (expr[key] !== undefined) throw scanner.error(`${word} is given twice. Keep one`, position);
      return expr;
    };
    if (scanner.next === '[') expr = ranged(scanner, expr, isBare);
    else if (scanner.take('@')) expr = { ...shiftable('@', 'at'), at: instant(scanner) };
    else if (scanner.takeKeyword('offset')) {
      expr = { ...shiftable('offset', 'offset'), offset: duration(scanner, 'offset') };
    } else if (scanner.takeKeyword('anchored', 'smoothed')) {
      throw scanner.error('anchored and smoothed are experimental in Prometheus, and not supported', position);
    } else return expr;
  }
}

function ranged(scanner: Scanner, operand: Expr, isBare: boolean): Range | Subquery {
  const { position } = scanner;
  scanner.expect('[');
  const range = duration(scanner, 'range');
  if (scanner.take(':')) {
    const step = scanner.next === ']' ? undefined : duration(scanner, 'step');
    scanner.expect(']');
    expectType(scanner, operand, 'vector', 'a subquery');
    return { kind: 'subquery', type: 'matrix', position: operand.position, operand, range, step };
  }
  scanner.expect(']');
  if (operand.kind !== 'selector' || !isBare) {
    throw scanner.error('only a selector can have a range. For a subquery add a colon, as in [5m:]', position);
  }
  if (operand.offset !== undefined || operand.at !== undefined) {
    throw scanner.error('the range must come before offset and @', position);
  }
  return { ...operand, kind: 'range', type: 'matrix', range };
}

function duration(scanner: Scanner, role: 'range' | 'step' | 'offset'): Duration {
  const { position } = scanner;
  const value = role === 'offset' ? offsetDuration(scanner) : durationExpression(scanner);
  const problem = typeof value === 'number' && problemOfDuration(value, role);
  if (problem) throw scanner.error(problem, position);
  return value;
}

function instant(scanner: Scanner): Shift['at'] {
  const { position } = scanner;
  const end = scanner.takeKeyword('start', 'end');
  if (end) {
    scanner.expect('(');
    scanner.expect(')');
    return end;
  }
  const sign = scanner.take(/[+-]/y) === '-' ? -1 : 1;
  const seconds = takeNumber(scanner);
  if (seconds === undefined) throw scanner.unexpected('Unix time in seconds, start() or end()');
  const ms = sign * Math.round(seconds * 1000);
  if (!Number.isSafeInteger(ms)) throw scanner.error('this time is out of range. Give Unix time in seconds', position);
  return ms;
}
