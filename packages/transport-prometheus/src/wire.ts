// Remote write 1.0: protobuf in block snappy.
//
//   request  1 series ...
//   series   1 label ... | 2 sample ...
//   label    1 name | 2 value
//   sample   1 value f64 | 2 milliseconds varint
import snappy from 'snappyjs';

export const HEADERS = {
  'content-type': 'application/x-protobuf',
  'content-encoding': 'snappy',
  // The specification asks for the sender's name and version. A bundle has no package.json to read that from.
  'user-agent': 'marquise/0.2',
  'x-prometheus-remote-write-version': '0.1.0',
};

/** Stands for the NaN that says a series has ended, whose bits a number cannot be trusted to keep. */
export const STALE = 'stale';
export const STALE_BITS = 0x7ff0000000000002n;

export interface Sample {
  readonly ms: number;
  readonly value: number | typeof STALE;
}

export interface WireSeries {
  /** From `encodeLabels`. */
  readonly labels: Uint8Array;
  /** In time order. */
  readonly samples: readonly Sample[];
}

/** They must be sorted by name. */
export function encodeLabels(labels: readonly (readonly [string, string])[]): Buffer {
  const field = (number: number, bytes: Buffer): Buffer => {
    const head = Buffer.alloc(1 + varintBytes(bytes.length), (number << 3) | 2);
    writeVarint(head, 1, bytes.length);
    return Buffer.concat([head, bytes]);
  };
  const pair = ([name, value]: readonly [string, string]): Buffer =>
    field(1, Buffer.concat([field(1, Buffer.from(name)), field(2, Buffer.from(value))]));
  return Buffer.concat(labels.map(pair));
}

export function encodeRequest(all: readonly WireSeries[]): Uint8Array {
  const sizes = all.map(({ labels, samples }) =>
    samples.reduce((sum, { ms }) => sum + 12 + varintBytes(ms), labels.length),
  );
  const bytes = Buffer.allocUnsafe(sizes.reduce((sum, size) => sum + 1 + varintBytes(size) + size, 0));
  let at = 0;
  for (const [i, { labels, samples }] of all.entries()) {
    bytes[at] = 0x0a;
    at = writeVarint(bytes, at + 1, sizes[i]);
    bytes.set(labels, at);
    at += labels.length;
    for (const { ms, value } of samples) {
      bytes[at] = 0x12;
      bytes[at + 1] = 10 + varintBytes(ms);
      bytes[at + 2] = 0x09;
      at = value === STALE ? bytes.writeBigUInt64LE(STALE_BITS, at + 3) : bytes.writeDoubleLE(value, at + 3);
      bytes[at] = 0x10;
      at = writeVarint(bytes, at + 1, ms);
    }
  }
  return snappy.compress(bytes);
}

function varintBytes(value: number): number {
  let count = 1;
  for (let limit = 128; value >= limit; limit *= 128) count++;
  return count;
}

function writeVarint(bytes: Uint8Array, start: number, value: number): number {
  let [at, rest] = [start, value];
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[at++] = (rest % 128) | 0x80;
  bytes[at] = rest;
  return at + 1;
}
