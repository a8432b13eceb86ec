import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  type LineBatch,
  LineNameCache,
  LineParser,
  type LineParserOptions,
  linePointsOf,
  type Precision,
  parseLines,
} from '../src/index.js';
import { fixture, runs, toHex } from './support.js';

interface Row {
  body: string;
  quirk?: true;
  error: string | null;
  points: { key: string; field: string; type: string; time: string; value: unknown }[];
}

const rows: Row[] = fixture('lineprotocol.jsonl')
  .trim()
  .split('\n')
  .map((row) => JSON.parse(row));

/** Where InfluxDB passes on a message of Go's own. */
const OUR_REASONS: Record<string, string> = {
  'm v=1 -': 'bad timestamp',
  'm v=1 9223372036854775808': 'time outside range',
  'm v=9223372036854775808i 5': 'integer out of range',
  'm v=-9223372036854775809i 5': 'integer out of range',
};

function parseChunks(chunks: Uint8Array[], options?: LineParserOptions): LineBatch[] {
  const parser = new LineParser({ defaultTime: 0n, ...options });
  const batches = chunks.map((chunk) => {
    const lent = Uint8Array.of(0x5c, ...chunk, 0x22).subarray(1, -1);
    const batch = parser.push(lent);
    lent.fill(0);
    return batch;
  });
  return [...batches, parser.end()];
}

function contentOf(batches: LineBatch[]): unknown {
  return {
    points: batches.flatMap(linePointsOf),
    errors: batches.flatMap(({ errors }) => errors),
    comments: batches.flatMap(({ comments }) => comments),
  };
}

function reasonsOf(input: string, options?: LineParserOptions): string[] {
  return parseLines(input, options).errors.map(({ line, reason }) => `${line}: ${reason}`);
}

test.each(rows.filter(({ quirk, body }) => !quirk && !body.includes('\r')))(
  '$body is read as InfluxDB reads it',
  (row) => {
    const batches = parseChunks([Buffer.from(row.body)]);
    const stored = new Map<string, unknown>();
    for (const batch of batches) {
      batch.fields.forEach(({ seriesKey: key, name: field, type }, i) => {
        const value = {
          float: batch.floats[i],
          integer: String(batch.integers[i]),
          unsigned: String(batch.words[i]),
          boolean: batch.words[i] === 1n,
          string: String(batch.strings.get(i)),
        }[type];
        stored.set(`${key} ${field} ${batch.times[i]}`, { key, field, type, time: String(batch.times[i]), value });
      });
    }
    expect([...stored.values()]).toEqual(row.points);
    const reasons = batches.flatMap(({ errors }) => errors.map(({ reason }) => reason));
    expect(reasons).toHaveLength(row.error ? 1 : 0);
    if (row.error) expect(OUR_REASONS[row.body] ?? row.error).toContain(reasons[0]);
  },
);

test('CRLF, a byte-order mark and unsigned values are accepted', () => {
  expect(parseLines('\ufeffm u=18446744073709551615u 5\r\n\r\nm s="a\r\nb"\r\n', { defaultTime: 6n })).toEqual({
    points: [
      { measurement: 'm', tags: {}, fields: { u: { unsigned: 2n ** 64n - 1n } }, time: 5n, line: 1 },
      { measurement: 'm', tags: {}, fields: { s: 'a\r\nb' }, time: 6n, line: 3 },
    ],
    errors: [],
  });
  expect(reasonsOf('m v=-1u\nm v=18446744073709551616u')).toEqual(['1: invalid number', '2: integer out of range']);
});

test('a bad line costs only itself, and is named by its number', () => {
  const { points, errors } = parseLines('a v=1 1\nb s="x\ny",v=oops 2\n# note="\nc v=3 3\nd s="x"y 4\ne v=5 5');
  expect(points.map(({ measurement, line }) => `${line} ${measurement}`)).toEqual(['1 a', '5 c', '7 e']);
  expect(errors).toMatchObject([
    { code: 'BAD_LINE', reason: 'invalid boolean', line: 2, lastLine: 3, text: 'b s="x\ny",v=oops 2' },
    { reason: 'unbalanced quotes', line: 6, lastLine: 6 },
  ]);
  expect(errors[0].message).toMatch(/^Cannot parse lines 2 to 3, .*: invalid boolean\. Write true or false/);
});

