import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

const givenOut = new Set<number>();
const REMEMBERED_PORTS = 1000;

/** A TCP port that was free on loopback a moment ago. Successive calls give different ports. */
export async function freePort(): Promise<number> {
  if (givenOut.size >= REMEMBERED_PORTS) givenOut.clear();
  for (;;) {
    const server = createServer().listen(0, LOOPBACK);
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    await once(server.close(), 'close');
    if (givenOut.has(port)) continue;
    givenOut.add(port);
    return port;
  }
}
