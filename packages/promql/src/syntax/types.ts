// The checks that are made of each node as it is parsed.
import { type Binary, type Expr, isComparison, isSetOperator, type ValueType } from './ast.js';
import type { Scanner } from './scanner.js';
import type { Signature } from './signatures.js';

export const TYPE_NAMES: Record<ValueType, string> = {
  scalar: 'a scalar',
  vector: 'an instant vector',
  matrix: 'a range vector',
  string: 'a string',
};

const REMEDIES: Record<string, string> = {
  'vector to matrix': '. Add a range such as [5m] to a selector, or [5m:] to anything else',
  'matrix to vector': '. Apply a function such as rate or last_over_time to it',
  'scalar to vector': '. Wrap it in vector()',
  'vector to scalar': '. Wrap it in scalar()',
};

export function expectType(scanner: Scanner, expr: Expr, type: ValueType, user: string): void {
  if (expr.type === type) return;
  const remedy = REMEDIES[`${expr.type} to ${type}`] ?? '';
  throw scanner.error(`${user} needs ${TYPE_NAMES[type]} here, not ${TYPE_NAMES[expr.type]}${remedy}`, expr.position);
}

export function expectNumeric(scanner: Scanner, expr: Expr, op: string): void {
  if (expr.type !== 'scalar') expectType(scanner, expr, 'vector', `the operator ${op}`);
}

export function checkArguments(scanner: Scanner, name: string, signature: Signature, args: Expr[], at: number): void {
  const { takes, last } = signature;
  const least = takes.length - (last ? 1 : 0);
  if (args.length < least || (args.length > takes.length && last !== 'any')) {
    const count = least + (last ? ` or ${last === 'any' ? 'more' : takes.length}` : '');
    const types = takes.length > 0 ? ` (${takes.map((type) => TYPE_NAMES[type]).join(', ')})` : '';
    throw scanner.error(`${name} takes ${count} argument${count === '1' ? '' : 's'}${types}, not ${args.length}`, at);
  }
  for (const [i, arg] of args.entries()) expectType(scanner, arg, takes[Math.min(i, takes.length - 1)], name);
}

export function checkBinary(scanner: Scanner, { op, left, right, type, bool, on, group }: Binary, at: number): void {
  for (const side of [left, right]) {
    if (isSetOperator(op)) expectType(scanner, side, 'vector', `the operator ${op}`);
    else expectNumeric(scanner, side, op);
  }
  if (bool && !isComparison(op)) throw scanner.error('bool can only follow a comparison', at);
  if (!bool && isComparison(op) && type === 'scalar') {
    throw scanner.error(`a comparison of two scalars needs bool, as in 1 ${op} bool 2`, at);
  }
  if (on.names.length > 0 && (left.type === 'scalar' || right.type === 'scalar')) {
    throw scanner.error('on and ignoring need an instant vector on both sides', at);
  }
  if (group && isSetOperator(op)) throw scanner.error(`${op} matches many to many. Remove group_${group.side}`, at);
  const twice = on.excludes ? undefined : group?.names.find((name) => on.names.includes(name));
  if (twice) throw scanner.error(`the label ${twice} is in both on and group_${group?.side}. Keep it in one`, at);
}
