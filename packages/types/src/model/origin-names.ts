// The names that origins were derived from. A name hashes to its origin, so it needs no other proof of where it belongs.
import { isOrigin, type Origin, originFor } from '../vaultaire/origin.js';

/** InfluxDB's own limit on the name of a database. */
const MAX_NAME_BYTES = 255;

/**
 * Whether a name is recorded, to be shown in place of the origin that is derived from it. One that is long, or that
 * could steer a terminal, is not, and still stands for its origin.
 */
export function isOriginName(name: unknown): name is string {
  return (
    typeof name === 'string' &&
    name !== '' &&
    !isOrigin(name) &&
    Buffer.byteLength(name) <= MAX_NAME_BYTES &&
    !/[\p{Cc}\p{Cs}]/u.test(name)
  );
}

/** The name in UTF-8 bytes, if it is one of this origin. */
export function originNameFrom(bytes: Uint8Array | undefined, origin: Origin): string | undefined {
  const name = bytes && Buffer.from(bytes).toString();
  return isOriginName(name) && originFor(name) === origin ? name : undefined;
}

/** Names by their origins. Of two names with one origin, the first stays. */
export class OriginNames extends Map<Origin, string> {
  static of(names: Iterable<unknown>): OriginNames {
    const all = new OriginNames();
    for (const name of names) all.add(name);
    return all;
  }

  /** Says whether it was taken. */
  add(name: unknown): boolean {
    if (!isOriginName(name) || this.has(originFor(name))) return false;
    this.set(originFor(name), name);
    return true;
  }
}
