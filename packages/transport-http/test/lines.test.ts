import { parseLines } from '@marquise/codec';
import { Address, Batch, KINDS, makeSourceDict, SimplePoint, Source } from '@marquise/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineEncoder } from '../src/lines/encoder.js';
import { prefixOf } from '../src/lines/prefixes.js';
import { batchOf, runs, T0 } from './support.js';

const textOf = (batch, dialect = 'standard') => new LineEncoder(dialect).encode(batch).bytes.toString();

function refusalOf(batch, dialect = 'standard') {
  try {
    return textOf(batch, dialect);
  } catch (error) {
    return error;
  }
}

test.for([
  ['float', 41, 'value=41', 'idle=41'],
  ['float', 41.5, 'value=41.5', 'idle=41.5'],
  ['int', -(2n ** 63n), 'value_int=-9223372036854775808i', 'idle=-9223372036854775808i'],
  ['uint', 2n ** 64n - 1n, 'value_uint=18446744073709551615u', 'idle=18446744073709551615u'],
  ['bool', false, 'value_bool=false', 'idle=false'],
  ['counter', 3, 'value_counter=3i', 'idle__counter=3i'],
  ['text', 'a "b" \\\n', 'value_text="a \\"b\\" \\\\\n"', 'idle="a \\"b\\" \\\\\n"'],
  ['binary', Uint8Array.of(255, 0), 'value_binary="/wA="', 'idle__binary="/wA="'],
])('a %s is spelled in its own field', ([kind, value, plain, named]) => {
  expect(textOf(batchOf({ kind, value }))).toBe(`m ${plain} ${T0}\n`);
  expect(textOf(batchOf({ kind, value, tags: { metric: 'm', field: 'idle' } }))).toBe(`m ${named} ${T0}\n`);
});

test.for([
  [{}, 'no_metric value'],
  [{ metric: 'a b,c', 'k=': 'v, w' }, 'a\\ b\\,c,k\\==v\\,\\ w value'],
  [{ metric: 'm', path: 'C:\\temp', rate: '5%' }, 'm,path=C:\\temp,rate=5% value'],
  [{ metric: 'm', note: 'a\nb', rate: '5%' }, 'm,_escaped=1,note=a%0Ab,rate=5%25 value'],
  [{ metric: 'm', path: 'C:\\' }, 'm,_escaped=1,path=C:%5C value'],
  [{ metric: 'm', path: '\\\\nas' }, 'm,_escaped=1,path=%5C%5Cnas value'],
  [{ metric: 'm', note: 'a\tb' }, 'm,_escaped=1,note=a%09b value'],
  [{ metric: 'm', empty: '', time: 'noon' }, 'm,_escaped=1,empty=%,time%=noon value'],
  [{ metric: '#m' }, '%23m,_escaped=1 value'],
  [{ metric: 'm', field: '5"' }, 'm,_escaped=1 5%22'],
  [{ metric: 'm', field: 'value' }, 'm value_'],
  [{ metric: 'm', field: 'value_int' }, 'm value_int_'],
  [{ metric: 'm', metric_: 'x' }, 'm,metric=x value'],
])('the tags %j are the prefix %s', ([tags, prefix]) => {
  expect(textOf(batchOf({ tags, value: 1 }))).toBe(`${prefix}=1 ${T0}\n`);
});

test("another program's addresses keep their dict, or else their number", () => {
  const [known, bare] = [2n, 4n].map((address) => Address.of(address));
  const body = Buffer.concat([known, bare].map((address) => SimplePoint.toWire({ address, time: 7n, payload: 9n })));
  const batch = new Batch('SHOP', body, [Source.at(known, makeSourceDict({ host: 'a' }))]);
  expect(textOf(batch)).toBe(
    `no_metric,host=a value_uint=9u 7\nno_metric,_address=${Address.show(bare)} value_uint=9u 7\n`,
  );
});

test('an address that gets a new dict gets a new prefix', () => {
  const encoder = new LineEncoder('standard');
  const body = SimplePoint.toWire({ address: 2n, time: 7n, payload: 9n });
  const [first, second] = ['a', 'b'].map((metric) =>
    encoder.encode(new Batch('SHOP', body, [Source.at(2n, makeSourceDict({ metric }))])).bytes.toString(),
  );
  expect([first, second]).toEqual(['a value_uint=9u 7\n', 'b value_uint=9u 7\n']);
});

