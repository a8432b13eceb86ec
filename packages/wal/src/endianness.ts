import { endianness } from 'node:os';

/** Where the two halves of a word lie in `halvesOf`. */
export const [LOW, HIGH] = endianness() === 'LE' ? [0, 1] : [1, 0];
