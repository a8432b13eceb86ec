import {
  type Address,
  ExtendedPoint,
  type Origin,
  originFor,
  type PayloadColumn,
  SimplePoint,
  type Source,
  type SourceDict,
  type TimeRange,
  TimeStamp,
} from '@marquise/types';
import { checkValueLimit, describeValue, typeError } from '@marquise/types/internal';
import { changeSources, generateAddress, listSources, readPoints, writeBody } from './exchanges.js';
import type { ZmqOptions } from './options.js';
import { PointQueue } from './point-queue.js';
import { Pool } from './pool.js';

/** Vaultaire's requests, one method each, for one origin. Calls may overlap. Nothing is retried or spooled. */
export class VaultaireClient {
  readonly origin: Origin;
  readonly #pool: Pool;
  readonly #queue = new PointQueue();

  constructor(url: string, origin: string, options: ZmqOptions = {}) {
    this.origin = originFor(origin);
    this.#pool = new Pool(url, options);
  }

  /** How many points wait for `flush`. */
  get queued(): number {
    return this.#queue.size;
  }

  /** Keeps a point in memory until `flush`. Bit 0 of the address is cleared. */
  queueSimple(address: Address, time: bigint, payload: bigint): void {
    this.#pool.checkOpen();
    this.#queue.add(SimplePoint.toWire({ address, time: TimeStamp.of(time), payload }));
  }

  /** The same for bytes, which are copied. Bit 0 of the address is set. */
  queueExtended(address: Address, time: bigint, payload: Uint8Array): void {
    this.#pool.checkOpen();
    if (!(payload instanceof Uint8Array)) {
      throw typeError('BAD_VALUE', `An extended payload is a Uint8Array, not ${describeValue(payload)}.`);
    }
    checkValueLimit(payload.length);
    this.#queue.add(ExtendedPoint.toWire({ address, time: TimeStamp.of(time), payload }));
  }

  /** Resolves once the server has every queued point on disk. If it throws, those that it has not stay queued. */
  flush(signal?: AbortSignal): Promise<void> {
    return this.#queue.drain((body) => this.write(body, signal));
  }

  /** Resolves once the server has the whole write body on disk. */
  write(body: Uint8Array, signal?: AbortSignal): Promise<void> {
    return this.#pool.call('write', signal, (connection) => writeBody(connection, this.origin, body, signal));
  }

  /** The points of one address in time order. Bit 0 of the address chooses a simple or an extended read. */
  read(address: Address, range: Partial<TimeRange> = {}, signal?: AbortSignal): AsyncIterable<PayloadColumn> {
    const { from = TimeStamp.MIN, to = TimeStamp.MAX } = range;
    return this.#pool.stream('read', signal, (connection) =>
      readPoints(connection, this.origin, address, { from, to }, signal),
    );
  }

  /** Every address that has a dict, in no set order. */
  list(signal?: AbortSignal): AsyncIterable<Source> {
    return this.#pool.stream('contents', signal, (connection) => listSources(connection, this.origin, signal));
  }

  /** Reserves a simple address that nothing uses. */
  generateAddress(signal?: AbortSignal): Promise<Address> {
    return this.#pool.call('contents', signal, (connection) => generateAddress(connection, this.origin, signal));
  }

  /** Merges pairs into the dict of an address. */
  updateSource(address: Address, dict: SourceDict, signal?: AbortSignal): Promise<void> {
    return this.#change('UpdateSourceTag', address, dict, signal);
  }

  /** Takes the keys of `dict` out of the dict of an address, whatever their values. */
  removeSource(address: Address, dict: SourceDict, signal?: AbortSignal): Promise<void> {
    return this.#change('RemoveSourceTag', address, dict, signal);
  }

  /** Calls in progress fail, and queued points are not sent: `flush` first. */
  close(): void {
    this.#pool.close();
  }

  async #change(
    kind: 'UpdateSourceTag' | 'RemoveSourceTag',
    address: Address,
    dict: SourceDict,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    const refusals = await this.#pool.call('contents', signal, (connection) =>
      changeSources(connection, this.origin, kind, [{ address, dict }], signal),
    );
    if (refusals.size > 0) throw refusals.get(address);
  }
}
