import { typeError } from '@marquise/types/internal';
import type { Grouping } from '../labels.js';
import { type Limits, limitsOf } from '../limits.js';
import type { LabelMatcher } from '../storage.js';
import { type Binary, childrenOf, type Expr, type Matching, type Operator } from './ast.js';
import { takeNumber, takeString } from './literals.js';
import { withModifiers } from './modifiers.js';
import { Scanner } from './scanner.js';
import { labelNames, METRIC_NAME, matchersAfter } from './selectors.js';
import { AGGREGATIONS, FUNCTIONS, refusalOf } from './signatures.js';
import { checkArguments, checkBinary, expectNumeric } from './types.js';

/** From the loosest to the tightest. A sign binds between the last two. */
const PRECEDENCE = ['or', 'and unless', '== != < <= > >=', '+ -', '* / % atan2', '^'].map((ops) => ops.split(' '));
const POWER = PRECEDENCE.length - 1;
const OPERATOR = /[=!<>]=|[-+*/%^<>]|(?:and|or|unless|atan2)(?![\w:])/iy;
const RESERVED = /^(?:atan2|bool|on|ignoring|group_left|group_right)$/i;

/** Parses a query and checks its types. Regular expressions are checked when it runs. */
export function parse(text: string, limits?: Partial<Limits>): Expr {
  const scanner = scannerOf(text, limits);
  const expr = expression(scanner);
  if (scanner.next !== undefined) throw scanner.unexpected('an operator or the end of the query');
  // A chain of operators deepens the tree without deepening the parser.
  for (let level = [expr], depth = 1; level.length > 0; level = level.flatMap(childrenOf)) {
    scanner.checkDepth(depth++, level[0].position);
  }
  return expr;
}

/** Parses a selector alone, such as `up{job="api"}`. */
export function parseSelector(text: string): LabelMatcher[] {
  const scanner = scannerOf(text);
  const matchers = matchersAfter(scanner, scanner.take(METRIC_NAME), 0);
  if (scanner.next !== undefined) throw scanner.unexpected('the end of the selector');
  return matchers;
}

function scannerOf(text: string, limits?: Partial<Limits>): Scanner {
  if (typeof text !== 'string') throw typeError('BAD_QUERY', `A query must be a string, not ${typeof text}.`);
  return new Scanner(text, limitsOf(limits));
}

function expression(scanner: Scanner, loosest = 0): Expr {
  return scanner.nested(() => {
    for (let left = signed(scanner), length = 1; ; length++) {
      const { position } = scanner;
      const op = scanner.peek(OPERATOR)?.toLowerCase() as Operator;
      const level = PRECEDENCE.findIndex((ops) => ops.includes(op));
      if (level < loosest) return left;
      scanner.checkDepth(length);
      scanner.advance(op.length);
      const how = matching(scanner);
      const right = expression(scanner, Math.min(level + 1, POWER));
      const type = left.type === 'scalar' && right.type === 'scalar' ? 'scalar' : 'vector';
      const binary: Binary = { kind: 'binary', type, position: left.position, op, left, right, ...how };
      checkBinary(scanner, binary, position);
      left = binary;
    }
  });
}

function matching(scanner: Scanner): Matching {
  const bool = scanner.takeKeyword('bool') !== undefined;
  const word = scanner.takeKeyword('on', 'ignoring');
  const on = { names: word ? labelNames(scanner) : [], excludes: word !== 'on' };
  const side = word && scanner.takeKeyword('group_left', 'group_right');
  const names = side && scanner.next === '(' ? labelNames(scanner) : [];
  if (scanner.peek(/fill(?:_left|_right)?\s*\(/iy)) {
    throw scanner.error('fill is experimental in Prometheus, and not supported. Give a default with or');
  }
  return { bool, on, group: side && { side: side === 'group_left' ? 'left' : 'right', names } };
}

function signed(scanner: Scanner): Expr {
  const { position, next } = scanner;
  const sign = scanner.take(/[+-]/y);
  if (!sign) return withModifiers(scanner, primary(scanner), next === '(');
  const operand = expression(scanner, POWER);
  expectNumeric(scanner, operand, sign);
  return sign === '+' ? operand : { kind: 'negation', type: operand.type, position, operand };
}

function primary(scanner: Scanner): Expr {
  const { position } = scanner;
  if (scanner.take('(')) {
    const inner = expression(scanner);
    scanner.expect(')');
    return inner;
  }
  const text = takeString(scanner);
  if (text !== undefined) return { kind: 'string', type: 'string', position, value: text };
  const special = scanner.takeKeyword('inf', 'nan');
  const value = special ? { inf: Infinity, nan: NaN }[special] : takeNumber(scanner);
  if (value !== undefined) return { kind: 'number', type: 'scalar', position, value };

  const name = scanner.peek(METRIC_NAME);
  if (name ? RESERVED.test(name) : scanner.next !== '{') throw scanner.unexpected('an expression');
  scanner.take(METRIC_NAME);
  if (name && scanner.peek(/\(|(?:by|without)\b/iy)) return application(scanner, name, position);
  return { kind: 'selector', type: 'vector', position, matchers: matchersAfter(scanner, name, position) };
}

/** A function or an aggregation, from after its name. */
function application(scanner: Scanner, written: string, position: number): Expr {
  const aggregation = AGGREGATIONS.get(written.toLowerCase());
  const name = aggregation ? written.toLowerCase() : written;
  const signature = aggregation ?? FUNCTIONS.get(name);
  if (!signature) throw scanner.error(refusalOf(name), position);
  const leading = takeGrouping(scanner);
  const args = scanner.list('(', ')', () => expression(scanner));
  const grouping = leading ?? takeGrouping(scanner);
  checkArguments(scanner, name, signature, args, position);
  if (!aggregation) {
    if (grouping) throw scanner.error(`${name} cannot group. Put an aggregation such as sum around it`, position);
    return { kind: 'call', type: signature.gives, position, name, args };
  }
  const [operand, parameter] = args.reverse();
  const all = { names: [], excludes: false };
  return { kind: 'aggregation', type: 'vector', position, name, grouping: grouping ?? all, parameter, operand };
}

function takeGrouping(scanner: Scanner): Grouping | undefined {
  const word = scanner.takeKeyword('by', 'without');
  return word && { names: labelNames(scanner), excludes: word === 'without' };
}
