import type { TimeRange } from '../column.js';
import { typeError } from '../errors.js';
import { isPlainObject, makeTags, type Tags, type TagsInput } from '../model/tags.js';
import { describeValue } from '../text.js';

type TagValue = TagsInput[string];

/** What a tag must be other than equal. Several conditions must all hold. */
export interface TagCondition {
  /** Also true of a series that lacks the tag. */
  readonly not?: TagValue | readonly TagValue[];
  readonly prefix?: string;
  readonly present?: boolean;
  /** A regular expression in RE2's syntax, which must match the whole value. It sees a missing tag as empty. */
  readonly regex?: string;
  readonly notRegex?: string;
}

/** Chooses series, as in `{ metric: 'cpu', host: { prefix: 'web' } }`. */
export type Match = Readonly<Record<string, TagValue | TagCondition>>;

export interface Matcher {
  readonly key: string;
  readonly test: 'equal' | 'not' | 'prefix' | 'present' | 'absent' | 'regex' | 'notRegex';
  /** Empty for `present` and `absent`. */
  readonly value: string;
}

/** A series is selected if it passes every matcher. */
export interface Selector {
  readonly matchers: readonly Matcher[];
  /** Then it must also have no tag that the matchers do not name. */
  readonly exact?: boolean;
  /** And it must have a point in this range, unless that is all time. */
  readonly range?: TimeRange;
}

export function makeMatchers(match: Match): Matcher[] {
  if (!isPlainObject(match)) makeTags(match);
  return Object.entries(match).flatMap(([key, condition]): Matcher[] => {
    const matcher = (test: Matcher['test'], value: unknown): Matcher => {
      const [[checkedKey, text]] = Object.entries(makeTags({ [key]: value as TagValue }));
      return { key: checkedKey, test, value: text };
    };
    if (!isPlainObject(condition)) return [matcher('equal', condition)];
    const matchers = Object.entries(condition).flatMap(([test, value]) => {
      if (test === 'not') return [value].flat().map((one) => matcher('not', one));
      if (test === 'prefix' || test === 'regex' || test === 'notRegex') return [matcher(test, value)];
      if (test === 'present' && typeof value === 'boolean') return [matcher(value ? 'present' : 'absent', '')];
      throw badCondition(key);
    });
    if (Object.keys(condition).length === 0) throw badCondition(key);
    return matchers;
  });
}

function badCondition(key: string): TypeError {
  return typeError(
    'BAD_TAGS',
    `The condition on ${describeValue(key)} must be a value, { not }, { prefix }, { regex }, { notRegex } or { present: true or false }.`,
  );
}

/** The part of a selector that an index of tags can answer. */
export function equalTagsOf({ matchers }: Selector): Tags {
  return Object.fromEntries(matchers.filter(({ test }) => test === 'equal').map(({ key, value }) => [key, value]));
}