test('a line over the limit is skipped whole, and nothing in its strings is taken for a line', () => {
  const text = `m v=1 1\nm s="${'\nx v=1 1'.repeat(50)}\n" 2\nm v=30 3\nm v=400 4`;
  expect(parseLines(text, { maxLineBytes: 8 }).points.map(({ time }) => time)).toEqual([1n, 3n]);
  expect(reasonsOf(text, { maxLineBytes: 8 })).toEqual(['2: line too long', '55: line too long']);
});

test('an endless line is not held in memory', () => {
  const parser = new LineParser({ maxLineBytes: 1000 });
  const chunk = Buffer.alloc(1 << 20, 'x');
  const before = process.memoryUsage().arrayBuffers;
  for (let i = 0; i < 16; i++) parser.push(chunk);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(8 << 20);
  expect(parser.end().errors).toMatchObject([{ reason: 'line too long', line: 1 }]);
});

test('a key may have 65,535 bytes and no more', () => {
  const measurement = 'm'.repeat(65530);
  expect(reasonsOf(`${measurement} v=1\n${measurement} vv=1`)).toEqual(['2: max key length exceeded']);
});

test('neither the cuts between chunks nor the cache of names change the result', () => {
  const pieces = [
    ...rows.map(({ body }) => body),
    '\ufeff',
    '\ufefe',
    'm v=',
    'm,k=v s="',
    ...'\n\n\n\n\n\n""\\\\ ,=#\r',
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((parts) => Buffer.from(parts.join('')));
  const shared = new LineNameCache({ maxBytes: 5000 });
  fc.assert(
    fc.property(text, fc.integer({ min: 1, max: 30 }), fc.constantFrom(15, 4000), (bytes, size, maxLineBytes) => {
      const chunks = Array.from({ length: bytes.length / size + 1 }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      const whole = parseChunks([bytes], { maxLineBytes, names: new LineNameCache({ maxBytes: 0 }) });
      expect(contentOf(parseChunks(chunks, { maxLineBytes, names: shared }))).toEqual(contentOf(whole));
    }),
    runs(1500),
  );
});

test('whole lines, which take a short way, give what lines that come byte by byte give', () => {
  const from = (...texts: string[]) => fc.constantFrom(...texts);
  // As doubles, some of these names are NaN, and two are 0 and -0.
  const zeros = `abcdefgh${'\0'.repeat(7)}`;
  const name = from('m', 'time', 'value', 'a\\ b', 'a\\', 'm,k=v', '\xff'.repeat(9), `${zeros}\0`, `${zeros}\x80`, '');
  const digits = from('0', '12', '', '4294967296', '9007199254740993', '1700000000000000000', '9223372036854775807');
  const number = fc.tuple(from('', '', '-'), digits, from('', '', 'i', 'i', '.', '.25', 'u', 'e2', 'i1', '+', '\r'));
  const value = fc.oneof({ arbitrary: number.map((parts) => parts.join('')), weight: 4 }, from('t', '"a b"', '"\n"'));
  const fields = fc.array(fc.tuple(name, value), { minLength: 1, maxLength: 3 });
  const line = fc
    .tuple(
      name,
      from(' ', ' ', ' ', ' \t'),
      fields,
      from(' ', ' ', ' ', ' -', ''),
      digits,
      from('', '', '\r', ' ', '0'),
    )
    .map(
      ([series, blank, pairs, ...rest]) => `${series}${blank}${pairs.map((pair) => pair.join('='))}${rest.join('')}\n`,
    );
  const names = new LineNameCache();
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
      const bytes = Buffer.from([...lines, ...lines].join(''), 'latin1');
      const single = parseChunks(Array.from(bytes, (byte) => Uint8Array.of(byte)));
      expect(contentOf(parseChunks([bytes], { names }))).toEqual(contentOf(single));
    }),
    runs(200),
  );
});

test('names that are equal only as doubles stay apart, and one that is NaN is found again', () => {
  const zeros = `abcdefgh${'\0'.repeat(7)}`;
  const keys = [`${zeros}\0`, `${zeros}\0`, `${zeros}\x80`, '\xff'.repeat(9), '\xff'.repeat(9)];
  const { fields } = new LineParser().push(Buffer.from(keys.map((key) => `${key} v=1\n`).join(''), 'latin1'));
  expect(fields.map((field) => fields.indexOf(field))).toEqual([0, 0, 2, 3, 3]);
});

