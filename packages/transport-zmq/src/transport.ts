import {
  type Address,
  type Batch,
  matchesTags,
  type Origin,
  PointReader,
  type Reader,
  type Transport,
  TransportError,
} from '@marquise/types';
import { OriginNames } from '@marquise/types/internal';
import { announce } from './announce.js';
import { Announced } from './announced.js';
import type { Connection } from './connection.js';
import { writeBody } from './exchanges.js';
import type { ZmqOptions } from './options.js';
import { Pool } from './pool.js';
import { VaultaireClient } from './vaultaire-client.js';

/** The `tcp://` transport: Vaultaire's protocol, to our server or an original one. */
export class ZmqTransport implements Transport {
  readonly destination: string;
  readonly #pool: Pool;
  readonly #announced = new Announced();
  readonly #names = new OriginNames();

  constructor(
    url: string,
    private readonly options: ZmqOptions = {},
  ) {
    this.#pool = new Pool(url, options);
    this.destination = this.#pool.endpoints.write;
  }

  connect(signal?: AbortSignal): Promise<void> {
    return this.#pool.call('write', signal, async () => {});
  }

  async send(batch: Batch, signal?: AbortSignal): Promise<void> {
    const refusals = await this.#pool.call('write', signal, async (connection) => {
      // Tags go first, so that no stored point is ever without them.
      const refusals = await this.#announce(connection, batch, signal);
      if (refusals.size === 0) await writeBody(connection, batch.origin, batch.body, signal);
      return refusals;
    });
    if (refusals.size > 0) throw refusalOfPoints(batch, refusals);
  }

  async openReader(origin: Origin, signal?: AbortSignal): Promise<Reader> {
    const client = new VaultaireClient(this.destination, origin, this.options);
    return {
      // The protocol has no search, so the whole listing comes here.
      async *sources(match) {
        for await (const source of client.list(signal)) if (matchesTags(source.tags, match)) yield source;
      },
      points: (address, range) => client.read(address, range, signal),
      close: () => client.close(),
    };
  }

  nameOrigin(name: string): void {
    this.#names.add(name);
  }

  unref(): void {
    this.#pool.settings.keepAlive = false;
  }

  async close(): Promise<void> {
    this.#pool.close();
  }

  async #announce(connection: Connection, batch: Batch, signal: AbortSignal | undefined): Promise<Map<Address, Error>> {
    const announced = this.#announced.over(connection, batch.origin);
    const fresh = batch.sources.filter((source) => !announced.get(source.addressLow, source.addressHigh));
    if (fresh.length === 0) return new Map();
    // The name goes with the first tags that a server is sent.
    const name = announced.size === 0 ? this.#names.get(batch.origin) : undefined;
    const refusals = await this.#pool.call('contents', signal, (contents) =>
      announce({ connection: contents, origin: batch.origin, signal }, fresh, name),
    );
    for (const source of fresh) {
      if (!refusals.has(source.address)) announced.set(source.addressLow, source.addressHigh, true);
    }
    return refusals;
  }
}

/** Names the points of the refused series, which spares the client a search for them. */
function refusalOfPoints(batch: Batch, refusals: ReadonlyMap<Address, Error>): TransportError {
  const refused: number[] = [];
  for (let index = 0, reader = new PointReader(batch.body); reader.next(); index++) {
    if (refusals.has(reader.address)) refused.push(index);
  }
  const [first] = refusals.values();
  return new TransportError('never-acceptable', first.message, { refused });
}
