import { Batch, originFor, Source } from '@marquise/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineNameCache, LineParser } from '../src/index.js';
import { BatchWriter, LineBatcher, sourceOfField } from '../src/internal.js';
import { runs } from './support.js';

function batchOf(text, options = {}, chunkBytes = Number.POSITIVE_INFINITY) {
  const errors = [];
  const batcher = new LineBatcher({ origin: 'TEST', onError: (error) => errors.push(error), ...options });
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += chunkBytes) batcher.push(bytes.subarray(at, at + chunkBytes));
  batcher.end();
  return { batch: batcher.take(), errors, batcher };
}

test('every type of field becomes the point that telling it would, however the stream is cut', () => {
  const text =
    'cpu,host=a value=-1.5,n=-9007199254740993i,u=18446744073709551615u,up=t,note="a\n\\"é" 7\nm,metric=x value=1 8';
  const tags = (field) => ({ field, host: 'a', metric: 'cpu' });
  const expected = Batch.of('TEST', [
    { tags: { host: 'a', metric: 'cpu' }, time: 7n, kind: 'float', value: -1.5 },
    { tags: tags('n'), time: 7n, kind: 'int', value: -9007199254740993n },
    { tags: tags('u'), time: 7n, kind: 'uint', value: 2n ** 64n - 1n },
    { tags: tags('up'), time: 7n, kind: 'bool', value: true },
    { tags: tags('note'), time: 7n, kind: 'text', value: 'a\n"é' },
    { tags: { metric: 'm', metric_: 'x' }, time: 8n, kind: 'float', value: 1 },
  ]);
  for (let chunkBytes = 1; chunkBytes <= text.length + 1; chunkBytes++) {
    const { batch, errors } = batchOf(text, {}, chunkBytes);
    expect(errors).toEqual([]);
    expect(Batch.toWire(batch)).toEqual(Batch.toWire(expected));
  }
});

test('a bad line, one with no time and one before 1970 are each reported once, in order, and cost no other', () => {
  const { batch, errors } = batchOf('a value=1 1\na x=1,y=2 -1\nnonsense\na value=2\na value=3 0\n');
  expect(errors.map(({ line, reason }) => [line, reason])).toEqual([
    [2, 'time before 1970'],
    [3, 'missing fields'],
    [4, 'missing timestamp'],
  ]);
  expect([...batch].map(({ value }) => value)).toEqual([1, 3]);
});

test('precision scales times, and the default time serves lines that have none', () => {
  const { batch } = batchOf('a value=1 2\na value=2', { precision: 's', defaultTime: 5_000_000_000n });
  expect([...batch].map(({ time }) => time)).toEqual([2_000_000_000n, 5_000_000_000n]);
});

test('batchers that share names share sources, but never their extra tags', () => {
  const names = new LineNameCache();
  const [first, tagged, second] = [{}, { extraTags: { host: 'b' } }, { origin: 'my_metrics' }].map(
    (options) => batchOf('a,host=a value=1 1\n', { names, ...options }).batch,
  );
  expect(second.sources[0]).toBe(first.sources[0]);
  expect(second.origin).toBe(originFor('my_metrics'));
  expect(first.sources[0].tags).toEqual({ host: 'a', metric: 'a' });
  expect(tagged.sources[0].tags).toEqual({ host: 'b', metric: 'a' });
});

test('each batch has its own sources, and a comment is heard between the lines around it', () => {
  const taken = [];
  const batcher = new LineBatcher({
    origin: 'TEST',
    onError: ({ message }) => expect.fail(message),
    onComment(text) {
      taken.push(batcher.take(text));
      expect(batcher.pendingBytes).toBe(0);
    },
  });
  batcher.push(Buffer.from('a value=1 1\n#ONE\na value=2 2\n#TWO\na value=3 3\n'));
  expect(batcher.pendingBytes).toBe(24 + Source.of({ metric: 'a' }, 'float').dictText.length);
  taken.push(batcher.take());
  expect(taken.map((batch) => [batch.origin, ...batch])).toEqual(
    ['ONE', 'TWO', 'TEST'].map((origin, i) => [
      origin,
      { tags: { metric: 'a' }, time: BigInt(i + 1), kind: 'float', value: i + 1 },
    ]),
  );
});

test('a writer takes columns without their points before 1970, and nothing of what does not fit', () => {
  const writer = new BatchWriter();
  const source = Source.of({ metric: 'up' }, 'bool');
  const times = BigInt64Array.of(-1n, 0n, 1n);
  expect(writer.addColumn(source, { type: 'boolean', times, values: Uint8Array.of(1, 0, 1) })).toBe(1);
  expect(() => writer.addColumn(source, { type: 'string', times, values: [] })).toThrow(/cannot take/);
  expect(() => writer.add(source, 2n, 'yes')).toThrow(/cannot hold/);
  expect(() => writer.add(source, -2n, true)).toThrow(RangeError);
  writer.add(source, 2n ** 64n - 1n, true);
  expect([...writer.take(originFor('TEST'))].map(({ time, value }) => [time, value])).toEqual([
    [0n, false],
    [1n, true],
    [2n ** 64n - 1n, true],
  ]);
});

