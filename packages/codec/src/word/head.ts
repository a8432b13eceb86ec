// The first byte of a section of words: an encoding in its high four bits, and flags in the low four.

export const RAW = 0x00;
export const INTEGER = 0x10;
export const DECIMAL = 0x20;
export const GORILLA = 0x30;

export const HAS_EXCEPTIONS = 0x01;
/** Integers only: the first word is a u64, not an svarint. */
export const WIDE_START = 0x02;
/** Decimals only. */
export const HAS_CORRECTIONS = 0x04;
/** Integers only: every step is the same, and the section has just one. */
export const EVEN = 0x08;
