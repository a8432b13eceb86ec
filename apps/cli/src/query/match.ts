// Which series a command is about.
import type { Match, TagCondition } from '@marquise/types';
import { describeValue, makeMatchers } from '@marquise/types/internal';
import type { Command } from 'commander';
import { gather } from '../arguments.js';
import { asUsage, UsageError } from '../errors.js';

export interface MatchFlags {
  readonly has?: string[];
  readonly lacks?: string[];
}

export const MATCH_HELP = 'Choose series by key=value, key!=value or key^=prefix. All conditions must hold.';

export function withMatch(command: Command): Command {
  return command
    .argument('[key=value...]')
    .option('--has <key>', 'only series that have this tag', gather)
    .option('--lacks <key>', 'only series that lack this tag', gather);
}

export function parseMatch(words: readonly string[], { has = [], lacks = [] }: MatchFlags): Match {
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
