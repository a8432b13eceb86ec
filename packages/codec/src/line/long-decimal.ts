// Doubles printed in full have 16 or 17 digits, which is more than one holds. `Number` would need a string for each.

import { POWERS_OF_TEN } from '../binary/powers.js';
import { productError } from '../binary/product-error.js';

const ZERO = 0x30;
/** The quotient is known far more closely than this share of its last correction. */
const DOUBT = 1e-9;

/**
 * The double nearest to the digits from `start` to `end`, of which `places` follow a point. It works in pairs of doubles.
 * It is NaN for over 30 digits or 22 places, and for a number all but halfway between two doubles.
 */
export function readLongDecimal(bytes: Uint8Array, start: number, end: number, places: number): number {
  let head = 0;
  let tail = 0;
  let scale = 1;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0) continue;
    if (head < 1e14) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      scale *= 10;
    }
  }
  if (scale > 1e15 || places >= POWERS_OF_TEN.length) return Number.NaN;
  // The digits are exactly `most + rest`.
  const most = head * scale;
  const rest = productError(head, scale) + tail;
  const divisor = POWERS_OF_TEN[places];
  const quotient = (most + rest) / divisor;
  const correction = (most - quotient * divisor - productError(quotient, divisor) + rest) / divisor;
  const nearest = quotient + correction * (1 - DOUBT);
  return nearest === quotient + correction * (1 + DOUBT) ? nearest : Number.NaN;
}
