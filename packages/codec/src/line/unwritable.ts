// What line protocol cannot carry, or InfluxDB would read as something else.
import { MarquiseError } from '@marquise/types';
import { KEY_SEPARATOR, MAX_KEY_BYTES } from './grammar.js';

const PROBLEMS = {
  empty: 'is empty',
  newline: 'holds a newline',
  backslash: 'has a backslash where it would escape a delimiter',
  'first-character': 'starts with a character that readers skip, or take for a comment',
  'lone-surrogate': 'holds half of a surrogate pair, which UTF-8 cannot express',
  reserved: 'has a name that InfluxDB keeps for itself',
  duplicate: 'is given twice',
  malformed: 'is not a measurement and tags, escaped',
  'key-separator': `holds ${KEY_SEPARATOR}, at which InfluxDB would cut it`,
  'too-long': `makes a key of more than ${MAX_KEY_BYTES} bytes`,
  'no-fields': 'has no fields',
  'not-finite': 'is NaN or infinite',
  'out-of-range': 'is outside the range that InfluxDB takes',
  untyped: 'is a raw word, which has no type',
};

export type UnwritableReason = keyof typeof PROBLEMS;
export type NamePart = 'measurement' | 'tag key' | 'tag value' | 'field key';
export type LinePart = NamePart | 'series' | 'field value' | 'time';

export class UnwritableError extends MarquiseError<'UNWRITABLE'> {
  override readonly name = 'UnwritableError';

  /** `key` names the tag or field at fault, or else the measurement or series. */
  constructor(
    readonly reason: UnwritableReason,
    readonly part: LinePart,
    readonly key: string,
  ) {
    const which = `${part}${part === 'time' || part.endsWith('value') ? ' of' : ''} ${JSON.stringify(key.slice(0, 80))}`;
    super('UNWRITABLE', `Line protocol cannot carry the ${which}: it ${PROBLEMS[reason]}. Change it, or leave it out.`);
  }
}

/** Why a name cannot stand in this part of a line, or `undefined` if it can. */
export function nameProblem(part: NamePart, name: string): UnwritableReason | undefined {
  if (name === '') return 'empty';
  if (name.includes('\n')) return 'newline';
  if (name.endsWith('\\')) return 'backslash';
  if (!name.isWellFormed()) return 'lone-surrogate';
  if (name === 'time' && part.endsWith('key')) return 'reserved';
  if (part === 'measurement' && '#\t\0\ufeff'.includes(name[0])) return 'first-character';
  if (part === 'field key' && '\t\0'.includes(name[0])) return 'first-character';
  // InfluxDB 1 stores such a measurement, and then no query finds it.
  if (part === 'measurement' && /\\[, ]/.test(name)) return 'backslash';
  // InfluxDB pairs backslashes up when it looks for the fields and the end of a line, but not when it splits tags. An
  // odd one here would pair with our escape, and the two readings would differ.
  const oddBackslash = part === 'field key' ? /(?<!\\)(\\\\)*\\[, ="]/ : /(?<!\\)(\\\\)*\\ /;
  return name.includes('\\') && oddBackslash.test(name) ? 'backslash' : undefined;
}
