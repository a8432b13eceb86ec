// Why an answer may be empty.
import type { Marquise, ReadOptions } from '@marquise/client';
import { type Match, type SeriesInfo, showTags, TimeStamp } from '@marquise/types';
import { makeMatchers, selects } from '@marquise/types/internal';
import { distance } from 'fastest-levenshtein';
import { counted } from '../output.js';

const SUGGESTIONS = 3;

export async function whyNoSeries(client: Marquise, origin: string, match: Match): Promise<string> {
  const all = await client.list();
  const place = `The origin ${origin} at ${client.destination}`;
  if (all.length === 0) return `${place} has no series. Check --origin and --url, and "marquise spool status".`;
  const hints = makeMatchers(match)
    .filter((matcher) => !all.some(({ tags }) => selects({ matchers: [matcher] }, tags)))
    .map(({ key, value }) => hintFor(all, key, value));
  const reason = hints.join(' ') || 'Each condition holds for some, but none meets them all.';
  return `${place} has ${counted(all.length, 'series', 'series')}, and none matches. ${reason}`;
}

export async function whyNoPoints(
  client: Marquise,
  origin: string,
  match: Match,
  options: ReadOptions,
): Promise<string> {
  const series = await client.list(match);
  if (series.length === 0) return whyNoSeries(client, origin, match);
  const found = `${counted(series.length, 'series matches', 'series match')}`;
  const { from, to, kinds } = options;
  if ((await client.latest(match, { from, to, kinds })).length > 0) {
    return `${found}, but that aggregate gives nothing. Text takes only count, first and last, and a rate needs two points.`;
  }
  const newest = (await client.latest(match, { kinds })).map(({ time }) => time).sort((a, b) => (a < b ? 1 : -1))[0];
  if (newest === undefined) return `${found}, with no points${kinds ? ' of that --kind' : ''}.`;
  return `${found}, with no points in that range. The newest is at ${TimeStamp.show(newest)}. Widen --from and --to.`;
}

function hintFor(all: readonly SeriesInfo[], key: string, value: string): string {
  const values = all.flatMap(({ tags }) => (Object.hasOwn(tags, key) ? [tags[key]] : []));
  const near =
    values.length > 0
      ? nearest(value, values).map((other) => showTags({ [key]: other }))
      : nearest(
          key,
          all.flatMap(({ tags }) => Object.keys(tags)),
        ).map((other) => (value ? showTags({ [other]: value }) : other));
  if (near.length > 0) return `Did you mean ${near.join(' or ')}?`;
  return values.length > 0
    ? `"marquise list --values ${key}" shows what ${key} can be.`
    : `None has the tag ${key}; "marquise list --keys" shows those that there are.`;
}

/** Candidates that are a slip of the hand away, or that hold the word. */
function nearest(word: string, candidates: readonly string[]): string[] {
  const wanted = word.toLowerCase();
  return [...new Set(candidates)]
    .map((text) => ({ text, edits: distance(wanted, text.toLowerCase().slice(0, 200)) }))
    .filter(({ text, edits }) => edits <= Math.max(2, wanted.length / 3) || text.toLowerCase().includes(wanted))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, SUGGESTIONS)
    .map(({ text }) => text);
}
