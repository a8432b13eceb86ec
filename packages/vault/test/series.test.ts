import { makeSourceDict, Source } from '@marquise/types';
import { describe, expect, test, vi } from 'vitest';
import { OriginIndex } from '../src/local/origin-index.js';
import { SeriesIndex } from '../src/local/series-index.js';
import { announce, body, collect, FOLDER, hostsOf, pointsOf, ramp, SHOP, WORDS, World } from './support.js';

const SERIES = `${FOLDER}/series`;

describe('a search', () => {
  test('finds the series that have all its tags, and follows later changes', async () => {
    const vault = await new World().open();
    const a = await announce(vault, { host: 'a', metric: 'cpu' });
    await announce(vault, { host: 'b', metric: 'cpu', 'a:b': 'c,d' });
    await announce(vault, { host: 'c', metri: 'ccpu' });
    expect(await hostsOf(vault, { metric: 'cpu' })).toEqual(['a', 'b']);
    expect(await hostsOf(vault, { metric: 'cpu', 'a:b': 'c,d' })).toEqual(['b']);
    expect(await hostsOf(vault, { metric: 'cpu', host: 'c' })).toEqual([]);

    await vault.updateSource(SHOP, WORDS, makeSourceDict({ host: 'd', metric: 'disk' }));
    await vault.updateSource(SHOP, WORDS, makeSourceDict({ metric: 'cpu' }));
    await vault.deleteSeries(SHOP, [a]);
    expect(await hostsOf(vault, { metric: 'cpu' })).toEqual(['b', 'd']);
    expect(await hostsOf(vault, { metric: 'disk' })).toEqual([]);
  });

  test('reads no dict once the index is built, and misses no change that was made meanwhile', async () => {
    const index = new OriginIndex();
    const sources = Array.from({ length: 2500 }, (_, n) => Source.of({ n, metric: 'cpu' }, 'int'));
    const late = Source.of({ n: 'late', metric: 'cpu' }, 'int');
    for (const source of sources) index.put(source);
    const pause = async () => {
      index.put(late);
      for (const source of [sources[0], sources[2499]]) index.forget(source.address);
    };
    expect(new Set(await index.find({ metric: 'cpu' }, pause))).toEqual(new Set([...sources.slice(1, -1), late]));

    const dict = vi.spyOn(Source.prototype, 'dict', 'get');
    expect(await index.find({ metric: 'cpu', n: '7' }, pause)).toEqual([sources[7]]);
    expect(dict).not.toHaveBeenCalled();
    dict.mockRestore();
  });
});

test('__proto__ and its like are ordinary tags, in the index, in lists and after a restart', async () => {
  const world = new World();
  const tags = (host: string, value: string) => ({ host, ['__proto__']: value, constructor: value });
  const vault = await world.open();
  await announce(vault, tags('a', 'x'));
  await announce(vault, tags('b', '__proto__'));
  await announce(vault, { host: 'c' });
  for (const reader of [vault, await world.openReadOnly()]) {
    expect(await hostsOf(reader, { ['__proto__']: 'x' })).toEqual(['a']);
    expect(await hostsOf(reader, { constructor: '__proto__' })).toEqual(['b']);
    expect(await reader.tagKeys(SHOP)).toEqual(['__proto__', 'constructor', 'host']);
    expect(await reader.tagValues(SHOP, '__proto__')).toEqual(['__proto__', 'x']);
    expect(await reader.tagValues(SHOP, 'toString')).toEqual([]);
    const shown = (await reader.series(SHOP)).map((series) => JSON.stringify(series.tags));
    expect(shown).toContain('{"__proto__":"x","constructor":"x","host":"a"}');
  }
});

