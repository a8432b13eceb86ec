// `memory:`, for users' own tests. It keeps every point as a map entry, and is not meant for many.
import {
  type Address,
  type Batch,
  isAddressExtended,
  matchesTags,
  type Origin,
  type PayloadColumn,
  PointReader,
  type Reader,
  type Source,
  type Transport,
} from '@marquise/types';
import { sharedByCopies } from '@marquise/types/internal';

interface Stored {
  readonly sources: Map<Address, Source>;
  readonly points: Map<Address, Map<bigint, bigint | Uint8Array>>;
}

/** The origins behind each URL that has a name, which all clients of the process share. */
const named = sharedByCopies('memory', () => new Map<string, Map<Origin, Stored>>());

export class MemoryTransport implements Transport {
  readonly #origins: Map<Origin, Stored>;

  constructor(readonly destination: string) {
    this.#origins = named.get(destination) ?? new Map();
    if (destination !== 'memory:') named.set(destination, this.#origins);
  }

  async send({ origin, sources, body }: Batch): Promise<void> {
    const stored = this.#storedFor(origin);
    for (const source of sources) stored.sources.set(source.address, source);
    for (const reader = new PointReader(body); reader.next(); ) {
      const { address, time, payload } = reader;
      const points = stored.points.get(address) ?? new Map();
      stored.points.set(address, points.set(time, typeof payload === 'bigint' ? payload : new Uint8Array(payload)));
    }
  }

  async openReader(origin: Origin): Promise<Reader> {
    const stored = this.#storedFor(origin);
    return {
      async *sources(match) {
        yield* [...stored.sources.values()].filter(({ tags }) => matchesTags(tags, match));
      },
      async *points(address, { from, to }) {
        const points = stored.points.get(address) ?? new Map();
        const times = BigUint64Array.from([...points.keys()].filter((time) => time >= from && time <= to)).sort();
        const payloads = Array.from(times, (time) => points.get(time));
        if (times.length > 0)
          yield {
            times,
            payloads: isAddressExtended(address) ? payloads : BigUint64Array.from(payloads),
          } as PayloadColumn;
      },
      close() {},
    };
  }

  close(): void {}

  #storedFor(origin: Origin): Stored {
    const stored = this.#origins.get(origin) ?? { sources: new Map(), points: new Map() };
    this.#origins.set(origin, stored);
    return stored;
  }
}
