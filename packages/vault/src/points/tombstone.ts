// A delete, which hides points in the files of earlier generations. It is a twin file with this content:
//
//   | origin, 8 bytes | first time f64 | last time f64 | address u64 ... |
import { AddressTable } from '@marquise/columns/internal';
import type { Address, Origin } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import { readOrigin, writeOrigin } from './page.js';

const HEAD_BYTES = 24;

export class Tombstone {
  readonly origin: Origin;
  readonly low: number;
  readonly high: number;
  readonly #addresses: AddressTable;

  static encode(origin: Origin, addresses: readonly Address[], low: number, high: number): Uint8Array {
    const bytes = new Uint8Array(HEAD_BYTES + 8 * addresses.length);
    writeOrigin(bytes, 0, origin);
    new Float64Array(bytes.buffer, 8, 2).set([low, high]);
    new BigUint64Array(bytes.buffer, HEAD_BYTES).set(addresses);
    return bytes;
  }

  constructor(
    readonly generation: number,
    content: Uint8Array,
  ) {
    const view = viewOf(content);
    this.origin = readOrigin(content, 0);
    this.low = view.getFloat64(8, true);
    this.high = view.getFloat64(16, true);
    this.#addresses = new AddressTable((content.length - HEAD_BYTES) / 8);
    for (let at = HEAD_BYTES; at < content.length; at += 8) {
      this.#addresses.add(view.getInt32(at, true), view.getInt32(at + 4, true));
    }
  }

  has(low: number, high: number): boolean {
    return this.#addresses.find(low, high) >= 0;
  }
}

/** What is left of the times from `from` to `to` of an address: a first, a last, another first, and so on. */
export function undeleted(
  tombstones: readonly Tombstone[],
  low: number,
  high: number,
  from: number,
  to: number,
): number[] {
  const left: number[] = [];
  let next = from;
  for (const deleted of tombstones.filter((tombstone) => tombstone.has(low, high)).sort((a, b) => a.low - b.low)) {
    if (next < deleted.low && next <= to) left.push(next, Math.min(to, deleted.low - 1));
    next = Math.max(next, deleted.high + 1);
  }
  if (next <= to) left.push(next, to);
  return left;
}
