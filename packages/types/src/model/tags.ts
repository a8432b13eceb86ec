import { rangeError, typeError } from '../errors.js';
import { compareText, describeValue } from '../text.js';

/** What names a series within an origin. */
export type Tags = Readonly<Record<string, string>>;

/** Tags as people give them. The values become strings. */
export type TagsInput = Readonly<Record<string, string | number | bigint | boolean>>;

/** The keys that Marquise keeps in a source dict beside the tags. */
export const HIDDEN_KEYS: ReadonlySet<string> = new Set(['_kind', '_float', '_escaped', '_writer']);

/** True for an object literal, also one from another realm, and false for arrays, maps, dates and the like. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Checks tags and turns their values into text. Half a surrogate pair becomes U+FFFD, as it does in UTF-8. */
export function makeTags(input: TagsInput): Tags {
  if (!isPlainObject(input)) {
    throw typeError('BAD_TAGS', `Tags are a plain object such as { metric: 'answer' }, not ${describeValue(input)}.`);
  }
  return tagsFromPairs(
    Object.entries(input).map(([key, value]) => {
      if (HIDDEN_KEYS.has(key))
        throw rangeError('RESERVED_TAG', `The tag "${key}" is reserved by Marquise. Choose another key.`);
      if (!['string', 'number', 'bigint', 'boolean'].includes(typeof value)) {
        throw typeError(
          'BAD_TAGS',
          `The tag ${describeValue(key)} is ${describeValue(value)}. Give a string, number, bigint or boolean, or leave it out.`,
        );
      }
      return [key.toWellFormed(), String(value).toWellFormed()];
    }),
  );
}

/** `fromEntries` defines properties rather than assigning them, which makes `__proto__` an ordinary key. */
export function tagsFromPairs(pairs: [key: string, value: string][]): Tags {
  return Object.freeze(Object.fromEntries(pairs.sort(([a], [b]) => compareText(a, b))));
}

/** Whether every pair of `match` is among `tags`. */
export function matchesTags(tags: Tags, match: Tags): boolean {
  return Object.entries(match).every(([key, value]) => Object.hasOwn(tags, key) && tags[key] === value);
}

/** `key=value` pairs for people, quoted where they would be ambiguous. Different tags never show alike. */
export function showTags(tags: Tags): string {
  return Object.keys(tags)
    .sort(compareText)
    .map((key) => `${quoteTag(key)}=${quoteTag(tags[key])}`)
    .join(' ');
}

/** A key or a value as `showTags` has it. */
export function quoteTag(text: string): string {
  return /^[^\s="\p{C}]+$/u.test(text) ? text : JSON.stringify(text);
}
