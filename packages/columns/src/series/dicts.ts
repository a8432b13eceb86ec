// Between a source's dict and the form in which the series table holds it: its tags, a byte of traits and one extra.
import { interpretSource, KINDS, type Kind, type Source } from '@marquise/types';
import { compareText, dictTextOf, type Pair } from '@marquise/types/internal';

/** The index of the kind in `KINDS`. Stored files have these bits, so they can never change. */
export const KIND_BITS = 0x07;
/** The dict names no kind. */
export const FOREIGN = 0x08;
/** The dict does not follow from the tags, so the extra is all of its text. Otherwise that is its `_writer`, if any. */
export const VERBATIM = 0x10;
/** Its tags are not in the dict as they are. */
export const ESCAPED = 0x20;
export const TRAIT_BITS = 0x3f;

export interface SplitDict {
  /** In order of their keys. */
  readonly tags: readonly Pair[];
  readonly traits: number;
  readonly extra: string | undefined;
}

const lastPairs: { spelling: string; pair: Pair }[] = [];

export function kindOf(traits: number): Kind {
  return KINDS[traits & KIND_BITS];
}

export function splitDict(source: Source): SplitDict {
  return splitPlainDict(source) ?? splitAnyDict(source);
}

/** The exact text that `splitDict` was given. */
export function joinDict({ tags, traits, extra }: SplitDict): string {
  if (traits & VERBATIM) return extra as string;
  if (!(traits & FOREIGN)) return dictTextOf(tags, kindOf(traits), extra);
  const pairs: Pair[] = kindOf(traits) === 'float' ? [...tags, ['_float', '1']] : [...tags];
  return pairs
    .sort((a, b) => compareText(a[0], b[0]))
    .map(([key, value]) => `${key}:${value},`)
    .join('');
}

function splitAnyDict({ address, dict, dictText }: Source): SplitDict {
  const meaning = interpretSource(address, dict);
  const tags = Object.entries(meaning.tags).sort((a, b) => compareText(a[0], b[0]));
  const traits = KINDS.indexOf(meaning.kind) | (meaning.isForeign ? FOREIGN : 0) | (dict.has('_escaped') ? ESCAPED : 0);
  const split = { tags, traits, extra: meaning.isForeign ? undefined : dict.get('_writer') };
  return joinDict(split) === dictText ? split : { tags, traits: traits | VERBATIM, extra: dictText };
}

/** Several times faster, for a dict just as `Source.of` makes it from tags that need no escapes. */
function splitPlainDict({ dictText: text, addressLow }: Source): SplitDict | undefined {
  const tags: Pair[] = [];
  let [kind, float, writer]: (string | undefined)[] = [];
  for (let start = 0, place = 0, last: string | undefined; start < text.length; place++) {
    const pair = pairAt(text, start, place);
    if (!pair) return undefined;
    const key = pair[0];
    const value = pair[1];
    if (last !== undefined && compareText(last, key) >= 0) return undefined;
    if (key === '_kind') kind = value;
    else if (key === '_float') float = value;
    else if (key === '_writer') writer = value;
    else tags.push(pair);
    last = key;
    start += key.length + value.length + 2;
  }
  const traits = KINDS.indexOf(kind as Kind);
  const isExtended = kind === 'text' || kind === 'binary';
  const isSound =
    traits >= 0 && isExtended === Boolean(addressLow & 1) && float === (kind === 'float' ? '1' : undefined);
  return isSound ? { tags, traits, extra: writer } : undefined;
}

/** Series that come together share most of their tags. A pair that is as it was in the last dict is the same object. */
function pairAt(text: string, start: number, place: number): Pair | undefined {
  const end = text.indexOf(',', start);
  if (end < 0) return undefined;
  const spelling = text.slice(start, end);
  if (place < lastPairs.length && lastPairs[place].spelling === spelling) return lastPairs[place].pair;
  const colon = spelling.indexOf(':');
  if (colon < 0) return undefined;
  const pair = [spelling.slice(0, colon), spelling.slice(colon + 1)] as const;
  if (pair[0] === '_escaped' || pair[1].includes(':')) return undefined;
  lastPairs[place] = { spelling, pair };
  return pair;
}
