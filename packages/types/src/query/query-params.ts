// A query as the parameters of a URL, for the server's JSON API.
import { messageOf } from '../errors.js';
import type { Kind } from '../model/point.js';
import { makeTags } from '../model/tags.js';
import { describeValue } from '../text.js';
import { Address } from '../vaultaire/address.js';
import { TimeStamp } from '../vaultaire/timestamp.js';
import { getCurrentTimeNanoseconds } from '../wall-clock.js';
import type { Matcher } from './match.js';
import { type Aggregate, checkQuery, checkZone, type Query, QueryError } from './query.js';
import { readEvery, readTime } from './time-text.js';

/** Marks a listing that honours `from` and `to`. A server of 0.1.0 takes them and lists all time. */
export const RANGED_LISTING_HEADER = 'x-marquise-ranged';

const PREFIXES = { equal: 'tag.', not: 'not.', prefix: 'prefix.', regex: 'regex.', notRegex: 'notRegex.' } as const;
const BARE = { present: 'has', absent: 'lacks' } as const;
const SINGLE = ['exact', 'address', 'from', 'to', 'every', 'timezone', 'agg', 'order', 'limit'];
const REPEATED = ['by', 'kind'];

export function queryToParams(query: Query): URLSearchParams {
  const { matchers, exact, address, range, kinds, every, months, timezone, agg, by, descending, limit } = query;
  const params = new URLSearchParams();
  const add = (name: string, value: unknown): void =>
    value === undefined ? undefined : params.append(name, String(value));
  for (const { key, test, value } of matchers) {
    if (test === 'present' || test === 'absent') add(BARE[test], key);
    else add(PREFIXES[test] + key, value);
  }
  add('exact', exact || undefined);
  add('address', address === undefined ? undefined : Address.show(address));
  add('from', TimeStamp.show(range.from));
  add('to', TimeStamp.show(range.to));
  add('every', months ? `${months}mo` : every && `${every}ns`);
  add('timezone', timezone);
  add('agg', agg);
  add('order', descending ? 'desc' : undefined);
  add('limit', limit);
  // An empty `by` stands for the empty list: everything in one group.
  for (const key of by?.length === 0 ? [''] : (by ?? [])) add('by', key);
  for (const kind of kinds?.length === 0 ? [''] : (kinds ?? [])) add('kind', kind);
  return params;
}

/** Throws a `QueryError`, also at a parameter that is unknown and not among the caller's `others`. */
export function queryFromParams(params: URLSearchParams, others: readonly string[] = []): Query {
  const now = getCurrentTimeNanoseconds();
  const one = <T>(name: string, read: (text: string) => T): T | undefined => {
    const [text, second] = params.getAll(name);
    if (second !== undefined) throw new QueryError(name, 'it is given twice.');
    return text === undefined ? undefined : blaming(name, () => read(text));
  };
  const list = (name: string): string[] | undefined =>
    params.has(name) ? params.getAll(name).filter(Boolean) : undefined;
  const timezone = one('timezone', String);
  if (timezone !== undefined) checkZone(timezone);
  const range = {
    from: one('from', (text) => readTime(text, now, timezone)) ?? TimeStamp.MIN,
    to: one('to', (text) => readTime(text, now, timezone)) ?? TimeStamp.MAX,
  };
  if (range.from > range.to) throw new QueryError('from', 'it is after "to". Swap them.');
  const named = new Set([...SINGLE, ...REPEATED, ...others]);
  return checkQuery({
    matchers: [...params]
      .filter(([name]) => !named.has(name))
      .map(([name, value]) => blaming(name, () => matcherOf(name, value, named))),
    exact: one('exact', (text) => choose(text, 'false', 'true')),
    address: one('address', Address.read),
    range,
    kinds: list('kind') as Kind[] | undefined,
    every: undefined,
    ...one('every', (text) => readEvery(text, timezone)),
    ...(timezone !== undefined && { timezone }),
    agg: one('agg', (text) => text as Aggregate),
    by: list('by'),
    descending: one('order', (text) => choose(text, 'asc', 'desc')),
    limit: one('limit', (text) => (/^\d+$/.test(text) ? Number(text) : (text as unknown as number))),
  });
}

function matcherOf(name: string, value: string, named: Set<string>): Matcher {
  if (name === BARE.present || name === BARE.absent)
    return { key: value, test: name === BARE.present ? 'present' : 'absent', value: '' };
  const [test, prefix] = Object.entries(PREFIXES).find(([, text]) => name.startsWith(text)) ?? [];
  if (prefix === undefined)
    throw new Error(
      `there is no such parameter. Use tag.KEY, not.KEY, prefix.KEY, regex.KEY, notRegex.KEY, has, lacks, ${[...named].join(', ')}.`,
    );
  const key = name.slice(prefix.length);
  makeTags({ [key]: value });
  return { key, test: test as Matcher['test'], value };
}

function choose(text: string, no: string, yes: string): boolean {
  if (text !== no && text !== yes) throw new Error(`give ${no} or ${yes}, not ${describeValue(text)}.`);
  return text === yes;
}

function blaming<T>(parameter: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new QueryError(parameter, messageOf(error));
  }
}
