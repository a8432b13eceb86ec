import {
  type Address,
  type Origin,
  originFor,
  type PayloadColumn,
  type Source,
  type SourceDict,
  type TimeRange,
  TimeStamp,
} from '@marquise/types';
import { changeSources, generateAddress, listSources, readPoints, writeBody } from './exchanges.js';
import { Pool, type ZmqOptions } from './pool.js';

/** Vaultaire's requests, one method each, for one origin. Calls may overlap. Nothing is batched or retried. */
export class VaultaireClient {
  readonly origin: Origin;
  readonly #pool: Pool;

  constructor(url: string, origin: string, options: ZmqOptions = {}) {
    this.origin = originFor(origin);
    this.#pool = new Pool(url, options);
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
    return this.#pool.call('contents', signal, (connection) =>
      changeSources(connection, this.origin, 'UpdateSourceTag', [{ address, dict }], signal),
    );
  }

  /** Takes the keys of `dict` out of the dict of an address, whatever their values. */
  removeSource(address: Address, dict: SourceDict, signal?: AbortSignal): Promise<void> {
    return this.#pool.call('contents', signal, (connection) =>
      changeSources(connection, this.origin, 'RemoveSourceTag', [{ address, dict }], signal),
    );
  }

  /** Calls in progress fail. */
  close(): void {
    this.#pool.close();
  }
}
