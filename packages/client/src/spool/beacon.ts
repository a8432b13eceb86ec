// A sign of life that needs no addon: a name among Linux's abstract sockets, which the system frees when its process
// or worker thread ends. It is seen only within one network namespace.
import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

/** Versions of Node pad a shorter name differently. */
const NAME_BYTES = 108;

/** Returns the way to put it out. Undefined if the name is taken, or this process cannot have one. */
export function lightBeacon(token: string): (() => void) | undefined {
  // Only Node is known to bind before `listen` returns.
  if (process.platform !== 'linux' || process.versions.bun || process.versions.deno) return undefined;
  const server = createServer((socket) => socket.destroy()).on('error', () => {});
  try {
    // Without `exclusive`, a cluster's primary would bind it.
    server.listen({ path: `\0marquise-${token}`.padEnd(NAME_BYTES, '.'), exclusive: true }).unref();
  } catch {
    return undefined;
  }
  return server.listening ? () => void server.close() : undefined;
}

/** Where a beacon can be seen. */
export interface Place {
  /** The boot and the network namespace. `node --permission` hides them. */
  readonly namespace?: string;
  /** A hash of the host's name and its network interfaces. */
  readonly host?: string;
}

export function thisPlace(): Place {
  const boot = (): string => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim();
  const host = (): string => JSON.stringify([hostname(), networkInterfaces()]);
  return {
    namespace: ifAllowed(() => `${boot()} ${readlinkSync('/proc/self/ns/net')}`),
    host: ifAllowed(() => createHash('sha256').update(host()).digest('hex').slice(0, 32)),
  };
}

export function isHere(place: Place): boolean {
  const { namespace, host } = thisPlace();
  return namespace && place.namespace ? namespace === place.namespace : host !== undefined && host === place.host;
}

function ifAllowed(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
