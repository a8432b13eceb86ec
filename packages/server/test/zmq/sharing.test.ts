import { Source } from '@marquise/types';
import { expect, test, vi } from 'vitest';
import { collect } from '../support/index.js';
import { serve, vaultaire } from './support.js';

test('listings that never wait for the disk share a slice of each turn of the event loop', async () => {
  const { url, vault } = await serve();
  const [readers, each] = [6, 30];
  let sinceTurn = 0;
  let most = 0;
  // Each source outlasts half a slice, and a slower machine only fits fewer into one.
  vi.spyOn(vault, 'sources').mockImplementation(async function* () {
    for (let pod = 0; pod < each; pod++) {
      if (sinceTurn++ === 0) setImmediate(() => (sinceTurn = 0));
      most = Math.max(most, sinceTurn);
      for (const endMs = performance.now() + 3; performance.now() < endMs; );
      yield Source.of({ pod: String(pod) }, 'int');
    }
  });
  const listings = await Promise.all(Array.from({ length: readers }, () => collect(vaultaire(url, 'A').list())));
  expect(listings.map(({ length }) => length)).toEqual(Array(readers).fill(each));
  // Each may be one source ahead, and the count spans up to two slices.
  expect(most).toBeLessThanOrEqual(readers + 4);
});
