import { type PayloadColumn, payloadToValue, type SeriesColumn, type Source } from '@marquise/types';
import { halvesOf } from '@marquise/types/internal';

const TWO_32 = 2 ** 32;

/** The nearest doubles, made without a BigInt for each. */
export function wordsToNumbers(words: BigInt64Array | BigUint64Array): Float64Array {
  const halves = halvesOf(words);
  const numbers = new Float64Array(words.length);
  const isSigned = words instanceof BigInt64Array;
  for (let i = 0; i < numbers.length; i++) {
    numbers[i] = (isSigned ? halves[2 * i + 1] : halves[2 * i + 1] >>> 0) * TWO_32 + (halves[2 * i] >>> 0);
  }
  return numbers;
}

/** Gives payloads their meaning. Floats and integers are only viewed anew, not copied. */
export function interpret({ tags, kind }: Source, { times, payloads }: PayloadColumn): SeriesColumn {
  if (Array.isArray(payloads))
    return { tags, kind, times, values: payloads.map((bytes) => payloadToValue(kind, bytes)) } as SeriesColumn;
  const { buffer, byteOffset, length } = payloads;
  switch (kind) {
    case 'float':
      return { tags, kind, times, values: new Float64Array(buffer, byteOffset, length) };
    case 'int':
      return { tags, kind, times, values: new BigInt64Array(buffer, byteOffset, length) };
    case 'counter':
      return { tags, kind, times, values: wordsToNumbers(payloads) };
    case 'bool':
      return { tags, kind, times, values: new Uint8Array(wordsToNumbers(payloads).map(Math.sign)) };
    default:
      return { tags, kind: 'uint', times, values: payloads };
  }
}

export function sliceOf(column: SeriesColumn, start: number, end: number): SeriesColumn {
  const { times, values } = column;
  if (start === 0 && end >= times.length) return column;
  return {
    ...column,
    times: times.subarray(start, end),
    values: Array.isArray(values) ? values.slice(start, end) : values.subarray(start, end),
  } as SeriesColumn;
}

export function reversed(column: SeriesColumn): SeriesColumn {
  return { ...column, times: column.times.toReversed(), values: column.values.toReversed() } as SeriesColumn;
}

/** The first index from `start` at which `holds` is false. It must be true up to some index, and false from there. */
export function endOfRun(times: BigUint64Array, start: number, holds: (time: bigint) => boolean): number {
  let [low, high] = [start, times.length];
  if (low === high || holds(times[high - 1])) return high;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(times[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** What a column costs in memory, counted in numeric points. */
export function weightOf({ times, payloads }: PayloadColumn): number {
  return Array.isArray(payloads) ? payloads.reduce((sum, bytes) => sum + 8 + bytes.length / 16, 0) : times.length;
}
