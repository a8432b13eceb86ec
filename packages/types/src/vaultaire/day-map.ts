//   | epoch u64 | bucket count u64 | ... ascending by epoch
import { rangeError, WireError } from '../errors.js';
import { compareWords, pack, unpackAll } from './wire.js';

/** How many buckets each epoch of an origin's storage has, keyed by the epoch's time. Epoch 0 is always there. */
export type DayMap = ReadonlyMap<bigint, bigint>;

function ascending(map: DayMap): [epoch: bigint, buckets: bigint][] {
  return [...map].sort(([a], [b]) => compareWords(a, b));
}

export const DayMap = {
  toWire(map: DayMap): Uint8Array {
    if (!map.has(0n))
      throw rangeError('BAD_DAY_MAP', 'A day map must have epoch 0, or early points would belong nowhere.');
    return pack(ascending(map).flat());
  },
  fromWire(bytes: Uint8Array): DayMap {
    const map = new Map(unpackAll(bytes, 'a day map', (fields) => [fields.word(), fields.word()] as const));
    if (!map.has(0n)) throw new WireError('a day map', 'it has no epoch 0');
    return new Map(ascending(map));
  },
  show: (map: DayMap): string => ascending(map).join('\n'),
};
