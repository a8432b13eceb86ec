// A dict is UTF-8 text, `key:value,` for each pair. Nothing is escaped.

import { viewOf } from '../bytes.js';
import { rangeError, typeError, WireError } from '../errors.js';
import { compareText, describeValue, strictUtf8, utf8 } from '../text.js';
import { sipHash } from './siphash.js';
import { pack, WORD_BYTES } from './wire.js';

/** The metadata of one address. Its pairs iterate in code point order of their keys. */
export type SourceDict = ReadonlyMap<string, string> & { readonly __brand: 'SourceDict' };

export type Pair = readonly [key: string, value: string];

/** Up to this many pairs, sorting by insertion was measured as several times faster than `sort`. */
const FEW_PAIRS = 16;

/** Sorts by key, in place and stably. */
export function sortPairs<P extends Pair>(pairs: P[]): P[] {
  if (pairs.length > FEW_PAIRS) return pairs.sort((a, b) => compareText(a[0], b[0]));
  for (let next = 1; next < pairs.length; next++) {
    const pair = pairs[next];
    let at = next;
    for (; at > 0 && compareText(pairs[at - 1][0], pair[0]) > 0; at--) pairs[at] = pairs[at - 1];
    pairs[at] = pair;
  }
  return pairs;
}

/** The last value of a repeated key wins. */
function sortedDict(pairs: Pair[]): SourceDict {
  const dict: ReadonlyMap<string, string> = new Map(sortPairs(pairs));
  return dict as SourceDict;
}

export function makeSourceDict(source: Iterable<Pair> | Readonly<Record<string, string>>): SourceDict {
  const pairs: Pair[] = Symbol.iterator in source ? [...source] : Object.entries(source);
  for (const pair of pairs) {
    for (const text of [pair[0], pair[1]]) {
      if (typeof text !== 'string')
        throw typeError('BAD_SOURCE_DICT', `A source dict holds text, not ${describeValue(text)}.`);
      if (/[:,]/.test(text) || !text.isWellFormed()) {
        throw rangeError(
          'BAD_SOURCE_DICT',
          `A source dict cannot hold ":", "," or half a surrogate pair, as ${describeValue(text)} does. Source.of takes any text.`,
        );
      }
    }
  }
  return sortedDict(pairs);
}

export function dictToText(dict: SourceDict): string {
  return pairsToText([...dict]);
}

/** `join` makes one flat string, where `+` would keep all its pieces alive. */
export function pairsToText(pairs: readonly Pair[]): string {
  return pairs.map((pair) => `${pair[0]}:${pair[1]},`).join('');
}

/** The last comma is optional and a value may hold colons, since old writers produce both. */
export function dictFromText(text: string): SourceDict {
  const pairs: Pair[] = [];
  for (let start = 0; start < text.length; ) {
    const colon = text.indexOf(':', start);
    if (colon < 0) throw new WireError('a source dict', `its tail ${describeValue(text.slice(start))} has no colon`);
    const comma = text.indexOf(',', colon);
    const end = comma < 0 ? text.length : comma;
    pairs.push([text.slice(start, colon), text.slice(colon + 1, end)]);
    start = end + 1;
  }
  return sortedDict(pairs);
}

export function dictTextFromWire(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch (cause) {
    throw new WireError('a source dict', 'it is not UTF-8', { cause });
  }
}

export const SourceDict = {
  toWire: (dict: SourceDict): Uint8Array => utf8(dictToText(dict)),
  fromWire: (bytes: Uint8Array): SourceDict => dictFromText(dictTextFromWire(bytes)),
  /** For debugging, in Haskell's notation. */
  show: (dict: SourceDict): string =>
    `dict=[${Array.from(dict, (pair) => `(${pair.map(showHaskellString).join()})`).join()}]`,
};

/** All keys of both. Where they differ, `a` wins. */
export function unionSource(a: SourceDict, b: SourceDict): SourceDict {
  return sortedDict([...b, ...a]);
}

/** The pairs of `a` whose keys are not in `b`. */
export function diffSource(a: SourceDict, b: SourceDict): SourceDict {
  return sortedDict([...a].filter(([key]) => !b.has(key)));
}

export function lookupSource(key: string, dict: SourceDict): string | undefined {
  return dict.get(key);
}

/**
 * The hash that a SourceDictCache holds. It covers not the wire form but this, with big-endian counts:
 *
 *   | pairs u64 | for each key and value: code points u64, UTF-8 |
 */
export function hashSource(dict: SourceDict): bigint {
  const count = (value: number): Uint8Array => {
    const bytes = new Uint8Array(WORD_BYTES);
    viewOf(bytes).setBigUint64(0, BigInt(value));
    return bytes;
  };
  const strings = [...dict].flat().flatMap((text) => [count([...text].length), utf8(text)]);
  return sipHash(pack([count(dict.size), ...strings]));
}

const CONTROL_NAMES =
  'NUL SOH STX ETX EOT ENQ ACK a b t n v f r SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US'.split(
    ' ',
  );

function showHaskellString(text: string): string {
  const escaped = text.replace(/["\\]|[^ -~]/gu, (character, index: number) => {
    const code = character.codePointAt(0) as number;
    const name = code > 127 ? String(code) : code === 127 ? 'DEL' : (CONTROL_NAMES[code] ?? character);
    // `\&` ends an escape that the next character would otherwise extend.
    const next = text.charAt(index + character.length);
    const runsOn = code > 127 ? /\d/.test(next) : name === 'SO' && next === 'H';
    return `\\${name}${runsOn ? '\\&' : ''}`;
  });
  return `"${escaped}"`;
}
