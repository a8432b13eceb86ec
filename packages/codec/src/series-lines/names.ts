// How the tags of a series map onto the names of line protocol, and back. Each way undoes the other.
//
//   { metric: 'cpu', field: 'idle', host: 'a' }    cpu,host=a idle=…
//   { metric: 'cpu' }                              cpu value=…
//   { host: 'a' }                                  no_metric,host=a value=…
//
// A name that the other side has a use for gains an underscore. So does that name with underscores after it already,
// which frees the place and is why no two names ever meet.
//
//   { metric: 'cpu', metric_: 'x' }                cpu,metric=x value=…      also field, _kind, _float, _escaped, _writer
//   { metric: 'cpu', field: 'value' }              cpu value_=…
//   { metric: 'no_metric' }                        no_metric_ value=…
import type { Tags } from '@marquise/types';
import { compareText } from '@marquise/types/internal';
import type { TagPair } from '../series-key.js';

/** What names a series in line protocol. Nothing is escaped, and the tags are sorted by key. */
export interface LineNames {
  readonly measurement: string;
  readonly tags: TagPair[];
  readonly field: string;
}

const NO_METRIC = 'no_metric';
const NO_FIELD = 'value';
const LIKE_OUR_KEY = /^(metric|field|_kind|_float|_escaped|_writer)_*$/;

/** The tags of the series that one field of a line belongs to. */
export function tagsOfLine(measurement: string, lineTags: Iterable<TagPair>, field: string): Tags {
  return Object.freeze(Object.fromEntries(tagPairsOfLine(measurement, lineTags, field).sort(byKey)));
}

/** The same, in no set order. */
export function tagPairsOfLine(measurement: string, lineTags: Iterable<TagPair>, field: string): TagPair[] {
  const pairs: TagPair[] = [];
  for (const [key, value] of lineTags) pairs.push([LIKE_OUR_KEY.test(key) ? `${key}_` : key, value]);
  if (measurement !== NO_METRIC) pairs.push(['metric', valueOfName(measurement, NO_METRIC)]);
  if (field !== NO_FIELD) pairs.push(['field', valueOfName(field, NO_FIELD)]);
  return pairs;
}

/** The names of a series' lines. They may be ones that a line cannot hold, such as an empty one: see `nameProblem`. */
export function lineOfTags(tags: Tags): LineNames {
  const { metric, field, ...others } = tags;
  const pairs = Object.entries(others).map(([key, value]): TagPair => {
    const ours = LIKE_OUR_KEY.exec(key)?.[1];
    // Another program's dict may show a hidden key as a tag, and then that name is not free to be restored.
    return [ours === undefined || Object.hasOwn(others, ours) ? key : key.slice(0, -1), value];
  });
  return { measurement: nameOfValue(metric, NO_METRIC), tags: pairs.sort(byKey), field: nameOfValue(field, NO_FIELD) };
}

function nameOfValue(value: string | undefined, standIn: string): string {
  if (value === undefined) return standIn;
  return isLike(value, standIn) ? `${value}_` : value;
}

function valueOfName(name: string, standIn: string): string {
  return isLike(name, standIn) ? name.slice(0, -1) : name;
}

function isLike(name: string, standIn: string): boolean {
  return name.startsWith(standIn) && /^_*$/.test(name.slice(standIn.length));
}

function byKey([a]: TagPair, [b]: TagPair): number {
  return compareText(a, b);
}
