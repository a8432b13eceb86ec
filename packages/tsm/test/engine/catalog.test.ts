import { describe, expect, test } from 'vitest';
import { CardinalitySketch, type Engine, storageKey } from '../../src/index.js';
import { floats, valuesOf, World } from './support.js';

/** One series in a file, and the others in the cache. */
async function filled(world = new World()): Promise<Engine> {
  const engine = await world.open();
  await engine.write({ 'cpu,host=a,rack=r\\ 1#!~#idle': floats({ 1: 1, 5: 5, 9: 9 }) });
  await engine.snapshot();
  await engine.write({
    'cpu,host=b#!~#idle': floats({ 1: 1 }),
    'cpu,host=b#!~#user': floats({ 1: 1 }),
    [storageKey('température, ext', { __proto__: null, constructor: 'é' } as never, 'v')]: floats({ 1: 1 }),
  });
  return engine;
}

describe('the catalog', () => {
  test('lists the names in files and cache as plain text', async () => {
    const catalog = await (await filled()).catalog();
    expect(catalog.measurements()).toEqual(['cpu', 'température, ext']);
    expect(catalog.measurements(/^temp/g)).toEqual(['température, ext']);
    expect(catalog.tagKeys('cpu')).toEqual(['host', 'rack']);
    expect(catalog.tagValues('cpu', 'rack')).toEqual(['r 1']);
    expect([catalog.tagCardinality('cpu', 'host'), catalog.tagCardinality('absent', 'host')]).toEqual([2, 0]);
    expect(catalog.fields('cpu')).toEqual({ idle: 'float', user: 'float' });
    expect([catalog.seriesCount(), catalog.seriesCount('cpu')]).toEqual([3, 2]);
    expect(catalog.sketches().series.estimate()).toBe(3);
    expect(catalog.series({ tags: { rack: '', constructor: '' } })).toEqual([
      { key: 'cpu,host=b', measurement: 'cpu', tags: { host: 'b' }, fields: ['idle', 'user'] },
    ]);
  });

  test('follows writes, and drops a series with its last point', async () => {
    const world = new World();
    const engine = await filled(world);
    const catalog = await engine.catalog();
    await engine.writePoints([
      { measurement: 'disk', fields: { full: true, name: 'sda', free: 1n }, time: new Date(1) },
    ]);
    expect(catalog.fields('disk')).toEqual({ free: 'integer', full: 'boolean', name: 'string' });
    expect(await valuesOf(engine, 'disk#!~#name')).toEqual({ 1000000: 'sda' });

    for (const time of [1n, 5n, 9n]) {
      expect(catalog.tagValues('cpu', 'host')).toEqual(['a', 'b']);
      await engine.deleteSeries({ tags: { host: 'a' } }, { from: time, to: time });
    }
    const rebuilt = await (await world.open({ readOnly: true })).catalog();
    for (const each of [catalog, rebuilt]) {
      expect([each.tagKeys('cpu'), each.tagValues('cpu', 'host')]).toEqual([['host'], ['b']]);
    }
  });

  test('serves deletes by predicate and by measurement', async () => {
    const engine = await filled();
    await engine.deleteSeries({ measurement: /^c/, where: ({ tags }) => tags.host > 'a' });
    const catalog = await engine.catalog();
    expect(catalog.fields('cpu')).toEqual({ idle: 'float' });
    expect(await valuesOf(engine, 'cpu,host=b#!~#user')).toEqual({});
    await engine.deleteMeasurement('cpu');
    expect(catalog.measurements()).toEqual(['température, ext']);
    expect(await valuesOf(engine, 'cpu,host=a,rack=r\\ 1#!~#idle')).toEqual({});
  });

  test('refuses a selector that would select everything by a slip', async () => {
    const engine = await filled();
    for (const selector of [
      { measurement: undefined },
      { host: 'a' },
      { tags: { host: undefined } },
      'cpu',
      undefined,
    ]) {
      await expect(engine.deleteSeries(selector as never)).rejects.toMatchObject({ code: 'BAD_SELECTOR' });
    }
    expect((await engine.catalog()).seriesCount()).toBe(3);
  });

  test('holds writePoints to one type for a field across its measurement', async () => {
    const engine = await filled();
    const point = (host: string, fields: Record<string, number | bigint>) => ({
      measurement: 'cpu',
      tags: { host },
      fields,
      time: 1n,
    });
    await expect(
      engine.writePoints([point('c', { idle: 1n, load: 1 }), point('d', { load: 1n })]),
    ).rejects.toMatchObject({
      conflicts: [
        { key: 'cpu,host=c#!~#idle', expected: 'float', actual: 'integer' },
        { key: 'cpu,host=d#!~#load', expected: 'float', actual: 'integer' },
      ],
    });
    expect(await valuesOf(engine, 'cpu,host=c#!~#load')).toEqual({ 1: 1 });
  });
});

describe('a cardinality sketch', () => {
  const sketchOf = (from: number, to: number): CardinalitySketch => {
    const sketch = new CardinalitySketch();
    for (let i = from; i < to; i++) sketch.add(`cpu,host=h${i}`);
    return sketch;
  };

  test.for([0, 1, 100, 5000, 40_000, 300_000])('counts %i items within 2.5 per cent', (count) => {
    expect(Math.abs(sketchOf(0, count).estimate() - count)).toBeLessThanOrEqual(count * 0.025);
  });

  test('merges, through bytes too, into the sketch of the union', () => {
    const merged = CardinalitySketch.fromBytes(sketchOf(0, 6000).toBytes()).merge(sketchOf(4000, 10_000));
    expect(merged.toBytes()).toEqual(sketchOf(0, 10_000).toBytes());
  });

  test('refuses bytes that are cut or newer', () => {
    const bytes = sketchOf(0, 1).toBytes();
    expect(() => CardinalitySketch.fromBytes(bytes.subarray(0, 100))).toThrow(/Cannot decode/);
    expect(() => CardinalitySketch.fromBytes(bytes.with(0, 2))).toThrow(/Upgrade/);
  });
});