test('floats are rounded as JavaScript rounds them', () => {
  const halfway = fc
    .tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.bigInt(0n, 12n), fc.bigInt(-1n, 1n))
    .map(([bits, places, off]) => {
      const digits = String((2n * bits + 1n) * 5n ** places + off);
      return `${digits.slice(0, digits.length - Number(places))}.${digits.slice(digits.length - Number(places))}`;
    });
  const printed = fc.tuple(fc.nat(), fc.nat()).map(([a, b]) => String(a / (b + 1)));
  fc.assert(
    fc.property(fc.oneof(fc.stringMatching(/^-?\d{1,20}(\.\d{0,25})?(e-?\d{1,2})?$/), halfway, printed), (text) => {
      const { points } = parseLines(`a v=${text}\nb v=${text}`);
      expect(points.map(({ fields }) => fields.v)).toEqual([Number(text), Number(text)]);
    }),
    runs(3000),
  );
});

test('integers and times are exact at every precision, or refused as out of range', () => {
  const units: [Precision, bigint][] = [
    ['ns', 1n],
    ['u', 1000n],
    ['ms', 10n ** 6n],
    ['s', 10n ** 9n],
    ['m', 60n * 10n ** 9n],
    ['h', 3600n * 10n ** 9n],
  ];
  const nearLimit = fc.tuple(fc.constantFrom(2n ** 63n, -(2n ** 63n), 2n ** 64n, 2n ** 32n), fc.bigInt(-3n, 3n));
  const numbers = fc.oneof(
    fc.bigInt(-(2n ** 65n), 2n ** 65n),
    nearLimit.map(([limit, by]) => limit + by),
  );
  fc.assert(
    fc.property(numbers, fc.constantFrom(...units), (number, [precision, unit]) => {
      const time = (number / unit) * unit;
      const { points } = parseLines(`i v=${number}i\nu v=${number}u\nt v=1 ${number / unit}`, { precision });
      const found = points.map((point) => (point.measurement === 't' ? point.time : point.fields.v));
      expect(found).toEqual([
        ...(BigInt.asIntN(64, number) === number ? [number] : []),
        ...(BigInt.asUintN(64, number) === number ? [{ unsigned: number }] : []),
        ...(time > 1n - 2n ** 63n && time < 2n ** 63n - 1n ? [time] : []),
      ]);
    }),
    runs(2000),
  );
});

test('a line without a time gets the default, cut to the precision, unless that is refused', () => {
  expect(parseLines('m v=1', { precision: 's', defaultTime: 2_999_999_999n }).points[0].time).toBe(2_000_000_000n);
  expect(Math.abs(Number(parseLines('m v=1').points[0].time) / 1e6 - Date.now())).toBeLessThan(3_600_000);
  expect(reasonsOf('m v=1', { defaultTime: 'refuse' })).toEqual(['1: missing timestamp']);
});

test('of a repeated field only the last value comes out, whatever its type or spelling', () => {
  const [batch] = parseChunks([Buffer.from('m a"="text",b=2,a\\"=3i\n')]);
  expect(batch.fields.map(({ name, type }) => `${name} ${type}`)).toEqual(['a" integer', 'b float']);
  expect([batch.integers[0], batch.floats[1], batch.strings.size]).toEqual([3n, 2, 0]);
});

test('parsers that share a cache give the same object for the same field, with its exact bytes', () => {
  const names = new LineNameCache();
  const line = Buffer.from('m,b=\xff,a=1 \xfe=1\n', 'latin1');
  const [first, second] = [1, 2].map(() => new LineParser({ names }).push(line).fields[0]);
  expect(second).toBe(first);
  expect([toHex(first.seriesKeyBytes()), toHex(first.nameBytes())]).toEqual(['6d2c613d312c623dff', 'fe']);
});

test('comments are passed on, and a name such as __proto__ is only a name', () => {
  const [batch] = parseChunks([Buffer.from('# CONTEXT-DATABASE:shop\nm,__proto__=a __proto__=1\n')]);
  expect(batch.comments).toEqual([{ line: 1, text: ' CONTEXT-DATABASE:shop' }]);
  const [{ tags, fields }] = linePointsOf(batch);
  expect([Object.entries(tags), Object.entries(fields)]).toEqual([[['__proto__', 'a']], [['__proto__', 1]]]);
});

test.each([
  [{ precision: 'toString' }, 'BAD_PRECISION'],
  [{ maxLineBytes: 0 }, 'BAD_OPTION'],
  [{ defaultTime: 5 }, 'BAD_OPTION'],
  [{ defaultTime: 2n ** 63n }, 'BAD_OPTION'],
])('the options %o are refused', (options, code) => {
  expect(() => new LineParser(options as LineParserOptions)).toThrow(expect.objectContaining({ code }));
});
