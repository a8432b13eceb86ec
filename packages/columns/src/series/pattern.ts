// Regular expressions in RE2's syntax, which take linear time whatever they are. They must match a whole value.
import { QueryError } from '@marquise/types';
import { describeValue, messageOf } from '@marquise/types/internal';

export interface Pattern {
  test(value: string): boolean;
  /** All that it matches, if it is a plain list such as `a|b`. */
  readonly literals?: readonly string[];
}

const MAX_PATTERN_CHARACTERS = 100_000;
/** The time for one character of a value grows with the size of the compiled program. */
const MAX_PROGRAM_SIZE = 20_000;
const SPECIAL = /[\\^$.|?*+()[\]{}]/;
const ESCAPED = /\\([^\w\s\P{ASCII}])/gu;

/** The usual shapes need no engine, so that is loaded only for the others. */
export async function compilePattern(text: string, parameter = 'regex'): Promise<Pattern> {
  const refuse = (problem: string): QueryError =>
    new QueryError(parameter, `${describeValue(text)} cannot be used as a regular expression: ${problem}.`);
  if (text.length > MAX_PATTERN_CHARACTERS) throw refuse(`it has over ${MAX_PATTERN_CHARACTERS} characters`);
  const simple = simplePattern(text);
  if (simple) return simple;
  const { RE2JS } = await import('re2js');
  let compiled: InstanceType<typeof RE2JS>;
  try {
    compiled = RE2JS.compile(text, RE2JS.DOTALL);
  } catch (error) {
    const problem = messageOf(error).replace(/^error parsing regexp: /, '');
    throw refuse(`${problem.replace('(?s)', '').slice(0, 200)}. Use the syntax of RE2, as in Prometheus`);
  }
  if (compiled.programSize() > MAX_PROGRAM_SIZE) throw refuse('it is too complex. Use fewer or smaller repetitions');
  return { test: (value) => compiled.testExact(value) };
}

function simplePattern(text: string): Pattern | undefined {
  if (text === '.*') return { test: () => true };
  if (text === '.+') return { test: (value) => value !== '' };
  const [, before, middle, after] = /^(\.\*)?(.*?)(\.\*)?$/s.exec(text) as RegExpExecArray;
  const part = before || after ? literalOf(middle) : undefined;
  if (part !== undefined) {
    if (before && after) return { test: (value) => value.includes(part) };
    return { test: (value) => (after ? value.startsWith(part) : value.endsWith(part)) };
  }
  const literals = (/^\((?:\?:)?(.*)\)$/s.exec(text)?.[1] ?? text).split('|').map(literalOf);
  if (literals.includes(undefined)) return undefined;
  const set = new Set(literals as string[]);
  return { test: (value) => set.has(value), literals: [...set] };
}

/** The one text that a pattern matches, if it has nothing special but escaped punctuation. */
function literalOf(text: string): string | undefined {
  return SPECIAL.test(text.replace(ESCAPED, '')) ? undefined : text.replace(ESCAPED, '$1');
}
