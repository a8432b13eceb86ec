import { Source } from '@marquise/types';
import { expect, test, vi } from 'vitest';
import { OriginIndex } from '../src/vaultaire/origin-index.js';

test('a search reads no dict once the index is built, and misses no change that was made meanwhile', async () => {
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
