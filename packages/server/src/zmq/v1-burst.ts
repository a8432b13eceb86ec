// What libmarquise 1 sends after its two-byte message id. Integers are little-endian.
//
//   | inflated length u32 | block length u32 | one raw LZ4 block ... |
//
// The block inflates to a protobuf DataBurst, whose field 1 repeats the DataFrame below: one point each.
import { isUtf8 } from 'node:buffer';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import {
  type Batch,
  type Kind,
  LimitError,
  type Origin,
  originFor,
  Source,
  TransportError,
  WireError,
} from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import type { Reader, Type } from 'protobufjs';
import { V1BatchBuilder, type Word } from './v1-batch-builder.js';

// Strings are taken as bytes, since the library does not check UTF-8, and the double as its bits, which keeps a NaN.
// Tags stay encoded until their series turns out to be new.
const SCHEMA = `
  syntax = "proto2";
  message Tag { required bytes key = 1; required bytes value = 2; }
  message DataFrame {
    repeated bytes tags = 1;
    required fixed64 time = 2;
    required uint32 kind = 3;
    optional int64 int = 4;
    optional fixed64 float = 5;
    optional bytes text = 6;
    optional bytes binary = 7;
    optional bytes origin = 8;
  }`;

/** A field that is left out reads as zero or empty, as it did for the original server. */
interface DataFrame {
  readonly tags: readonly Buffer[];
  readonly time: Word;
  readonly kind: number;
  readonly int: Word;
  readonly float: Word;
  readonly text: Buffer | [];
  readonly binary: Buffer | [];
  readonly origin: Buffer | [];
}

const HEADER_BYTES = 8;
const MAX_LZ4_RATIO = 255;
/** What a point has beside its tags: a time, a kind, a value and an origin. */
const OTHER_FIELDS = 4;
const FRAME_KEY = 0x0a;
/** In the order of their numbers on the wire. */
const KINDS = ['counter', 'int', 'float', 'text', 'binary'] as const;
/** The wire names no client, so all share one. Their counts then add to those of other writers. */
const WRITER = 'v1';
/** A key of ours gets one more underscore, as in line protocol, and so does one that could be taken for the result. */
const LIKE_OUR_KEY = /^_(kind|float|escaped|writer)_*$/;
const FRAMES_PER_TURN = 8192;
/**
 * A point or a tag takes a few bytes on the wire and hundreds in memory, so they are counted too.
 * The library ends a burst at 128 KiB, which holds a tenth of this.
 */
const MAX_POINTS_AND_TAGS = 250_000;
const CACHE_BYTES = 16 * 2 ** 20;
const CACHE_ENTRY_BYTES = 256;

/** How large a payload says it is once inflated, or undefined if it has no plausible header. */
export function inflatedBytesOf(payload: Buffer): number | undefined {
  const blockBytes = payload.length - HEADER_BYTES;
  if (blockBytes < 1 || payload.readUInt32LE(4) !== blockBytes) return undefined;
  const claimed = payload.readUInt32LE(0);
  return claimed <= blockBytes * MAX_LZ4_RATIO ? claimed : undefined;
}

/** Turns bursts into the batches that our own client would have made of the same calls. */
export class BurstDecoder {
  readonly #series = new Map<string, { origin: Origin; source: Source }>();
  #cachedBytes = 0;

  private constructor(
    private readonly uncompress: (sizedBlock: Buffer) => Buffer,
    private readonly readerOf: (bytes: Buffer) => Reader,
    private readonly types: { frame: Type; tag: Type },
  ) {}

  static async load(): Promise<BurstDecoder> {
    const [{ uncompressSync }, { default: protobuf }] = await Promise.all([import('lz4-napi'), import('protobufjs')]);
    const { root } = protobuf.parse(SCHEMA);
    const types = { frame: root.lookupType('DataFrame'), tag: root.lookupType('Tag') };
    return new BurstDecoder(uncompressSync, protobuf.Reader.create, types);
  }

