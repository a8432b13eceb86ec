import { quote } from '../errors.js';
import { NAME } from '../labels.js';
import type { LabelMatcher } from '../storage.js';
import { takeString } from './literals.js';
import type { Scanner } from './scanner.js';

export const METRIC_NAME = /[a-z_:][\w:]*/iy;
export const MATCHES_ALL =
  'a selector needs a name, or a matcher that an empty value does not pass, such as {job=~".+"}';
const LABEL_NAME = /[a-z_]\w*/iy;

/** What follows a metric's name, if there was one. */
export function matchersAfter(scanner: Scanner, name: string | undefined, position: number): LabelMatcher[] {
  const matchers = name && scanner.next !== '{' ? [] : scanner.list('{', '}', () => matcher(scanner));
  if (name && matchers.some((each) => each.name === NAME)) {
    throw scanner.error(`the metric ${quote(name)} is named again between the braces. Name it once`, position);
  }
  if (name) return [{ name: NAME, op: '=', value: name }, ...matchers];
  if (matchers.every(plainlyPassesEmpty)) throw scanner.error(MATCHES_ALL, position);
  return matchers;
}

/** Other patterns are tried when the query runs, which is when RE2 is loaded. */
function plainlyPassesEmpty({ op, value }: LabelMatcher): boolean {
  if (op === '=' || op === '!=') return (value === '') === (op === '=');
  return op === '=~' ? value === '' || value === '.*' : value === '.+';
}

function matcher(scanner: Scanner): LabelMatcher {
  const isQuoted = !scanner.peek(LABEL_NAME);
  const name = labelName(scanner);
  const op = scanner.take(/=~|!~|!=|=/y) as LabelMatcher['op'] | undefined;
  if (!op && isQuoted) return { name: NAME, op: '=', value: name };
  if (!op) throw scanner.unexpected('=, !=, =~ or !~ (a name with other characters goes in quotes)');
  const value = takeString(scanner);
  if (value === undefined) throw scanner.unexpected('a value in quotes');
  return { name, op, value };
}

export function labelNames(scanner: Scanner): string[] {
  return [...new Set(scanner.list('(', ')', () => labelName(scanner)))];
}

function labelName(scanner: Scanner): string {
  const { position } = scanner;
  const name = scanner.take(LABEL_NAME) ?? takeString(scanner);
  if (name === undefined) throw scanner.unexpected('the name of a label');
  if (name === '') throw scanner.error('a name cannot be empty', position);
  return name;
}
