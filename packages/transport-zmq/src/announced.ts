import { AddressMap, DEFAULT_DATA_LIMITS, type Origin } from '@marquise/types';
import type { Connection } from './connection.js';

/**
 * Announcing again is harmless, but an old server takes a request for each series, which costs as much as a hundred
 * points. So the memory is dropped only once it holds more series than an origin takes by default.
 */
const MAX_ADDRESSES = DEFAULT_DATA_LIMITS.seriesPerOrigin;

/** The addresses whose tags the server has been sent. */
export class Announced {
  #known: { connection: Connection; origin: Origin; addresses: AddressMap<true> } | undefined;

  /** A new connection may lead to a new server, which has heard of nothing. */
  over(connection: Connection, origin: Origin): AddressMap<true> {
    const known = this.#known;
    if (known?.connection === connection && known.origin === origin && known.addresses.size <= MAX_ADDRESSES)
      return known.addresses;
    this.#known = { connection, origin, addresses: new AddressMap() };
    return this.#known.addresses;
  }
}