test('what a cache has seen before, and when it starts afresh, makes no difference to a batch', () => {
  const key = fc.constantFrom('m', 'mm', 'm,a=1', 'm,a=11', 'm,a=1,b=2', 'm,b=2,a=1', 'm\\ x', 'm\\', 'm,a=:');
  const name = fc.constantFrom('v', 'vv', 'v"', 'v\\"', 'v\\ w', 'v\\=', 'time', 'value');
  const field = fc.tuple(name, fc.constantFrom('1.5', '12345i', '2u', 't', '"s"', '')).map((pair) => pair.join('='));
  const line = fc
    .tuple(key, fc.array(field, { maxLength: 3 }), fc.nat())
    .map(([series, fields, time]) => (fields.length > 0 ? `${series} ${fields} ${time}` : series));
  const caches = [new LineNameCache(), new LineNameCache({ maxBytes: 3000 })];
  fc.assert(
    fc.property(fc.array(line, { maxLength: 12 }), fc.integer({ min: 5, max: 200 }), (lines, chunkBytes) => {
      const alone = lines.flatMap((text) => [...batchOf(text).batch]);
      for (const names of caches) {
        const { batch } = batchOf(lines.join('\n'), { names }, chunkBytes);
        expect([...batch]).toEqual(alone);
        expect(Batch.toWire(batch)).toEqual(Batch.toWire(Batch.of('TEST', alone)));
        expect(batch.size).toBe(alone.length);
      }
    }),
    runs(150),
  );
});

test('batchers that take turns keep their own points', () => {
  const names = new LineNameCache();
  const batchers = [0, 1].map(() => new LineBatcher({ origin: 'TEST', names, onError: () => expect.fail() }));
  for (const round of [1, 2]) {
    for (const value of [0, 1, 2, 3]) batchers[value % 2].push(Buffer.from(`m value=${value} ${round}\n`));
    expect(batchers.map((batcher) => Array.from(batcher.take(), ({ value }) => value))).toEqual([
      [0, 2],
      [1, 3],
    ]);
  }
});

test('a source that is made from the bytes of its names is the one that their text gives', () => {
  const plain = ['a', 'ab', 'A', 'Z9', 'f', 'fieldx', 'g', 'metrica', 'metri', 'z', '~', 'value', 'no_metric', 'a_b'];
  const special = ['field', 'metric_', '_kind', '_a', 'value_', 'no_metric_', 'a:b', '5%', ':%3A', 'é', 'a\\,b', 'a=b'];
  const name = fc.constantFrom(...plain, ...plain, ...special);
  const value = fc.oneof(name, fc.constantFrom(...special));
  const tags = fc.uniqueArray(fc.tuple(name, value), { selector: ([key]) => key, maxLength: 4 });
  fc.assert(
    fc.property(name, tags, name, fc.constantFrom('1', '1i', '1u', 't', '"s"'), (measurement, pairs, field, text) => {
      const sorted = pairs.toSorted(([a], [b]) => (a < b ? -1 : 1));
      const line = `${[measurement, ...sorted.map((pair) => pair.join('='))]} ${field}=${text} 1\n`;
      const { fields } = new LineParser().push(Buffer.from(line));
      const expected = fields.map(({ seriesKey, name, type }) => sourceOfField(seriesKey, name, type));
      expect(batchOf(line).batch.sources).toEqual(expected);
    }),
    runs(2000),
  );
});

test('batchers that take turns on the same series each list every source once, under any spelling', () => {
  const names = new LineNameCache();
  const batchers = [0, 1].map(() => new LineBatcher({ origin: 'TEST', names, onError: expect.fail }));
  for (let round = 0; round < 2; round++) {
    for (const line of ['m,a=1,b=2 v=1 1\n', 'm,b=2,a=1 v=2 2\n', 'n v=3 3\n', 'm,a=1,b=2 v=4 4\n']) {
      for (const batcher of batchers) batcher.push(Buffer.from(line));
    }
    for (const batcher of batchers) {
      const { pendingBytes } = batcher;
      const batch = batcher.take();
      expect(batch.sources.map(({ tags }) => tags.metric)).toEqual(['m', 'n']);
      expect([...batch].map(({ tags, value }) => tags.metric + value)).toEqual(['m1', 'm2', 'n3', 'm4']);
      expect(pendingBytes).toBe(batch.body.length + batch.sources.map(({ dictText }) => dictText).join('').length);
    }
  }
});
