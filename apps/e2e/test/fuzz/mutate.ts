/** Where lengths and counts go wrong. */
const EDGES = [0, 1, 0x7f, 0x80, 0xff];
const SYNTAX = Buffer.from('\\,= "\n\r#:%&.-+eiu09TZ');

/** A damaged copy of one of the samples. Small changes are the likeliest, since they get furthest into a parser. */
export function mutate(samples, random) {
  const below = (limit) => Math.floor(random() * limit);
  const pick = (list) => list[below(list.length)];
  let bytes = Buffer.from(pick(samples));
  do {
    // Headers and footers decide the most.
    const near = below(Math.min(bytes.length, 24));
    const at = Math.max(0, pick([near, bytes.length - 1 - near, below(bytes.length), below(bytes.length)]));
    const end = Math.min(bytes.length, at + 1 + below(pick([2, 8, 40])));
    const replace = (to, part) => Buffer.concat([bytes.subarray(0, at), part, bytes.subarray(to)]);
    bytes = pick([
      () => replace(at + 1, Buffer.of(bytes[at] ^ (1 << below(8)))),
      () => replace(at + 1, Buffer.of(below(256))),
      () => replace(at + 1, Buffer.of(bytes[at] + pick([-1, 1]))),
      () => replace(at + below(2), Buffer.of(pick(SYNTAX))),
      () => bytes.fill(pick(EDGES), at, end),
      () => bytes.subarray(0, at),
      () => replace(end, Buffer.alloc(0)),
      () => replace(at, bytes.subarray(at, end)),
      () => {
        const other = pick(samples);
        const from = below(other.length);
        return replace(end, other.subarray(from, from + 1 + below(64)));
      },
    ])();
  } while (random() < 0.4);
  return bytes;
}
