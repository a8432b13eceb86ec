// What the sections of times and of integers share: a first u64, then deltas that are raw, packed or one run.
import type { ByteReader } from '../binary/byte-reader.js';
import { checkStoredCount } from '../limits.js';
import { PACKED, RAW, RUN, unknownEncoding } from './encoding.js';
import { countSimple8b } from './simple8b.js';

/** How many values the section holds. It does not move the reader. A run of integers does not count its first. */
export function countDeltas(input: ByteReader, section: 'times' | 'integers'): number {
  // InfluxDB writes no values as no bytes.
  if (input.remaining === 0) return 0;
  const start = input.offset;
  const head = input.u8();
  input.need(8);
  input.offset += 8;
  let count: number;
  switch (head & 0xf0) {
    case RAW:
      if (input.remaining % 8 !== 0) throw input.damaged(`its raw ${section} are not whole words`);
      count = 1 + input.remaining / 8;
      break;
    case PACKED:
      count = 1 + countSimple8b(input);
      break;
    case RUN:
      input.uvarint();
      count = input.uvarint() + (section === 'integers' ? 1 : 0);
      if (count === 0) throw input.damaged('it has a run of no times');
      input.expectEnd();
      break;
    default:
      throw unknownEncoding(input, section, head);
  }
  input.offset = start;
  return checkStoredCount(count, input);
}
