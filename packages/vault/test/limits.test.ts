import { Batch, type DataLimits, makeOrigin, makeSourceDict, type Point } from '@marquise/types';
import { describe, expect, test } from 'vitest';
import { FileTransport } from '../src/index.js';
import { announce, body, collect, FOLDER, hostsOf, NOW, pointsOf, ramp, SHOP, TEXTS, WORDS, World } from './support.js';

const past = (limit: keyof DataLimits, refused?: number[]) => ({ code: 'LIMIT_EXCEEDED', limit, refused });
const text = (tags: Record<string, string>, value: string, offset = 0n): Point => ({
  tags,
  time: NOW + offset,
  kind: 'text',
  value,
});

describe('the limit on origins', () => {
  test('refuses a new one, takes those that exist, and holds after a restart', async () => {
    const world = new World();
    const [a, b, c] = ['A', 'B', 'C'].map(makeOrigin);
    const vault = await world.open({ limits: { origins: 2 } });
    await vault.write(a, body(WORDS, ramp(0, 1)));
    expect(await hostsOf(vault, {}, c)).toEqual([]);
    await announce(vault, { host: 'b' }, b);
    await expect(vault.write(c, body(WORDS, ramp(0, 1)))).rejects.toMatchObject(past('origins'));
    await vault.close();

    const reopened = await world.open({ limits: { origins: 2 } });
    await expect(announce(reopened, { host: 'c' }, c)).rejects.toMatchObject(past('origins'));
    await expect(reopened.writeBatch(Batch.of(c, [text({}, '1')]))).rejects.toMatchObject(past('origins'));
    await reopened.write(b, body(WORDS, ramp(0, 1)));
    expect(await reopened.origins()).toEqual([a, b]);
  });
});

describe('the limit on series', () => {
  test('counts each origin apart, lets known series change, and gives a deleted place back', async () => {
    const vault = await new World().open({ limits: { seriesPerOrigin: 2 } });
    const outcomes = await Promise.allSettled(['a', 'b', 'c'].map((host) => announce(vault, { host })));
    expect(outcomes.at(-1)).toMatchObject({ reason: past('seriesPerOrigin') });
    await expect(vault.generateAddress(SHOP)).rejects.toMatchObject(past('seriesPerOrigin'));
    await announce(vault, { host: 'c' }, makeOrigin('OTHER'));

    const a = await announce(vault, { host: 'a' });
    await vault.updateSource(SHOP, a, makeSourceDict({ rack: '1' }));
    await vault.deleteSeries(SHOP, [a]);
    await announce(vault, { host: 'c' });
    expect(await hostsOf(vault)).toEqual(['b', 'c']);
  });
});

describe('the limits on tags', () => {
  test("count the user's tags and their bytes in UTF-8, and not our hidden keys or escapes", async () => {
    const vault = await new World().open({ limits: { tagsPerSeries: 2, tagBytes: 12 } });
    await announce(vault, { host: ':,:,', a: 'bcd' });
    await announce(vault, { host: 'éééé' });
    await expect(announce(vault, { host: 'ééééx' })).rejects.toMatchObject(past('tagBytes'));
    await expect(announce(vault, { host: 'x', a: '1', b: '2' })).rejects.toMatchObject(past('tagsPerSeries'));
    expect(await hostsOf(vault)).toEqual([':,:,', 'éééé']);
  });

  test('cannot be passed one update at a time', async () => {
    const vault = await new World().open({ limits: { tagsPerSeries: 2 } });
    const add = (key: string) => vault.updateSource(SHOP, WORDS, makeSourceDict({ [key]: '1' }));
    await add('a');
    await add('b');
    await expect(add('c')).rejects.toMatchObject(past('tagsPerSeries'));
    expect(await vault.tagKeys(SHOP)).toEqual(['a', 'b']);
  });
});

test('a body with a value past the limit is refused whole, and one at the limit is stored', async () => {
  const vault = await new World().open({ limits: { valueBytes: 4 } });
  await vault.write(SHOP, body(TEXTS, [[NOW, 1234]]));
  await expect(vault.write(SHOP, body(TEXTS, ramp(9999, 10_001)))).rejects.toMatchObject(past('valueBytes'));
  await vault.write(SHOP, body(WORDS, ramp(0, 3)));
  expect(await pointsOf(vault, TEXTS)).toEqual([[NOW, 1234]]);
});

test('a batch has its sound points stored, and the error lists the others', async () => {
  const vault = await new World().open({ limits: { valueBytes: 4, tagsPerSeries: 1 } });
  const points = [
    text({ host: 'a' }, '1'),
    text({ host: 'b', rack: '1' }, '2'),
    text({ host: 'a' }, '12345', 1n),
    text({ host: 'a' }, '3', 2n),
  ];
  await expect(vault.writeBatch(Batch.of(SHOP, points))).rejects.toMatchObject(past('tagsPerSeries', [1, 2]));
  const [source, ...others] = await collect(vault.sources(SHOP));
  expect(others).toEqual([]);
  expect(await pointsOf(vault, source.address)).toEqual([
    [NOW, 1],
    [NOW + 2n, 3],
  ]);
});

test.each([{ origins: 0 }, { valueBytes: 1.5 }, { orgins: 1 }])(
  '%o is refused before a folder is made',
  async (limits) => {
    const world = new World();
    await expect(world.open({ limits })).rejects.toMatchObject({ code: 'BAD_OPTION' });
    expect(world.disk.list('/')).toEqual([]);
  },
);

describe('through the file: transport, a batch past a limit', () => {
  const limits = { seriesPerOrigin: 1 };
  const batch = Batch.of(SHOP, [text({ host: 'a' }, '1'), text({ host: 'b' }, '2')]);

  test('has its refused points named, so that the client sets them aside', async () => {
    const { disk, clock } = new World();
    const transport = new FileTransport(FOLDER, { disk, clock, limits });
    await expect(transport.send(batch)).rejects.toMatchObject({ failure: 'never-acceptable', refused: [1] });
  });

  test("does not stay in the way of others in the owner's inbox", async () => {
    const world = new World();
    await world.open({ limits });
    const transport = new FileTransport(FOLDER, { disk: world.device.mount(), clock: world.clock });
    const outcome = transport.send(batch).catch((error) => error);
    await world.clock.advance(1000);
    expect(world.paths('.batch')).toEqual([]);
    expect(await outcome).toMatchObject({ failure: 'never-acceptable', refused: [1] });
  });
});
