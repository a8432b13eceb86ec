// The hashes as words, ascending, with no header.
import { checkWord, compareWords, pack, unpackAll, type WireFormat, WORD_BYTES } from './wire.js';

/** The `hashSource` values of dicts that have been sent, as marquised keeps them in its cache file. */
export type SourceDictCache = ReadonlySet<bigint>;

export const SourceDictCache: WireFormat<SourceDictCache> = {
  toWire: (cache) => pack([...cache].sort(compareWords)),
  fromWire(bytes) {
    // A cache only saves work, so a word that was cut off is just forgotten.
    const whole = bytes.subarray(0, bytes.length - (bytes.length % WORD_BYTES));
    return new Set(unpackAll(whole, 'a source dict cache', (fields) => fields.word()));
  },
};

export function emptySourceCache(): SourceDictCache {
  return new Set();
}

/** Returns a copy. To add many hashes, build a `Set` of them: any `Set<bigint>` is a cache. */
export function insertSourceCache(hash: bigint, cache: SourceDictCache): SourceDictCache {
  return new Set(cache).add(checkWord(hash, 'A hash'));
}

export function memberSourceCache(hash: bigint, cache: SourceDictCache): boolean {
  return cache.has(hash);
}

export function sizeOfSourceCache(cache: SourceDictCache): number {
  return cache.size;
}
