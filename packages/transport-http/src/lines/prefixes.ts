// The prefix of a line is all that comes before its value: `cpu,host=a value=`. It depends on the source alone, so a
// point that is sent again, by any process, lands on itself. No two series have the same prefix.
import { buildSeriesKey, nameProblem, type TagPair } from '@marquise/codec';
import { lineOfTags } from '@marquise/codec/internal';
import { Address, interpretSource, KINDS, type Kind, makeSourceDict, type Source } from '@marquise/types';
import { wordsOf } from './buffer.js';

export interface LinePrefix {
  readonly words: readonly number[];
  readonly sizeBytes: number;
  readonly kind: Kind;
  /** As InfluxDB's errors quote them. */
  readonly measurement: string;
  readonly field: string;
  /** Whether the field is one that a `field` tag names, which another kind may have taken first. */
  readonly isContested: boolean;
  readonly isTooLong: boolean;
}

type Part = 'measurement' | 'tag key' | 'tag value' | 'field key';

/** InfluxDB joins a series key and a field with this, and holds the whole in 65535 bytes. */
const KEY_SEPARATOR = '#!~#';
const MAX_KEY_BYTES = 65535;

/** Those that a server keeps for itself, and those that are added here. */
const RESERVED_KEYS = new Set(['time', '_field', '_measurement', '__name__', '_escaped', '_writer', '_address']);
const LIKE_A_FIELD_OF_A_KIND = new RegExp(`(^value_|__)(${KINDS.join('|')})_*$`);
/**
 * What the servers do not read alike. InfluxDB 3 ends a name at a tab or NUL. It and VictoriaMetrics take two
 * backslashes for one, where InfluxDB 1 and 2 keep both.
 */
const DISPUTED = /[\t\0]|\\[\\, ="]/;

/** `isDisplaced` gives a contested field up for one of the kind's own. */
export function prefixOf(address: Address, source: Source | undefined, isDisplaced = false): LinePrefix {
  const dict = source?.dict;
  const { tags, kind, isForeign } = interpretSource(address, dict ?? makeSourceDict({}));
  const line = lineOfTags(tags);
  // The other kinds have no type of their own in line protocol, so no server could tell them from int and text.
  const isContested = tags.field !== undefined && !isDisplaced && kind !== 'counter' && kind !== 'binary';
  const field = fieldOf(line.field, kind, isContested);

  const names: [Part, string][] = [['measurement', line.measurement]];
  for (const [key, value] of line.tags) names.push(['tag key', key], ['tag value', value]);
  names.push(['field key', field]);
  const isEscaped = names.some(cannotStand);
  const spell = (part: Part, name: string): string => (isEscaped ? escapeName(part, name) : name);

  const pairs = line.tags.map(([key, value]): TagPair => [spell('tag key', key), spell('tag value', value)]);
  const writer = isForeign ? undefined : dict?.get('_writer');
  if (writer !== undefined) pairs.push(['_writer', escapeName('tag value', writer)]);
  if (isEscaped) pairs.push(['_escaped', '1']);
  if (!source) pairs.push(['_address', Address.show(address)]);

  const spelled = { measurement: spell('measurement', line.measurement), field: spell('field key', field) };
  const key = buildSeriesKey(spelled.measurement, pairs);
  const bytes = Buffer.from(`${key} ${spelled.field.replace(/[, =]/g, '\\$&')}=`);
  const isTooLong = bytes.length - ' ='.length + KEY_SEPARATOR.length > MAX_KEY_BYTES;
  // The dict's own string would be compared letter by letter, for each point.
  const sharedKind = KINDS[KINDS.indexOf(kind)];
  return { words: wordsOf(bytes), sizeBytes: bytes.length, kind: sharedKind, isContested, isTooLong, ...spelled };
}

/** `value` and `value_int`; with a `field` tag, `idle` and `idle__int`. A name that looks like those gains a `_`. */
function fieldOf(name: string, kind: Kind, isContested: boolean): string {
  if (name === 'value') return kind === 'float' ? name : `value_${kind}`;
  if (!isContested) return `${name}__${kind}`;
  return LIKE_A_FIELD_OF_A_KIND.test(name) ? `${name}_` : name;
}

function cannotStand([part, name]: [Part, string]): boolean {
  // Only InfluxDB 1 and 2 unescape a quote in a field key. A name at the end of a series key can also make a
  // separator together with the real one.
  if (part === 'field key' ? name.includes('"') : `${name}#`.includes(KEY_SEPARATOR)) return true;
  return DISPUTED.test(name) || isReserved(part, name) || nameProblem(part, name) !== undefined;
}

function isReserved(part: Part, name: string): boolean {
  return part === 'tag key' ? RESERVED_KEYS.has(name) : part === 'field key' && name === 'time';
}

/** Percent-encoding leaves no bare `%`, so one at the end can mark a name that is empty or reserved. */
function escapeName(part: Part, name: string): string {
  if (name === '' || isReserved(part, name)) return `${name}%`;
  return name.replace(/[%\\"#\n\t\0\ufeff]/g, encodeURIComponent);
}
