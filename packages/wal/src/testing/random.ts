/** Numbers in [0, 1) that depend on the seed alone. Not for secrets. */
export function seededRandom(seed: number): () => number {
  // A counter that steps by the golden ratio, put through a 32-bit mixing function.
  let counter = mix(mix(Math.floor(seed / 2 ** 32)) ^ seed);
  return () => {
    counter = (counter + 0x9e37_79b9) | 0;
    return mix(counter) / 2 ** 32;
  };
}

/** A whole number from 0 up to, but not including, `bound`. */
export function below(random: () => number, bound: number): number {
  return Math.floor(random() * bound);
}

function mix(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85eb_ca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2_ae35);
  return (second ^ (second >>> 16)) >>> 0;
}
