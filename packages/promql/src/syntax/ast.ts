import type { Grouping } from '../labels.js';
import type { LabelMatcher } from '../storage.js';

/** `vector` is an instant vector, and `matrix` a range vector. */
export type ValueType = 'scalar' | 'vector' | 'matrix' | 'string';

/** A query's tree. Each node has its `kind`, the `type` of its value, and its `position` in the text. */
export type Expr = NumberLiteral | StringLiteral | Selector | Range | Subquery | Call | Aggregation | Negation | Binary;

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly type: ValueType;
  readonly position: number;
}

export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '^';
export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type SetOperator = 'and' | 'or' | 'unless';
export type Operator = Arithmetic | 'atan2' | Comparison | SetOperator;

/** Seconds, or what depends on the query's step or length. */
export type Duration =
  | number
  | 'step'
  | 'range'
  | { readonly op: Arithmetic | 'min_of' | 'max_of'; readonly left: Duration; readonly right: Duration };

export interface Shift {
  readonly offset?: Duration;
  /** Unix time in milliseconds, or an end of the query. */
  readonly at?: number | 'start' | 'end';
}

export interface NumberLiteral extends Node<'number'> {
  readonly value: number;
}

export interface StringLiteral extends Node<'string'> {
  readonly value: string;
}

export interface Selector extends Node<'selector'>, Shift {
  readonly matchers: readonly LabelMatcher[];
}

export interface Range extends Node<'range'>, Shift {
  readonly matchers: readonly LabelMatcher[];
  readonly range: Duration;
}

export interface Subquery extends Node<'subquery'>, Shift {
  readonly operand: Expr;
  readonly range: Duration;
  readonly step?: Duration;
}

export interface Call extends Node<'call'> {
  readonly name: string;
  readonly args: readonly Expr[];
}

export interface Aggregation extends Node<'aggregation'> {
  readonly name: string;
  readonly grouping: Grouping;
  readonly parameter?: Expr;
  readonly operand: Expr;
}

export interface Negation extends Node<'negation'> {
  readonly operand: Expr;
}

export interface Matching {
  /** A comparison gives 0 or 1, and does not filter. */
  readonly bool: boolean;
  readonly on: Grouping;
  /** The side that may have many series for a match, and the labels that those take from the other side. */
  readonly group?: { readonly side: 'left' | 'right'; readonly names: readonly string[] };
}

export interface Binary extends Node<'binary'>, Matching {
  readonly op: Operator;
  readonly left: Expr;
  readonly right: Expr;
}

export function childrenOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'binary') return [expr.left, expr.right];
  if (expr.kind === 'call') return expr.args;
  if (expr.kind === 'aggregation' && expr.parameter) return [expr.parameter, expr.operand];
  return 'operand' in expr ? [expr.operand] : [];
}

export function isComparison(op: Operator): op is Comparison {
  return ['==', '!=', '<', '<=', '>', '>='].includes(op);
}

export function isSetOperator(op: Operator): op is SetOperator {
  return op === 'and' || op === 'or' || op === 'unless';
}