test('the event loop turns while many series are loaded and listed, and they still come in order', async () => {
  const world = new World();
  const sources = Array.from({ length: 3000 }, (_, n) => Source.of({ host: `h${(n * 7919) % 3000}` }, 'int'));
  const vault = await world.open();
  await Promise.all(sources.map(({ address, dict }) => vault.updateSource(SHOP, address, dict)));
  const turnsDuring = async (work: () => Promise<unknown>) => {
    let turns = 0;
    const turn = () => {
      turns++;
      next = setImmediate(turn);
    };
    let next = setImmediate(turn);
    await work();
    clearImmediate(next);
    return turns;
  };
  expect(await turnsDuring(() => SeriesIndex.read(world.disk, SERIES))).toBeGreaterThanOrEqual(3);
  expect(await turnsDuring(() => collect(vault.sources(SHOP)))).toBeGreaterThanOrEqual(3);
  const hosts = sources.map(({ tags }) => tags.host).sort();
  expect((await vault.series(SHOP)).map(({ tags }) => tags.host)).toEqual(hosts);
  expect(await vault.tagValues(SHOP, 'host')).toEqual(hosts);
});

describe('the series log', () => {
  test('keeps each acknowledged change through a power cut at any call, those of its own rewrite too', async () => {
    for (let calls = 1, isDone = false; !isDone; calls++) {
      const world = new World(calls);
      // The state that each acknowledged step leaves. A step that was cut short may or may not have happened.
      const states = [[], ['a'], ['a', 'b'], ['b'], ['b', 'c']];
      let done = 0;
      const run = async () => {
        let vault = await world.open();
        const a = await announce(vault, { host: 'a' });
        done++;
        await announce(vault, { host: 'b' });
        done++;
        if (!world.disk.isKilled) world.kill();
        vault = await world.open();
        await vault.deleteSeries(SHOP, [a]);
        done++;
        await announce(vault, { host: 'c' });
        done++;
        await vault.close();
      };
      world.device.onCall = () => {
        if (world.device.calls === calls) world.device.powerCut();
      };
      await run().catch((error) => expect(error.code).toBe('EKILLED'));
      isDone = world.device.calls < calls;
      world.device.onCall = undefined;
      world.powerCut();
      expect(states.slice(done, done + 2), `cut at call ${calls}`).toContainEqual(await hostsOf(await world.open()));
    }
  });

  test.for(['the same run', 'the next run'])(
    'writes a series again whose sync failed, when %s announces it',
    async (run) => {
      for (let seed = 1; seed <= 10; seed++) {
        const world = new World(seed);
        let vault = await world.open();
        await announce(vault, { host: 'a' });
        world.device.failCall(1, { operation: 'sync', path: SERIES });
        await expect(announce(vault, { host: 'b' })).rejects.toMatchObject({ code: 'EIO' });
        if (run === 'the next run') {
          world.kill();
          vault = await world.open();
        }
        await announce(vault, { host: 'b' });
        world.powerCut();
        expect(await hostsOf(await world.open()), `seed ${seed}`).toEqual(['a', 'b']);
      }
    },
  );

  test('does not grow when series are announced again, nor keep a file for each run', async () => {
    const world = new World();
    for (let run = 0; run < 40; run++) {
      const vault = await world.open();
      await announce(vault, { host: `h${run}` });
      await vault.close();
    }
    expect(world.paths('.wal').length).toBeLessThan(20);
    await (await world.open()).close();
    const before = world.contents();
    const vault = await world.open();
    await announce(vault, { host: 'h0' });
    expect(await hostsOf(vault)).toHaveLength(40);
    await vault.close();
    expect(world.contents()).toEqual(before);
  });

  test('loses only the tags that damage touches, says so, and keeps their points', async () => {
    const world = new World();
    let vault = await world.open();
    for (const host of ['a', 'lost', 'z']) await vault.write(SHOP, body(await announce(vault, { host }), ramp(0, 3)));
    await vault.close();
    const [path] = world.paths('.wal');
    world.flipByte(path, world.bytesOf(path).indexOf('lost'));
    const damaged = world.bytesOf(path);
    const { store } = await world.openReadOnly();
    expect(await collect(store.verify())).toMatchObject([{ path }]);
    expect(await store.copyTo('/copy')).toMatchObject([{ path }]);

    world.messages.length = 0;
    vault = await world.open();
    expect(world.messages).toEqual([expect.stringContaining(`${path} is damaged`)]);
    expect(world.bytesOf(`${path}.damaged`)).toEqual(damaged);
    expect(await hostsOf(vault)).toEqual(['a', 'z']);
    expect(await pointsOf(vault, await announce(vault, { host: 'lost' }))).toEqual(ramp(0, 3));
    expect(await collect(vault.store.verify())).toEqual([]);
  });
});
