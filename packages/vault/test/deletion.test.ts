import { makeSourceDict } from '@marquise/types';
import { expect, onTestFinished, test } from 'vitest';
import { findSeriesToDelete } from '../src/deletion.js';
import { announce, SHOP, TEXTS, WORDS, World } from './support.js';

test("an old collector's dict stands for the extended address beside it, until that has its own", async () => {
  const vault = await new World().open();
  onTestFinished(() => vault.close());
  const addressesOf = async (host) => (await findSeriesToDelete(vault, SHOP, { host })).addresses;
  const ours = await announce(vault, { host: 'ours' });
  await vault.updateSource(SHOP, WORDS, makeSourceDict({ host: 'old' }));
  expect(await addressesOf('ours')).toEqual([ours]);
  expect(await addressesOf('old')).toEqual([WORDS, TEXTS]);

  await vault.updateSource(SHOP, TEXTS, makeSourceDict({ host: 'other' }));
  expect(await addressesOf('old')).toEqual([WORDS]);
  expect(await addressesOf('other')).toEqual([TEXTS]);
});
