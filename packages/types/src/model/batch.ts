import { recogniseCopies } from '../copies.js';
import { AddressMap } from '../vaultaire/address-map.js';
import { PointReader } from '../vaultaire/body.js';
import { Origin, originFor } from '../vaultaire/origin.js';
import { ExtendedPoint, SimplePoint } from '../vaultaire/point.js';
import { TimeStamp } from '../vaultaire/timestamp.js';
import { pack, unpack } from '../vaultaire/wire.js';
import { type Point, payloadToValue, valueToPayload } from './point.js';
import { Source } from './source.js';

const NO_TAGS = Object.freeze({});

/** Each once. A list is indexed only if something is looked up in it, which storing a batch never does. */
type Sources = AddressMap<Source> | readonly Source[];

/** How many points a body has, and their sources. */
interface BodySummary {
  readonly size: number;
  readonly sources: Sources;
}

/**
 * Points on their way to one origin, in the order they were told, with all that is needed to store them.
 * A simple transport iterates it. A fast one takes `body` and `sources`.
 */
export class Batch implements Iterable<Point> {
  static {
    recogniseCopies(Batch, 'Batch');
  }

  /** How many points it holds. */
  readonly size: number;
  #sources: Sources;

  /**
   * @param body The points as a Vaultaire write body. It must not change afterwards.
   * @param known Where to find each address's source. Only those that the body uses are kept.
   */
  constructor(origin: Origin, body: Uint8Array, known?: AddressMap<Source> | Iterable<Source>);
  /** @internal */
  constructor(origin: Origin, body: Uint8Array, known: undefined, summary: BodySummary);
  constructor(
    readonly origin: Origin,
    readonly body: Uint8Array,
    known: AddressMap<Source> | Iterable<Source> = [],
    summary: BodySummary = summarize(body, known),
  ) {
    this.size = summary.size;
    this.#sources = summary.sources;
  }

  /** Makes a batch from plain points. */
  static of(origin: string, points: Iterable<Point>): Batch {
    const sources: Source[] = [];
    const records = Array.from(points, (point) => {
      const source = Source.of(point.tags, point.kind);
      sources.push(source);
      const at = { address: source.address, time: TimeStamp.of(point.time) };
      const payload = valueToPayload(point.kind, point.value);
      return typeof payload === 'bigint'
        ? SimplePoint.toWire({ ...at, payload })
        : ExtendedPoint.toWire({ ...at, payload });
    });
    return new Batch(originFor(origin), pack(records), sources);
  }

  /** For a writer that has kept count: `body` has `size` points, and `sources` just theirs. Nothing is checked or copied. */
  static ofParts(
    origin: Origin,
    body: Uint8Array,
    size: number,
    sources: AddressMap<Source> | readonly Source[],
  ): Batch {
    return new Batch(origin, body, undefined, { size, sources });
  }

  /** Makes a batch with no points, which only gives addresses their dicts. */
  static ofSources(origin: Origin, sources: Iterable<Source>): Batch {
    return Batch.ofParts(origin, new Uint8Array(), 0, indexSources(sources));
  }

  /**
   *   | origin length u8 | origin | sources length u64 | sources | body ... |
   */
  static toWire(batch: Batch): Uint8Array {
    const sources = Source.list.toWire(batch.sources);
    return pack([batch.origin.length, Origin.toWire(batch.origin), BigInt(sources.length), sources, batch.body]);
  }

  static fromWire(bytes: Uint8Array): Batch {
    return unpack(bytes, 'a batch', (fields) => {
      const origin = Origin.fromWire(fields.bytes(fields.byte()));
      const sources = Source.list.fromWire(fields.bytes(fields.word()));
      const body = fields.rest();
      return body.length > 0 ? new Batch(origin, body, sources) : Batch.ofSources(origin, sources);
    });
  }

  /** The source of each address in the body, once. Points queued by bare address have none. */
  get sources(): readonly Source[] {
    return this.#sources instanceof AddressMap ? this.#sources.values() : this.#sources;
  }

  /** The source of the record that a reader of `body` is on. */
  sourceAt(reader: PointReader): Source | undefined {
    return this.#index.get(reader.addressLow, reader.addressHigh);
  }

  /** The earlier and the later half. */
  split(): [Batch, Batch] {
    const reader = new PointReader(this.body);
    for (let taken = 0; 2 * taken < this.size; taken++) reader.next();
    return [
      new Batch(this.origin, this.body.subarray(0, reader.end), this.#index),
      new Batch(this.origin, this.body.subarray(reader.end), this.#index),
    ];
  }

  *[Symbol.iterator](): Iterator<Point> {
    for (const reader = new PointReader(this.body); reader.next(); ) {
      const { tags, kind } = this.sourceAt(reader) ?? { tags: NO_TAGS, kind: reader.isExtended ? 'binary' : 'uint' };
      yield { tags, time: reader.time, kind, value: payloadToValue(kind, reader.payload) } as Point;
    }
  }

  get #index(): AddressMap<Source> {
    if (!(this.#sources instanceof AddressMap)) this.#sources = indexSources(this.#sources);
    return this.#sources;
  }
}

function summarize(body: Uint8Array, known: AddressMap<Source> | Iterable<Source>): BodySummary {
  const candidates = known instanceof AddressMap ? known : indexSources(known);
  const sources = new AddressMap<Source>();
  let size = 0;
  for (const reader = new PointReader(body); reader.next(); size++) {
    const { addressLow: low, addressHigh: high } = reader;
    const source = sources.get(low, high) ? undefined : candidates.get(low, high);
    if (source) sources.set(low, high, source);
  }
  return { size, sources };
}

function indexSources(sources: Iterable<Source>): AddressMap<Source> {
  const index = new AddressMap<Source>();
  for (const source of sources) index.set(source.addressLow, source.addressHigh, source);
  return index;
}