test('every number and time reads back the same', () => {
  const nudged = fc
    .tuple(fc.integer({ min: 1, max: 1e15 }), fc.integer({ min: 0, max: 17 }), fc.integer({ min: -2, max: 2 }))
    .map(([digits, decimals, steps]) => (digits / 10 ** decimals) * (1 + steps * Number.EPSILON));
  const value = fc.oneof(
    fc.record({ kind: fc.constant('float'), value: fc.double({ noNaN: true, noDefaultInfinity: true }) }),
    fc.record({ kind: fc.constant('float'), value: fc.double({ min: 0.001, max: 2 ** 54, noNaN: true }) }),
    fc.record({ kind: fc.constant('float'), value: nudged }),
    fc.record({ kind: fc.constant('int'), value: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n) }),
    fc.record({ kind: fc.constant('uint'), value: fc.bigInt(0n, 2n ** 64n - 1n) }),
  );
  fc.assert(
    fc.property(value, fc.bigInt(0n, 2n ** 63n - 2n), (point, time) => {
      const [, digits, timeDigits] = /^m \w+=([-+.e\d]+)[iu]? (\d+)\n$/.exec(textOf(batchOf({ ...point, time })));
      expect([(point.kind === 'float' ? Number : BigInt)(digits), timeDigits]).toEqual([point.value, String(time)]);
    }),
    runs(3000),
  );
});

test('times that share a millisecond, and tags of any letters, survive a buffer that grows and is used again', () => {
  const encoder = new LineEncoder('standard');
  const time = fc.oneof(fc.bigInt(T0, T0 + 3_000_000n), fc.bigInt(0n, 3_000_000n));
  const metric = fc.string({
    unit: fc.constantFrom('a', '\x7f', 'ż', '€', '😀', '\u{10ffff}'),
    minLength: 1,
    size: 'medium',
  });
  fc.assert(
    fc.property(fc.array(fc.tuple(metric, time), { minLength: 1 }), (points) => {
      const lines = encoder.encode(batchOf(...points.map(([metric, time]) => ({ tags: { metric }, time, value: 1 }))));
      expect(lines.bytes.toString()).toBe(points.map(([metric, time]) => `${metric} value=1 ${time}\n`).join(''));
      encoder.recycle(lines);
    }),
    runs(200),
  );
});

test('any tags make one sound line, and no two sources share a prefix', () => {
  const pieces = [...'a\\, ="\n\t\0#%_', '#!~', '%0A', 'time', 'value', '_int', '__int', 'no_metric', '_escaped_'];
  const name = fc.array(fc.constantFrom(...pieces), { maxLength: 2 }).map((parts) => parts.join(''));
  const tags = fc.dictionary(fc.oneof(fc.constantFrom('metric', 'field'), name), name, { maxKeys: 2 });
  const owners = new Map();
  fc.assert(
    fc.property(tags, fc.constantFrom(...KINDS), fc.boolean(), (tags, kind, isDisplaced) => {
      const source = Source.of(tags, kind);
      const { words, sizeBytes, isContested } = prefixOf(source.address, source, isDisplaced);
      const prefix = Buffer.from(Float64Array.from(words).buffer, 0, sizeBytes).toString();
      const { points, errors } = parseLines(`${prefix}1 1\nnext value=2 2\n`);
      expect([errors, points.length]).toEqual([[], 2]);
      const owner = JSON.stringify([source.tags, isContested || kind]);
      expect(owners.get(prefix) ?? owner).toBe(owner);
      owners.set(prefix, owner);
    }),
    runs(5000),
  );
});

test.for([
  ['standard', { value: Number.NaN }, 'NaN'],
  ['standard', { value: -Infinity }, 'infinity'],
  ['standard', { value: 1, time: 2n ** 63n - 1n }, '2262'],
  ['standard', { value: 1, tags: { metric: 'x'.repeat(65_527) } }, '65535 bytes'],
  ['influxdb-1', { kind: 'uint', value: 2n ** 63n }, 'no unsigned'],
  ['victoria-metrics', { kind: 'text', value: 'a' }, 'only numbers'],
  ['victoria-metrics', { value: 1, time: 0n }, 'time 0'],
])('what %s cannot take is named, with its reason (%#)', ([dialect, bad, reason]) => {
  expect(refusalOf(batchOf({ value: 1 }, bad, { value: 2 }, bad), dialect)).toMatchObject({
    failure: 'never-acceptable',
    refused: [1, 3],
    message: expect.stringContaining(reason),
  });
});

test('points of different faults are named apart, so that each keeps its own reason', () => {
  expect(refusalOf(batchOf({ value: 1, time: 2n ** 63n }, { value: Number.NaN })).refused).toEqual([0]);
});

test('a small batch that makes a huge body is to be split', () => {
  const point = { tags: { metric: 'x'.repeat(60_000) }, value: 1 };
  expect(refusalOf(batchOf(...Array(150).fill(point))).failure).toBe('too-large');
});
