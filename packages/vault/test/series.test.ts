import { Address, Batch, makeSourceDict, Source, showTags } from '@marquise/types';
import { seededRandom } from '@marquise/wal/testing';
import { describe, expect, test } from 'vitest';
import { announce, FOLDER, hostsOf, SHOP, WORDS, World } from './support.js';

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

test('series that come in any order, across restarts and with most of them replaced, are listed in order', async () => {
  const world = new World();
  const hosts = Array.from({ length: 30_000 }, (_, n) => `h${(n * 7919) % 30_000}`);
  const sources = hosts.map((host) => Source.of({ host }, 'int'));
  let vault = await world.open();
  await vault.writeBatch(Batch.ofSources(SHOP, sources.slice(0, 20_000)));
  await vault.deleteSeries(
    SHOP,
    sources.slice(0, 15_000).map(({ address }) => address),
  );
  await vault.close();
  expect([world.paths('.index').length, world.paths('.wal', SERIES).length]).toEqual([1, 0]);
  vault = await world.open();
  await vault.writeBatch(Batch.ofSources(SHOP, sources.slice(20_000)));
  const left = hosts.slice(15_000).sort();
  for (const reader of [vault, await world.openReadOnly()]) {
    expect((await reader.series(SHOP)).map(({ tags }) => tags.host)).toEqual(left);
    expect(await reader.tagValues(SHOP, 'host', undefined, undefined, { limit: 5 })).toEqual(left.slice(0, 5));
  }
});

test('any dict comes back as it was through changes, checkpoints, kills and power cuts', async () => {
  const keys = ['host', 'a', '_kind', '_float', '_writer', '_escaped', '__proto__', '', 'é'];
  const values = ['1', 'int', 'float', 'counter', 'text', '', 'x y', '%2C', '\u{1f600}'];
  for (let seed = 1; seed <= 10; seed++) {
    const world = new World(seed);
    const random = seededRandom(seed);
    const pick = (choices) => choices[Math.floor(random() * choices.length)];
    const model = new Map();
    let vault = await world.open();
    for (let step = 0; step < 150; step++) {
      const [origin, address] = [pick([SHOP, 'OTHER']), Address.of(BigInt(Math.floor(random() * 12)))];
      const pairs = Array.from({ length: pick([0, 1, 2, 4]) }, () => [pick(keys), pick(values)]);
      const dict = random() < 0.2 ? undefined : makeSourceDict(Object.fromEntries(pairs));
      await vault.store.changeSource(origin, address, () => dict);
      if (dict) model.set(`${origin} ${address}`, Source.at(address, dict).dictText);
      else model.delete(`${origin} ${address}`);
      if (random() > 0.15) continue;
      await pick([() => vault.close(), () => world.kill(), () => world.powerCut()])();
      vault = await world.open();
      const found = new Map();
      for (const origin of await vault.origins()) {
        for await (const { address, dictText } of vault.sources(origin)) found.set(`${origin} ${address}`, dictText);
      }
      expect(found, `seed ${seed}`).toEqual(model);
    }
  }
});

test('the writers of one counter count as one series, up to four times the limit', async () => {
  const vault = await new World().open({ limits: { seriesPerOrigin: 2 } });
  const add = (source: Source) =>
    vault.writeBatch(Batch.ofSources(SHOP, [source])).then(
      () => 'ok',
      (error) => error.limit,
    );
  const writer = (n: number) => Source.of({ metric: 'jobs' }, 'counter', `w${n}`);
  const gauge = (metric: string) => Source.of({ metric }, 'int');
  const outcomes = [];
  for (const source of [...[1, 2, 3].map(writer), gauge('a'), gauge('b'), ...[4, 5, 6, 7, 8].map(writer)]) {
    outcomes.push(await add(source));
  }
  expect(outcomes.join()).toBe('ok,ok,ok,ok,seriesPerOrigin,ok,ok,ok,ok,seriesPerOrigin');
});

describe('the series log', () => {
  test('becomes a checkpoint soon after a burst of new series, in the order of tags of any number', async () => {
    const world = new World();
    const vault = await world.open();
    // More tags than are presorted, and series that are the start of others.
    const shared = Object.fromEntries(Array.from('bcdefghijklmn', (key) => [key, 'x']));
    const all = Array.from({ length: 50_001 }, (_, n) => {
      const mixed = (n * 7919) % 50_001;
      const tags = { a: String(mixed >> 4), ...(mixed % 997 < 20 ? shared : {}) };
      return mixed % 16 === 0 ? tags : { ...tags, z: String(mixed % 16) };
    });
    await vault.writeBatch(
      Batch.ofSources(
        SHOP,
        all.map((tags) => Source.ofPairs(Object.entries(tags), 'int')),
      ),
    );
    expect(world.paths('.index')).toEqual([]);
    await world.clock.advance(30_000);
    await expect.poll(() => world.paths('.wal', SERIES), { timeout: 60_000 }).toEqual([]);
    const listed = await (await world.openReadOnly()).series(SHOP);
    expect(listed.map(({ tags }) => showTags(tags))).toEqual(all.map(showTags).sort());
  });

  test('keeps each acknowledged change through a power cut at any call, those of its checkpoints too', async () => {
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
        await vault.close();
        vault = await world.open();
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
});
