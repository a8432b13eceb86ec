// What the fixtures hold. A release's fixtures are compared with these for good, so add to them and change nothing.
import { createHash } from 'node:crypto';

export const ORIGIN = 'my_shop';
export const DESTINATION = 'test://released';

const START = 1_790_000_000_000_000_001n;
const run = (metric, kind, values, start = START) =>
  values.map((value, at) => ({ tags: { metric, place: 'é:,%' }, time: start + BigInt(at) * 10n ** 10n, kind, value }));
const many = (value) => Array.from({ length: 300 }, (_, at) => value(at));

/** In the order that a read gives them. */
export const POINTS = [
  ...run(
    'a',
    'float',
    many((at) => ((at * at) % 977) / 100),
  ),
  ...run('b', 'float', [Number.NaN, -0, Number.POSITIVE_INFINITY, Math.PI]),
  ...run(
    'c',
    'int',
    many((at) => BigInt(at * at)),
  ),
  ...run('d', 'int', [-(2n ** 63n), 2n ** 63n - 1n], 0n),
  ...run('e', 'uint', [2n ** 64n - 1n], 2n ** 64n - 1n),
  ...run('f', 'bool', [true, false]),
  ...run('g', 'counter', [1, 3]),
  ...run('h', 'text', ['deployed', '']),
  ...run('i', 'binary', [Uint8Array.of(0, 255)]),
];
export const DELETED = run('a', 'float', [1, 2], START + 1n);
export const REFUSED = run('refused', 'text', ['never']);

// The rest is in the fixtures since 0.2.0.

/** An origin of its own, whose series between them take every encoding of a block. */
export const VARIED_ORIGIN = 'every_encoding';

/** From 0 to 1, with no pattern, and the same on every machine. */
const noise = (at) => createHash('sha256').update(String(at)).digest().readUIntBE(0, 6) / 2 ** 48;
const some = (value, length = 100) => Array.from({ length }, (_, at) => value(at));
const shifted = (points, shiftNs) => points.map((point, at) => ({ ...point, time: point.time + shiftNs(at) }));

export const VARIED = [
  ...run(
    'constant_in_several_blocks',
    'float',
    some(() => 1, 5000),
  ),
  ...run(
    'curve',
    'int',
    some((at) => BigInt(at ** 3 - 500)),
  ),
  ...run(
    'decimals_with_exceptions',
    'float',
    some((at) => (at % 40 === 7 ? Math.E : at / 4)),
  ),
  ...run(
    'doubles',
    'float',
    some((at) => 1 + noise(at) / 3),
  ),
  ...run(
    'integers_with_exceptions',
    'int',
    some((at) => (at === 50 ? 2n ** 62n : BigInt(at))),
  ),
  ...shifted(
    run(
      'jitter',
      'float',
      some((at) => Math.floor(noise(at) * 200)),
    ),
    (at) => BigInt(Math.floor(noise(-at) * 1e6)),
  ),
  ...shifted(run('long_gap', 'bool', [true, false, true]), (at) => (at === 2 ? 2n ** 50n : 0n)),
  ...run(
    'mostly_zero',
    'float',
    some((at) => (at % 97 === 5 ? at : 0), 500),
  ),
  ...run(
    'outliers',
    'float',
    some((at) => Math.floor(1 / (noise(at) + 1e-4))),
  ),
  ...run(
    'random_words',
    'uint',
    some((at) => createHash('sha256').update(String(at)).digest().readBigUInt64BE(), 20),
  ),
  ...run(
    'sums_of_decimals',
    'float',
    some((at) => at * 0.1 + 0.2),
  ),
  ...run(
    'text',
    'text',
    some((at) => `line ${at % 3}`),
  ),
];
/** Retention has dropped these points, so their series has expired. */
export const EXPIRED = run('expired', 'float', [1, 2], 10n ** 18n);
export const DELETED_SERIES = run('deleted', 'float', [1, 2]);
export const METADATA = new Map([['curve', { type: 'gauge', help: 'Grows, é.', unit: 'bytes' }]]);
/** The time that retention saw last. */
export const TRUSTED_TIME = '2026-09-22T00:00:00.000Z';
export const RETENTION_MS = 3650 * 86_400_000;

/** The increments that Prometheus has had. The spool holds their total. */
export const COUNTED = { tags: { metric: 'orders_total' }, time: START, count: 3 };

/** Parquet has no times after 2262. */
export const EXPORTED = POINTS.filter(({ time }) => time < 2n ** 63n);
