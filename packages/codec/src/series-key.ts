// A series key is a measurement and its tags, escaped as in line protocol:
//
//   my\ measurement,host=a,rack=b\,c
//
// A backslash escapes only the delimiter right after it. Any other backslash stands for itself.
import { compareText, rangeError } from '@marquise/types/internal';

export type TagPair = readonly [key: string, value: string];

/** What a series key says, without its escapes. */
export interface SeriesName {
  readonly measurement: string;
  /** In the order of the key. */
  readonly tags: TagPair[];
}

/**
 * The one key of a series, whatever the order of its tags. A tag with an empty value is left out, since InfluxDB
 * takes it to be absent. Throws `BAD_SERIES_KEY` for a name that could not be parsed back.
 */
export function buildSeriesKey(
  measurement: string,
  tags: Readonly<Record<string, string>> | Iterable<TagPair> = [],
): string {
  const escaped: TagPair[] = [];
  for (const [key, value] of Symbol.iterator in tags ? tags : Object.entries(tags)) {
    if (value !== '') escaped.push([escapeTag(checked('tag key', key)), escapeTag(checked('tag value', value))]);
  }
  escaped.sort(([a], [b]) => compareText(a, b));

  let seriesKey = checked('measurement', measurement).replace(/[, ]/g, '\\$&');
  let previous: string | undefined;
  for (const [key, value] of escaped) {
    if (key === previous) throw rangeError('BAD_SERIES_KEY', `The tag ${JSON.stringify(key)} is given twice.`);
    seriesKey += `,${key}=${value}`;
    previous = key;
  }
  return seriesKey;
}

/** Takes any key, since stored ones must stay readable: a tag with no `=` gets an empty value. */
export function parseSeriesKey(seriesKey: string): SeriesName {
  const tags: TagPair[] = [];
  for (let comma = findDelimiter(seriesKey, ',', 0); comma < seriesKey.length; ) {
    const end = findDelimiter(seriesKey, ',', comma + 1);
    const tag = seriesKey.slice(comma + 1, end);
    const equals = findDelimiter(tag, '=', 0);
    tags.push([unescapeTag(tag.slice(0, equals)), unescapeTag(tag.slice(equals + 1))]);
    comma = end;
  }
  return { measurement: measurementOf(seriesKey), tags };
}

/** The measurement of a series key, without its escapes. */
export function measurementOf(seriesKey: string): string {
  const name = seriesKey.slice(0, findDelimiter(seriesKey, ',', 0));
  return name.includes('\\') ? name.replace(/\\([, ])/g, '$1') : name;
}

function checked(what: string, name: string): string {
  if (name === '') throw rangeError('BAD_SERIES_KEY', `A ${what} cannot be empty.`);
  if (name.endsWith('\\')) {
    throw rangeError(
      'BAD_SERIES_KEY',
      `The ${what} ${JSON.stringify(name)} ends in a backslash, which would escape the delimiter after it. Remove it.`,
    );
  }
  return name;
}

function escapeTag(text: string): string {
  return text.replace(/[, =]/g, '\\$&');
}

function unescapeTag(text: string): string {
  return text.includes('\\') ? text.replace(/\\([, =])/g, '$1') : text;
}

/** The place of the first unescaped `delimiter` from `start` on, or else the length of the text. */
export function findDelimiter(text: string, delimiter: string, start: number): number {
  let at = text.indexOf(delimiter, start);
  while (at > 0 && text[at - 1] === '\\') at = text.indexOf(delimiter, at + 1);
  return at < 0 ? text.length : at;
}
