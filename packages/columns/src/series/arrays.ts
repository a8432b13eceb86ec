// Typed arrays that grow, and a sort of them that shares the event loop.
import type { Pacer } from '@marquise/types/internal';

type Numbers = Uint8Array | Int32Array | Uint32Array | Float64Array;

/** How many items a loop handles between two looks at the clock. */
const STEP = 8192;
const INSERTION_RUN = 8;

/** The array itself if it has `length` elements, and otherwise a copy with room to grow. */
export function withRoom<A extends Numbers>(array: A, length: number): A {
  if (length <= array.length) return array;
  const grown = new (array.constructor as new (length: number) => A)(Math.max(length, Math.ceil(1.5 * array.length)));
  grown.set(array);
  return grown;
}

/** A list of ids. */
export class IdList {
  length = 0;
  #ids = new Uint32Array(16);

  push(id: number): void {
    if (this.length === this.#ids.length) this.#ids = withRoom(this.#ids, 2 * this.length);
    this.#ids[this.length++] = id;
  }

  /** Shares the list's memory. */
  get ids(): Uint32Array {
    return this.#ids.subarray(0, this.length);
  }
}

/** The ids from `start` up to but not including `end`. */
export function idRange(start: number, end: number): Uint32Array {
  const ids = new Uint32Array(end - start);
  for (let i = 0; i < ids.length; i++) ids[i] = start + i;
  return ids;
}

/** Calls `visit` for stretches that cover 0 to `count`, and pauses between them when that is due. */
export async function inSteps(
  count: number,
  pacer: Pacer,
  visit: (start: number, end: number) => void,
  step = STEP,
): Promise<void> {
  for (let start = 0; start < count; start += step) {
    if (start > 0 && pacer.isDue) await pacer.pause();
    visit(start, Math.min(count, start + step));
  }
}

/** A stable counting sort by a key below `keyCount`, into a new array. */
export async function sortByKey(
  ids: Uint32Array,
  keyOf: (id: number) => number,
  keyCount: number,
  pacer: Pacer,
): Promise<Uint32Array> {
  const keys = new Uint32Array(ids.length);
  const starts = new Uint32Array(keyCount + 1);
  await inSteps(ids.length, pacer, (start, end) => {
    for (let i = start; i < end; i++) keys[i] = keyOf(ids[i]);
    for (let i = start; i < end; i++) starts[keys[i] + 1]++;
  });
  for (let key = 1; key < keyCount; key++) starts[key] += starts[key - 1];
  const sorted = new Uint32Array(ids.length);
  await inSteps(ids.length, pacer, (start, end) => {
    for (let i = start; i < end; i++) sorted[starts[keys[i]]++] = ids[i];
  });
  return sorted;
}

/** A stable merge sort, which compares little where `ids` are in order already. It overwrites `ids`, and the result may be another array. */
export async function sortIds(
  ids: Uint32Array,
  compare: (a: number, b: number) => number,
  pacer: Pacer,
): Promise<Uint32Array> {
  const { length } = ids;
  await inSteps(length, pacer, (start, end) => {
    for (let next = start; next < end; next++) {
      const id = ids[next];
      let at = next;
      for (; at % INSERTION_RUN > 0 && compare(ids[at - 1], id) > 0; at--) ids[at] = ids[at - 1];
      ids[at] = id;
    }
  });
  let from = ids;
  let to: Uint32Array = new Uint32Array(length > INSERTION_RUN ? length : 0);
  for (let width = INSERTION_RUN; width < length; width *= 2) {
    let [left, middle, right, stop] = [0, 0, 0, 0];
    await inSteps(length, pacer, (start, end) => {
      for (let at = start; at < end; at++) {
        if (at === stop) {
          left = at;
          right = middle = Math.min(length, at + width);
          stop = Math.min(length, middle + width);
          if (middle < stop && compare(from[middle - 1], from[middle]) <= 0) right = middle = stop;
        }
        const takesRight = left === middle || (right < stop && compare(from[left], from[right]) > 0);
        to[at] = takesRight ? from[right++] : from[left++];
      }
    });
    [from, to] = [to, from];
    if (pacer.isDue) await pacer.pause();
  }
  return from;
}
