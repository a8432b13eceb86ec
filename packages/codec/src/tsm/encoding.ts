// Each section starts with a byte whose high four bits name its encoding.
import type { ByteReader } from '../binary/byte-reader.js';

export const RAW = 0x00;
/** Also the only encoding of floats, booleans and strings. */
export const PACKED = 0x10;
export const RUN = 0x20;

export function unknownEncoding(input: ByteReader, section: string, head: number): Error {
  return input.damaged(`its ${section} have the unknown encoding ${head >>> 4}`);
}

/** Reads the first byte of a section that has only one encoding. */
export function expectPacked(input: ByteReader, section: string): void {
  const head = input.u8();
  if ((head & 0xf0) !== PACKED) throw unknownEncoding(input, section, head);
}
