const BASE64 = /^(?:[\w+/-]{4})*(?:[\w+/-]{2}(?:==)?|[\w+/-]{3}=?)?$/;

/** In either alphabet, padded or not. `Buffer.from` takes any text, and drops what does not fit. */
export function isBase64(text: string): boolean {
  // Only the end can be wrong in length, and a pattern with a group runs out of stack on megabytes.
  const tail = text.slice(Math.max(0, 4 * Math.floor(text.length / 4) - 4));
  return /^[\w+/-]*={0,2}$/.test(text) && BASE64.test(tail);
}
