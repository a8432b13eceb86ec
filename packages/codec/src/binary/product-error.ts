/** What rounding takes from `a * b`, exactly, by Dekker's method. */
export function productError(a: number, b: number): number {
  const highA = upperBits(a);
  const highB = upperBits(b);
  return highA * highB - a * b + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

/** The value rounded to 26 bits. */
function upperBits(value: number): number {
  const scaled = value * (2 ** 27 + 1);
  return scaled - (scaled - value);
}
