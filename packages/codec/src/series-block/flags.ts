// A block of one series in a vault's file. The file holds its first and last time, and its version.
//
//   | flags u8 | count uvarint | summary, if flagged | size of times uvarint, times, unless even | values |

/** The values are strings, and not a section of words. */
export const IS_TEXT = 0x01;
/** The times are evenly spaced, so none are stored. */
export const EVEN_TIMES = 0x02;
/** The times are a uvarint for each step, as some step is too long for a list of steps. */
export const LONG_STEPS = 0x04;
/** Every word is a signed integer of a size below 2^49. */
export const SMALL = 0x08;
export const NOT_NEGATIVE = 0x10;

export const SUMMARY = 0x60;
/** | min svarint | max - min uvarint | last - min uvarint | sum svarint | */
export const OF_INTEGERS = 0x20;
/** | places u8 | the same three, as digits | sum f64 | */
export const OF_DECIMALS = 0x40;
/** | min f64 | max f64 | last f64 | sum f64 | */
export const OF_DOUBLES = 0x60;

export const MAX_BLOCK_POINTS = 4096;
