import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as T from '../src/index.js';
import { addressHalves, WallClock } from '../src/internal.js';

fc.configureGlobal({ seed: 1, numRuns: 200 });

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...':,%3A2C5 ="') }),
  fc.constant('__proto__'),
);
const tags = fc.array(fc.tuple(text, text), { maxLength: 4 }).map(Object.fromEntries);
const time = fc.bigInt(0n, 2n ** 64n - 1n);
const values = {
  float: fc.double(),
  int: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  uint: time,
  bool: fc.boolean(),
  counter: fc.nat(),
  text,
  binary: fc.uint8Array(),
};
const point = fc.oneof(
  ...T.KINDS.map((kind) => fc.record({ tags, time, kind: fc.constant(kind), value: values[kind] })),
);
const coded = (code) => expect.objectContaining({ code });

test('the dicts, addresses and derived origins that stored data is filed under do not change', () => {
  const float = T.Source.of({ metric: 'a:b,50%', n: 3 }, 'float');
  expect(float.dictText).toBe('_escaped:1,_float:1,_kind:float,metric:a%3Ab%2C50%25,n:3,');
  expect(float.address).toBe(T.hashIdentifier(T.SourceDict.toWire(float.dict)));
  expect(T.Source.of({ load: '50%' }, 'counter', 'w').dictText).toBe('_kind:counter,_writer:w,load:50%,');
  expect(T.Source.of({}, 'text').address).toBe(T.hashIdentifier('_kind:text,') | 1n);
  expect(['SHOP', 'my_metrics'].map(T.originFor)).toEqual(['SHOP', 'cd1uUfEE']);
  expect(() => T.originFor('')).toThrow(coded('NULL_ORIGIN'));
});

test('points of any kind and tags survive a batch, its wire form and a split', () => {
  fc.assert(
    fc.property(fc.array(point), (points) => {
      const batch = T.Batch.fromWire(T.Batch.toWire(T.Batch.of('SHOP', points)));
      const halves = batch.split();
      expect([batch.origin, batch.size, ...batch]).toEqual(['SHOP', points.length, ...points]);
      expect(halves.flatMap((half) => [...half])).toEqual(points);
      expect(halves[0].size).toBe(Math.ceil(points.length / 2));
      expect(halves[1].sources).toEqual(T.Batch.of('SHOP', halves[1]).sources);
    }),
  );
});

test("another program's dict is read by the old conventions", () => {
  const read = (address, dict) => T.interpretSource(address, T.makeSourceDict(dict));
  expect(read(2n, { host: 'a%3A', _float: '1', _uom: 's' })).toEqual({
    tags: { host: 'a%3A', _uom: 's' },
    kind: 'float',
    isForeign: true,
  });
  expect(read(2n, { _float: '0' }).kind).toBe('uint');
  expect(read(3n, { _float: '1' }).kind).toBe('binary');
  expect(read(2n, { _kind: 'gauge' })).toMatchObject({ tags: { _kind: 'gauge' }, kind: 'uint' });
});

test('bad tags are refused with a code', () => {
  for (const key of ['_kind', '_float', '_escaped', '_writer'])
    expect(() => T.makeTags({ [key]: '1' })).toThrow(coded('RESERVED_TAG'));
  for (const bad of [{ a: undefined }, { a: null }, { a: {} }, new Map(), [], null])
    expect(() => T.makeTags(bad)).toThrow(coded('BAD_TAGS'));
});

test('a match is a subset of the own tags', () => {
  expect(T.matchesTags({ a: '1', b: '2' }, { a: '1' })).toBe(true);
  expect(T.matchesTags({ a: '1' }, { a: '1', b: '2' })).toBe(false);
  expect(T.showTags({ b: 'x y', a: '', c: 'plain' })).toBe('a="" b="x y" c=plain');
});

test('JSON keeps what its numbers cannot hold', () => {
  const json = (kind, value) => JSON.parse(T.pointToJson({ tags: {}, time: 1n, kind, value })).value;
  expect([json('float', -0), json('float', Number.NaN), json('float', -1 / 0)]).toEqual([-0, 'NaN', '-Infinity']);
  expect([json('int', 2n ** 53n), json('int', -(2n ** 53n) - 1n)]).toEqual([2 ** 53, '-9007199254740993']);
  expect(json('binary', Uint8Array.of(0, 255))).toBe('AP8=');
});

test('a column survives a burst, and a burst of another address is refused', () => {
  const times = BigUint64Array.of(0n, 2n ** 64n - 1n);
  for (const [address, payloads] of [
    [2n ** 63n, BigUint64Array.of(7n, 2n ** 63n)],
    [5n, [new Uint8Array(), Uint8Array.of(1, 2)]],
  ]) {
    const burst = T.columnToBurst(address, { times, payloads });
    expect(T.burstToColumn(address, burst)).toEqual({ times, payloads });
    expect(() => T.burstToColumn(address + 2n, burst)).toThrow(T.WireError);
  }
});

test('an AddressMap behaves as a Map', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(time, fc.bigInt(0n, 50n)), { maxLength: 300, size: 'max' }), (addresses) => {
      const model = new Map(addresses.map((address, index) => [address, index]));
      const map = new T.AddressMap();
      for (const [index, address] of addresses.entries()) map.set(...addressHalves(address), index);
      expect(map.values()).toEqual([...model.values()]);
      for (const address of [...addresses, 51n]) expect(map.get(...addressHalves(address))).toBe(model.get(address));
    }),
  );
});

test('the fine clock keeps fractions, and follows the wall clock through steps', () => {
  let [wall, monotonic] = [1000, 5];
  const clock = new WallClock({ now: () => wall, monotonic: () => monotonic });
  const read = (wallStep, monotonicStep) => {
    wall += wallStep;
    monotonic += monotonicStep;
    clock.read();
    return [clock.ms, clock.ns];
  };
  expect([read(0, 0), read(0, 0.25), read(1, 0.25), read(0, 0.5)]).toEqual([
    [1000, 0],
    [1000, 250_000],
    [1001, 62_500],
    [1001, 562_500],
  ]);
  expect([read(60_000, 0.25), read(-500, 0.25)]).toEqual([
    [61_001, 31_250],
    [60_501, 62_500],
  ]);

  const before = T.convertToTimeStamp(new Date());
  const now = T.getCurrentTimeNanoseconds();
  expect(now >= before && now <= T.convertToTimeStamp(new Date()) + 1_250_000n).toBe(true);
});

test('a source from pairs is the one from the same tags, repeated keys and broken text included', () => {
  const word = fc.oneof(text, fc.constantFrom('a', '\ud800', '\udc00'));
  fc.assert(
    fc.property(fc.array(fc.tuple(word, word), { maxLength: 20 }), fc.constantFrom(...T.KINDS), (pairs, kind) => {
      expect(T.Source.ofPairs(pairs, kind)).toEqual(T.Source.of(Object.fromEntries(pairs), kind));
    }),
  );
  expect(() => T.Source.ofPairs([['_kind', 'x']], 'int')).toThrow(expect.objectContaining({ code: 'RESERVED_TAG' }));
});
