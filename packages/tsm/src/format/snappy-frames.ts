// Snappy's framed stream. Integers are little-endian.
//
//   stream  | ff 06 00 00 "sNaPpY" | frames ... |
//   frame   | kind u8 | length of the rest u24 | masked CRC-32C of the plain bytes u32 | data |
import { snappy } from '@marquise/codec/internal';
import { DamagedFileError } from '../errors.js';
import { ChunkReader } from './streams.js';

const STREAM_START = Buffer.from('\xff\x06\x00\x00sNaPpY', 'latin1');
const MAX_PLAIN_BYTES = 65_536;
const COMPRESSED = 0;
const PLAIN = 1;
const FIRST_SKIPPABLE = 0x80;

const CRC32C_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  return crc;
});

export async function* frame(chunks: AsyncIterator<Uint8Array>): AsyncGenerator<Buffer> {
  const { compressSync } = snappy();
  const input = new ChunkReader(chunks);
  try {
    yield STREAM_START;
    for (let plain = await input.take(MAX_PLAIN_BYTES); plain.length > 0; plain = await input.take(MAX_PLAIN_BYTES)) {
      const compressed = compressSync(plain);
      const isWorthIt = compressed.length < plain.length - (plain.length >> 3);
      const data = isWorthIt ? compressed : plain;
      const head = Buffer.alloc(8, isWorthIt ? COMPRESSED : PLAIN);
      head.writeUIntLE(4 + data.length, 1, 3);
      head.writeUInt32LE(maskedCrc(plain), 4);
      yield Buffer.concat([head, data]);
    }
  } finally {
    await input.close();
  }
}

export async function* unframe(chunks: AsyncIterator<Uint8Array>, path: string): AsyncGenerator<Buffer> {
  const { uncompressSync } = snappy();
  const input = new ChunkReader(chunks);
  let offset = 0;
  const damaged = (problem: string): DamagedFileError => new DamagedFileError(path, offset, problem);
  const uncompress = (data: Buffer): Buffer => {
    // The library would allocate whatever the leading varint asks for. Three bytes are enough for 65536.
    if (data[0] & data[1] & 0x80 && data[2] > 4) throw damaged('a frame is too large');
    try {
      return uncompressSync(data) as Buffer;
    } catch {
      throw damaged('a frame cannot be unpacked');
    }
  };
  try {
    if (!(await input.take(STREAM_START.length)).equals(STREAM_START)) throw damaged('it is not a snappy stream');
    for (;;) {
      offset = input.position;
      const head = await input.take(4);
      if (head.length === 0) return;
      const length = head.length === 4 ? head.readUIntLE(1, 3) : 1;
      const body = await input.take(length);
      if (body.length < length) throw damaged('it ends inside a frame');
      if (head[0] >= FIRST_SKIPPABLE) continue;
      if (head[0] > PLAIN || length < 4) throw damaged('no frame starts here');
      const plain = head[0] === PLAIN ? body.subarray(4) : uncompress(body.subarray(4));
      if (maskedCrc(plain) !== body.readUInt32LE(0)) throw damaged('a frame fails its checksum');
      yield plain;
    }
  } finally {
    await input.close();
  }
}

function maskedCrc(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC32C_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  crc = ~crc;
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0;
}
