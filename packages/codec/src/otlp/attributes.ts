// Attributes as labels.
//
//   attribute  1 key, 2 value
//   value      one of 1 string, 2 bool, 3 int, 4 double, 5 array { 1 values ... }, 6 list { 1 attributes ... }, 7 bytes
import { compareText, labelOfAttribute, type Pair } from '@marquise/types/internal';
import { MAX_LABEL_BYTES } from '../prometheus/intake.js';
import type { Field, Message } from './message.js';

const KEY: Field = [1, 'key'];
const VALUE: Field = [2, 'value'];
const VALUES: Field = [1, 'values'];
const MAX_DEPTH = 16;
/** What each value counts for besides its text, so that a list of empty ones ends too. */
const VALUE_OVERHEAD = 16;

/** The attributes as text, in the order of their keys. Undefined if they take over 1 MiB, or lie too deep. */
export function attributesOf(owner: Message | undefined, field: Field): Pair[] | undefined {
  let room = MAX_LABEL_BYTES;
  const counted = (text: string): string => {
    room -= text.length;
    return text;
  };
  const each = <T>(items: Iterable<Message>, read: (item: Message) => T): T[] => {
    const all: T[] = [];
    for (const item of items) {
      room -= VALUE_OVERHEAD;
      if (room < 0) break;
      all.push(read(item));
    }
    return all;
  };
  /** A string inside an array or a list is quoted, so that those come out as JSON. */
  const show = (value: Message | undefined, depth: number): string => {
    if (depth > MAX_DEPTH) room = -1;
    if (!value || room < 0) return depth > 0 ? 'null' : '';
    const text = value.text([1, 'stringValue']) ?? value.base64([7, 'bytesValue']);
    if (text !== undefined) return counted(depth > 0 ? JSON.stringify(text) : text);
    const truth = value.small([2, 'boolValue']);
    if (truth !== undefined) return String(truth !== 0);
    const number = value.int64([3, 'intValue']) ?? value.double([4, 'doubleValue']);
    if (number !== undefined) return String(number);
    const array = value.child([5, 'arrayValue']);
    if (array) return `[${each(array.children(VALUES), (item) => show(item, depth + 1))}]`;
    const list = value.child([6, 'kvlistValue']);
    if (!list) return show(undefined, depth);
    const members = pairsOf(list.children(VALUES), depth + 1);
    return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${member}`)}}`;
  };
  const pairsOf = (items: Iterable<Message>, depth: number): Pair[] =>
    each(items, (item): Pair => [counted(item.text(KEY) ?? ''), show(item.child(VALUE), depth)]).sort(([a], [b]) =>
      compareText(a, b),
    );
  const pairs = pairsOf(owner?.children(field) ?? [], 0);
  return room < 0 ? undefined : pairs;
}

/** The values of keys that come to one label are joined by `;`. */
export function labelsOfAttributes(attributes: readonly Pair[]): Map<string, string> {
  const labels = new Map<string, string>();
  for (const [key, value] of attributes) {
    if (key === '' || value === '') continue;
    const label = labelOfAttribute(key);
    labels.set(label, labels.has(label) ? `${labels.get(label)};${value}` : value);
  }
  return labels;
}
