// Series keys that need no escapes and no sorting, which nearly all are. Their sources are made from their bytes, since
// taking a key apart into strings was measured as a third of what a new series costs.
import { hashIdentifier, type Kind, type Source } from '@marquise/types';
import { SourceAccess } from '@marquise/types/internal';
import { BACKSLASH, COMMA, EQUALS, SPACE } from './grammar.js';

const [PERCENT, COLON, UNDERSCORE, DELETE] = [0x25, 0x3a, 0x5f, 0x7f];
const MAX_TAGS = 64;
const MAX_PLAIN_BYTES = 2048;
/** By byte: 1 if it stands for itself in a key and in a dict. */
const IS_LITERAL = new Uint8Array(256).fill(1, SPACE + 1, DELETE);
for (const byte of [COMMA, EQUALS, BACKSLASH, COLON, PERCENT]) IS_LITERAL[byte] = 0;

/** Of the last key: where its measurement ends, and then where each tag's key and value do. */
const ends = new Int32Array(1 + 2 * MAX_TAGS);
let tagCount = 0;
let hasColon = false;
/** An escape takes three bytes. */
const dict = Buffer.allocUnsafeSlow(7 * MAX_PLAIN_BYTES);
let dictBytes = 0;

/** Whether a series key is sound, printable ASCII with no escapes, and has only ordinary keys, in order. */
export function isPlainKey(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start > MAX_PLAIN_BYTES) return false;
  let count = 0;
  hasColon = false;
  for (let at = start, partStart = start; at <= end; at++) {
    while (at < end && IS_LITERAL[bytes[at]] === 1) at++;
    const byte = at < end ? bytes[at] : COMMA;
    if (byte === COMMA || byte === EQUALS) {
      const isKey = (count & 1) === 1;
      if (at === partStart || isKey !== (byte === EQUALS) || count === ends.length) return false;
      if (isKey && !isOrdinary(bytes, partStart, at)) return false;
      if (isKey && count > 1 && !isBefore(bytes, ends[count - 3] + 1, ends[count - 2], partStart, at)) return false;
      ends[count++] = at;
      partStart = at + 1;
    } else if (byte === COLON || byte === PERCENT) {
      if (count & 1) return false;
      hasColon ||= byte === COLON;
    } else return false;
  }
  tagCount = count >> 1;
  return true;
}

/** What `sourceOfField` gives for a key and a field that lie in `bytes`, or undefined unless both are plain. */
export function plainSource(
  bytes: Uint8Array,
  keyStart: number,
  keyEnd: number,
  fieldStart: number,
  fieldEnd: number,
  kind: Kind,
): Source | undefined {
  if (kind === 'text' || !isPlainField(bytes, fieldStart, fieldEnd) || !isPlainKey(bytes, keyStart, keyEnd))
    return undefined;
  if (bytes[ends[0] - 1] === UNDERSCORE || spells(bytes, keyStart, ends[0], 'no_metric')) return undefined;
  dictBytes = 0;
  let tag = addTagsBefore('_', bytes, 0);
  if (hasColon) addText('_escaped:1,');
  addText(kind === 'float' ? '_float:1,_kind:' : '_kind:');
  addText(kind);
  addText(',');
  tag = addTagsBefore('field', bytes, tag);
  if (!spells(bytes, fieldStart, fieldEnd, 'value')) {
    addText('field:');
    addValue(bytes, fieldStart, fieldEnd);
  }
  tag = addTagsBefore('metric', bytes, tag);
  addText('metric:');
  addValue(bytes, keyStart, ends[0]);
  addTagsBefore('\x7f', bytes, tag);
  return SourceAccess.ofText(hashIdentifier(dict.subarray(0, dictBytes)), dict.toString('latin1', 0, dictBytes));
}

function isPlainField(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++)
    if (bytes[at] === COLON || bytes[at] === COMMA || bytes[at] >= DELETE) return false;
  return end - start <= MAX_PLAIN_BYTES && bytes[end - 1] !== UNDERSCORE;
}

/** Some keys mean something to InfluxDB or to us, and so may any that starts or ends with an underscore. */
function isOrdinary(bytes: Uint8Array, start: number, end: number): boolean {
  if (bytes[start] === UNDERSCORE || bytes[end - 1] === UNDERSCORE) return false;
  return (
    !spells(bytes, start, end, 'time') && !spells(bytes, start, end, 'field') && !spells(bytes, start, end, 'metric')
  );
}

function isBefore(bytes: Uint8Array, startA: number, endA: number, startB: number, endB: number): boolean {
  let a = startA;
  let b = startB;
  for (; a < endA && b < endB; a++, b++) if (bytes[a] !== bytes[b]) return bytes[a] < bytes[b];
  return b < endB;
}

function compare(bytes: Uint8Array, start: number, end: number, text: string): number {
  for (let i = 0; i < text.length && start + i < end; i++) {
    if (bytes[start + i] !== text.charCodeAt(i)) return bytes[start + i] - text.charCodeAt(i);
  }
  return end - start - text.length;
}

function spells(bytes: Uint8Array, start: number, end: number, text: string): boolean {
  return end - start === text.length && compare(bytes, start, end, text) === 0;
}

/** Adds the tags from `first` on whose keys come before this one, and returns the next. */
function addTagsBefore(key: string, bytes: Uint8Array, first: number): number {
  let tag = first;
  for (; tag < tagCount && compare(bytes, ends[2 * tag] + 1, ends[2 * tag + 1], key) < 0; tag++) {
    for (let at = ends[2 * tag] + 1; at < ends[2 * tag + 1]; at++) dict[dictBytes++] = bytes[at];
    dict[dictBytes++] = COLON;
    addValue(bytes, ends[2 * tag + 1] + 1, ends[2 * tag + 2]);
  }
  return tag;
}

function addValue(bytes: Uint8Array, start: number, end: number): void {
  let to = dictBytes;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (hasColon && (byte === COLON || byte === PERCENT))
      to += dict.write(byte === COLON ? '%3A' : '%25', to, 'latin1');
    else dict[to++] = byte;
  }
  dict[to++] = COMMA;
  dictBytes = to;
}

function addText(text: string): void {
  for (let i = 0; i < text.length; i++) dict[dictBytes + i] = text.charCodeAt(i);
  dictBytes += text.length;
}
