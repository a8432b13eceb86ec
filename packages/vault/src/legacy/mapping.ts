// How a vault's points look to the engine.
//
//   key    the origin as the series and the address as the field: SHOP#!~#00c0ffee00c0ffee
//   time   less 2^63, which flips its top bit, so that unsigned times keep their order as signed ones
//   value  a word at a simple address, a string at an extended one
import { joinKey, rowKey, splitKey } from '@marquise/tsm';
import { Address, type Column, isOrigin, type Origin, type PayloadColumn, type TimeRange } from '@marquise/types';

export const TIME_SHIFT = 2n ** 63n;
/** The same shift, for the upper half of a time. */
const TOP_BIT = 1 << 31;

function prefixOf(origin: Origin): string {
  return joinKey(origin, '');
}

export function keyOf(origin: Origin, address: Address): string {
  return rowKey(prefixOf(origin), address);
}

/** Empty for a key that no vault wrote. */
export function parseKey(key: string): { origin?: Origin; address?: Address } {
  const { seriesKey: origin, field } = splitKey(key);
  return isOrigin(origin) && /^[0-9a-f]{16}$/.test(field) ? { origin, address: Address.of(BigInt(`0x${field}`)) } : {};
}

export function toEngineRange({ from, to }: TimeRange): TimeRange {
  return { from: from - TIME_SHIFT, to: to - TIME_SHIFT };
}

/** Shifts the times where they are, so the column must not be used again. */
export function toPayloadColumn({ times, values }: Column): PayloadColumn {
  const halves = new Int32Array(times.buffer, times.byteOffset, 2 * times.length);
  for (let high = 1; high < halves.length; high += 2) halves[high] ^= TOP_BIT;
  return {
    times: new BigUint64Array(times.buffer, times.byteOffset, times.length),
    payloads: values as PayloadColumn['payloads'],
  };
}
