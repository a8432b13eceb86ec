import { makeOrigin, makeSourceDict } from '@marquise/types';
import { expect, onTestFinished, test } from 'vitest';
import { copyOrigin } from '../src/copy-origin.js';
import { announce, body, collect, hostsOf, pointsOf, ramp, SHOP, WORDS, World } from './support.js';

async function twoVaults() {
  const vaults = [await new World().open(), await new World().open()];
  onTestFinished(async () => void (await Promise.all(vaults.map((vault) => vault.close()))));
  return vaults;
}

test('a copy has the tags and points of its origin alone, bare addresses too, and can be run again', async () => {
  const [source, target] = await twoVaults();
  const address = await announce(source, { host: 'a' });
  await source.write(SHOP, body(address, ramp(0, 5)));
  await source.write(SHOP, body(WORDS, ramp(0, 2)));
  await source.write(makeOrigin('BLOG'), body(WORDS, ramp(0, 1)));

  for (let run = 0; run < 2; run++) {
    const progress = [];
    const counts = await copyOrigin(source.store, target.store, SHOP, (doneBytes) => progress.push(doneBytes));
    expect([counts, progress]).toEqual([{ series: 1, points: 7 }, [7 * 24]]);
    expect(await target.store.origins()).toEqual([SHOP]);
    expect(await hostsOf(target)).toEqual(['a']);
    expect([await pointsOf(target, address), await pointsOf(target, WORDS)]).toEqual([ramp(0, 5), ramp(0, 2)]);
  }
});

test("a dict that the target has is merged with the source's, which wins", async () => {
  const [source, target] = await twoVaults();
  await source.updateSource(SHOP, WORDS, makeSourceDict({ host: 'new' }));
  await target.updateSource(SHOP, WORDS, makeSourceDict({ host: 'old', rack: '7' }));
  await copyOrigin(source.store, target.store, SHOP);
  expect((await collect(target.sources(SHOP))).map(({ tags }) => tags)).toEqual([{ host: 'new', rack: '7' }]);
});
