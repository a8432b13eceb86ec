// Why an answer may be empty. Every question has a limit, so that the explanation costs little at any number of series.
import type { Marquise, ReadOptions } from '@marquise/client';
import { type Match, showTags, type TagCondition, TimeStamp } from '@marquise/types';
import { type Matcher, makeMatchers } from '@marquise/types/internal';
import { distance } from 'fastest-levenshtein';
import { counted } from '../output.js';

const SUGGESTIONS = 3;
const MAX_COUNTED = 1000;
const MAX_CANDIDATES = 50_000;

export async function whyNotListed(
  client: Marquise,
  origin: string,
  match: Match,
  { from, to }: ReadOptions,
): Promise<string> {
  const count = from === undefined && to === undefined ? 0 : await countSeries(client, match);
  if (count === 0) return whyNoSeries(client, origin, match);
  return `${showMatching(count)}, with no points in that range. Widen --from and --to.`;
}

export async function whyNoPoints(
  client: Marquise,
  origin: string,
  match: Match,
  options: ReadOptions,
): Promise<string> {
  const count = await countSeries(client, match);
  if (count === 0) return whyNoSeries(client, origin, match);
  const found = showMatching(count);
  const { from, to, kinds } = options;
  for await (const _ of client.readColumns(match, { from, to, kinds, limit: 1 })) {
    return `${found}, but that aggregate has no result. Text supports only count, first and last, and a rate needs two points.`;
  }
  const ofKind = kinds ? ' of that --kind' : '';
  if (count > MAX_COUNTED) return `${found}, with no points${ofKind} in that range. Widen --from and --to.`;
  const newest = (await client.latest(match, { kinds })).map(({ time }) => time).sort((a, b) => (a < b ? 1 : -1))[0];
  if (newest === undefined) return `${found}, with no points${ofKind}.`;
  return `${found}, with no points in that range. The newest is at ${TimeStamp.show(newest)}. Widen --from and --to.`;
}

async function whyNoSeries(client: Marquise, origin: string, match: Match): Promise<string> {
  const count = await countSeries(client, {});
  const place = `The origin ${origin} at ${client.destination}`;
  if (count === 0) return `${place} has no series. Check --origin and --url, and "marquise spool status".`;
  const hints: string[] = [];
  for (const matcher of makeMatchers(match)) {
    const passing = await client.list({ [matcher.key]: conditionOf(matcher) }, { limit: 1 });
    if (passing.length === 0) hints.push(await hintFor(client, matcher));
  }
  const reason = hints.join(' ') || 'Each condition matches some series, but no series meets them all.';
  const size = count > MAX_COUNTED ? `over ${MAX_COUNTED} series` : counted(count, 'series', 'series');
  return `${place} has ${size}, and none matches. ${reason}`;
}

/** It stops at one past `MAX_COUNTED`. */
async function countSeries(client: Marquise, match: Match): Promise<number> {
  return (await client.list(match, { limit: MAX_COUNTED + 1 })).length;
}

function showMatching(count: number): string {
  return count > MAX_COUNTED ? `Over ${MAX_COUNTED} series match` : counted(count, 'series matches', 'series match');
}

function conditionOf({ test, value }: Matcher): string | TagCondition {
  if (test === 'present' || test === 'absent') return { present: test === 'present' };
  return test === 'equal' ? value : { [test]: value };
}

async function hintFor(client: Marquise, { key, test, value }: Matcher): Promise<string> {
  const isPattern = test === 'regex' || test === 'notRegex';
  const values = await client.tagValues(key, {}, { limit: isPattern ? 1 : MAX_CANDIDATES });
  if (values.length === 0) {
    const keys = nearest(key, await client.tagKeys({}, { limit: MAX_CANDIDATES }));
    return (
      didYouMean(keys.map((other) => (value && !isPattern ? showTags({ [other]: value }) : other))) ??
      `No series has the tag ${key}. "marquise list --keys" shows the tag keys.`
    );
  }
  const where = `"marquise list --values ${key}" shows the values of ${key}.`;
  if (isPattern) return test === 'regex' ? `A pattern must match the whole value. ${where}` : where;
  if (test === 'equal' && value.startsWith('~')) return `For a pattern, write --regex '${key}=${value.slice(1)}'.`;
  return didYouMean(nearest(value, values).map((other) => showTags({ [key]: other }))) ?? where;
}

function didYouMean(suggestions: readonly string[]): string | undefined {
  return suggestions.length > 0 ? `Did you mean ${suggestions.join(' or ')}?` : undefined;
}

/** Candidates that are a slip of the hand away, or that hold the word. */
function nearest(word: string, candidates: readonly string[]): string[] {
  const wanted = word.toLowerCase();
  return candidates
    .map((text) => ({ text, edits: distance(wanted, text.toLowerCase().slice(0, 200)) }))
    .filter(({ text, edits }) => edits <= Math.max(2, wanted.length / 3) || text.toLowerCase().includes(wanted))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, SUGGESTIONS)
    .map(({ text }) => text);
}
