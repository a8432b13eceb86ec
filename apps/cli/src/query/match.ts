// Which series a command is about.
import type { Match, TagCondition } from '@marquise/types';
import { describeValue, makeMatchers } from '@marquise/types/internal';
import type { Command } from 'commander';
import { gather } from '../arguments.js';
import { asUsage, UsageError } from '../errors.js';

export interface MatchFlags {
  readonly has?: string[];
  readonly lacks?: string[];
  readonly regex?: string[];
  readonly notRegex?: string[];
}

export const MATCH_HELP =
  'Choose series by key=value, key!=value, key^=prefix or --regex key=pattern. All conditions must hold.';

/** Patterns have flags, since a word such as `key=~x` already means the value `~x`. */
export function withMatch(command: Command): Command {
  return command
    .argument('[key=value...]')
    .option('--has <key>', 'only series that have this tag', gather)
    .option('--lacks <key>', 'only series that lack this tag', gather)
    .option('--regex <key=pattern>', 'only series whose whole tag value matches this RE2 pattern', gather)
    .option('--not-regex <key=pattern>', 'only series whose tag value does not match', gather);
}

export function parseMatch(words: readonly string[], flags: MatchFlags): Match {
  const { has = [], lacks = [] } = flags;
  const match = new Map<string, string | TagCondition>();
  const add = (key: string, condition: string | TagCondition): void => {
    const earlier = match.get(key);
    match.set(key, earlier === undefined ? condition : combine(key, earlier, condition));
  };
  for (const word of words) {
    const [, key, test, value] = /^([^=]+?)(!=|\^=|=)(.*)$/s.exec(word) ?? [];
    if (key === undefined) throw new UsageError(`${describeValue(word)} is not a condition. ${MATCH_HELP}`);
    add(key, test === '=' ? value : test === '!=' ? { not: [value] } : { prefix: value });
  }
  for (const test of ['regex', 'notRegex'] as const) {
    for (const word of flags[test] ?? []) {
      const [, key, pattern] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
      if (key === undefined) throw new UsageError(`${describeValue(word)} is not key=pattern, as in 'host=web.*'.`);
      add(key, { [test]: pattern });
    }
  }
  for (const key of has) add(key, { present: true });
  for (const key of lacks) add(key, { present: false });
  const parsed = Object.fromEntries(match);
  asUsage(() => makeMatchers(parsed));
  return parsed;
}

function combine(key: string, a: string | TagCondition, b: string | TagCondition): TagCondition {
  if (typeof a === 'string' || typeof b === 'string' || Object.keys(b).some((test) => test !== 'not' && test in a)) {
    throw new UsageError(`The tag ${describeValue(key)} is given twice. A series has one value for each key.`);
  }
  return { ...a, ...b, not: [a.not ?? [], b.not ?? []].flat() };
}
