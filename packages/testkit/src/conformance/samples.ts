import type { Point, Tags } from '@marquise/types';

/** One of each kind. */
export const ORDINARY_VALUES: readonly Partial<Point>[] = [
  { kind: 'float', value: 41.5 },
  { kind: 'int', value: -42n },
  { kind: 'uint', value: 42n },
  { kind: 'bool', value: true },
  { kind: 'counter', value: 3 },
  { kind: 'text', value: 'deployed' },
  { kind: 'binary', value: Uint8Array.of(1, 2, 3) },
];

const FLOATS = [0, -0, 0.1 + 0.2, 1e-7, 1e21, 2 ** 53, 5e-324, -Number.MAX_VALUE, Number.NaN, Infinity, -Infinity];
const TEXTS = [
  '',
  '"',
  '\\',
  'a\\"b',
  'two\nlines',
  'a"\nforged value=1 1\n',
  '\r\n\t\0',
  'żółć 😀',
  'x'.repeat(70_000),
];

export const EXTREME_VALUES: readonly Partial<Point>[] = [
  ...FLOATS.map((value) => ({ kind: 'float', value }) as const),
  ...[0n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)].map((value) => ({ kind: 'int', value }) as const),
  ...[0n, 2n ** 63n - 1n, 2n ** 64n - 1n].map((value) => ({ kind: 'uint', value }) as const),
  ...TEXTS.map((value) => ({ kind: 'text', value }) as const),
  { kind: 'bool', value: false },
  { kind: 'binary', value: new Uint8Array(0) },
  { kind: 'binary', value: Uint8Array.from({ length: 256 }, (_, byte) => byte) },
];

export const EXTREME_TIMES: readonly bigint[] = [0n, 1n, 2n ** 53n + 1n, 2n ** 63n - 2n, 2n ** 63n, 2n ** 64n - 1n];

/** Some are what careless escaping would turn others into. */
const NAMES = [
  ...['', ' ', 'a b', 'a,b', 'a=b', 'a:b', 'a%3Ab', 'a"b', "a'b", '#a', 'a/../b', 'a&b', 'żółć 😀'],
  ...['a\nb', 'a\\nb', 'a%0Ab', 'a\rb', 'a\tb', 'a\\', 'a\\\\b', 'a\\b', 'a\\ b', 'a\\,b'],
  ...['time', 'value', '_field', '__name__', '__proto__'],
];

export const AWKWARD_TAGS: readonly Tags[] = [
  {},
  ...NAMES.flatMap((name): Tags[] => [
    { metric: name },
    { metric: 'awkward', field: name },
    { metric: 'awkward', key: name },
    { metric: 'awkward', [name]: 'x' },
  ]),
];