  /** One batch for each origin. Throws a `WireError`, or a refusal before it allocates past a limit. */
  async decode(payload: Buffer, maxInflatedBytes: number): Promise<Batch[]> {
    const inflatedBytes = inflatedBytesOf(payload);
    if (inflatedBytes === undefined) throw malformed('its lengths do not fit its size');
    if (inflatedBytes > maxInflatedBytes) {
      const problem = `A burst may inflate to ${maxInflatedBytes} bytes, and this takes ${inflatedBytes}.`;
      throw new LimitError('inflatedBytes', problem);
    }
    try {
      // The library wants the inflated length right before the block, and takes it as an upper bound.
      const burst = this.uncompress(Buffer.concat([payload.subarray(0, 4), payload.subarray(HEADER_BYTES)]));
      if (burst.length !== inflatedBytes) throw new Error(`it inflates to ${burst.length} bytes, not ${inflatedBytes}`);
      return await this.#batchesOf(this.readerOf(burst));
    } catch (cause) {
      throw cause instanceof TransportError ? cause : malformed(messageOf(cause), { cause });
    }
  }

  async #batchesOf(reader: Reader): Promise<Batch[]> {
    const builders = new Map<Origin, V1BatchBuilder>();
    let room = MAX_POINTS_AND_TAGS;
    for (let fields = 1; reader.pos < reader.len; fields++) {
      if (--room < 0) throw tooMany();
      if (fields % FRAMES_PER_TURN === 0) await yieldToOthers();
      const key = reader.uint32();
      if (key !== FRAME_KEY) {
        reader.skipType(key & 7);
        continue;
      }
      const bytes = reader.bytes() as Buffer;
      if (bytes.length > 2 * room && hasMoreFields(this.readerOf(bytes), room + OTHER_FIELDS)) throw tooMany();
      const frame = this.types.frame.decode(bytes) as unknown as DataFrame;
      room -= frame.tags.length;
      const [kind, payload] = valueIn(frame);
      const { origin, source } = this.#seriesOf(frame, kind);
      const builder = builders.get(origin) ?? new V1BatchBuilder();
      builders.set(origin, builder);
      if (payload) builder.add(source, frame.time, payload);
      else builder.increment(source, frame.time);
    }
    return Array.from(builders, ([origin, builder]) => builder.finish(origin));
  }

  #seriesOf({ tags, origin: name }: DataFrame, kind: Kind): { origin: Origin; source: Source } {
    let key: string = kind;
    for (const part of [name, ...tags]) key += ` ${part.length} ${part.toString('latin1')}`;
    const known = this.#series.get(key);
    if (known) return known;

    const pairs = tags.map((bytes) => {
      const { key, value } = this.types.tag.decode(bytes) as unknown as { key: Buffer; value: Buffer };
      return [key.toString().replace(LIKE_OUR_KEY, '$&_'), value.toString()];
    });
    const series = {
      origin: originFor(name.toString() || 'DEFAULT'),
      source: Source.of(Object.fromEntries(pairs), kind, kind === 'counter' ? WRITER : undefined),
    };
    if (this.#cachedBytes > CACHE_BYTES) {
      this.#series.clear();
      this.#cachedBytes = 0;
    }
    this.#cachedBytes += 2 * key.length + CACHE_ENTRY_BYTES;
    this.#series.set(key, series);
    return series;
  }
}

/** Text that is not UTF-8 becomes binary, as it did in the Ruby gem, so that its bytes are kept. */
function valueIn(frame: DataFrame): [kind: Kind, payload?: Word | Buffer] {
  const kind = KINDS[frame.kind];
  if (kind === undefined) throw new Error(`no kind has the number ${frame.kind}`);
  if (kind === 'counter') return [kind];
  if (kind === 'int' || kind === 'float') return [kind, frame[kind]];
  const bytes = Buffer.isBuffer(frame[kind]) ? frame[kind] : Buffer.alloc(0);
  return [kind === 'text' && isUtf8(bytes) ? 'text' : 'binary', bytes];
}

/** Counts without keeping anything. */
function hasMoreFields(reader: Reader, most: number): boolean {
  for (let fields = 0; fields < most && reader.pos < reader.len; fields++) reader.skipType(reader.uint32() & 7);
  return reader.pos < reader.len;
}

function tooMany(): TransportError {
  return new TransportError(
    'too-large',
    `A burst may have ${MAX_POINTS_AND_TAGS} points and tags. Send fewer at once.`,
  );
}

function malformed(problem: string, options?: ErrorOptions): WireError {
  return new WireError('a libmarquise 1 burst', problem, options);
}
