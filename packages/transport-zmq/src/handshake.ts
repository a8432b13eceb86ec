// Why a handshake failed. ZeroMQ tells a client little of that, and nothing that it can rely on when only one side
// has keys. But a server names its mechanism in its greeting, once it has the first 11 bytes of ours:
//
//   | ff | 8 B of padding | 7f | major version | minor version | mechanism, NUL-padded to 20 B | ...
import { connect } from 'node:net';
import { type Service, serviceEndpoints, systemClock, TransportError } from '@marquise/types';
import type { EventType, Socket } from 'zeromq';
import type { Settings } from './options.js';

const GREETING_START = Uint8Array.of(0xff, 0, 0, 0, 0, 0, 0, 0, 1, 0x7f, 3);
const MECHANISM_START = 12;
const MECHANISM_END = 32;

/** The name of the server's security mechanism, or undefined if no ZeroMQ socket greets in time. */
export function mechanismAt(endpoint: string, timeoutMs: number, { keepAlive }: Settings): Promise<string | undefined> {
  const { hostname, port } = new URL(endpoint);
  const host = hostname.replace(/^\[(.*)\]$/, '$1');
  return new Promise((resolve) => {
    let greeting = Buffer.alloc(0);
    const socket = connect({ host, port: Number(port), family: host === hostname ? 4 : 6 }).unref();
    const cancel = systemClock.after(timeoutMs, () => socket.destroy(), { keepAlive });
    socket.on('data', (chunk) => {
      greeting = Buffer.concat([greeting, chunk]);
      if (greeting.length >= MECHANISM_END) socket.destroy();
    });
    socket.on('error', () => {});
    socket.on('close', () => {
      cancel();
      const isZmq = greeting.length >= MECHANISM_END && greeting[0] === 0xff && greeting[9] === 0x7f;
      resolve(isZmq ? greeting.toString('latin1', MECHANISM_START, MECHANISM_END).replaceAll('\0', '') : undefined);
    });
    socket.write(GREETING_START);
  });
}

/** Connects a new socket, and gives the event that ends its handshake. If there is none in time, it closes it. */
export async function handshakeOf(socket: Socket, endpoint: string, timeoutMs: number): Promise<EventType | undefined> {
  const { events } = socket;
  const cancel = systemClock.after(timeoutMs, () => socket.closed || socket.close(), { keepAlive: true });
  try {
    socket.connect(endpoint);
    for (;;) {
      const { type } = await events.receive();
      if (type === 'end') return undefined;
      if (type.startsWith('handshake') && !socket.closed) return type;
    }
  } finally {
    cancel();
  }
}

/** Closes a socket whose events were asked for. Events that nobody takes would block libzmq. */
export async function closeWatched(socket: Socket, events: Socket['events']): Promise<void> {
  if (!socket.closed) socket.close();
  for await (const _ of events);
}

/** Throws `forbidden` if the server's mechanism, or how a handshake with it ended, shows that the keys are at fault. */
export function checkKeys(endpoint: string, { curve }: Settings, mechanism?: string, outcome?: EventType): void {
  const forbidden = (problem: string): TransportError => new TransportError('forbidden', `${endpoint} ${problem}`);
  if (mechanism === 'CURVE' && !curve) {
    throw forbidden(
      'takes only clients with a key. Make one with "marquise keygen", and give it as the option "curve", ' +
        'or to the command line in MARQUISE_KEY_FILE.',
    );
  }
  if (mechanism === 'NULL' && curve) {
    throw forbidden('has no keys, and this client has one. Start the server with --access, or leave the key out.');
  }
  if (outcome === 'handshake:error:auth') {
    throw forbidden(
      "refused this client's key. Check that the server's access file lists it; for telemetry it must read every origin.",
    );
  }
  if (mechanism === 'CURVE' && outcome?.startsWith('handshake:error')) {
    throw forbidden("broke off the handshake. Check that the client's serverKey is the public key of this server.");
  }
}

/** It names the server as the user did, by its write port. Another port in its place would look like the one to give. */
export function unreachable(
  url: string,
  service: Service | 'telemetry',
  mechanism: string | undefined,
): TransportError {
  const { write, [service]: own } = serviceEndpoints(url);
  const endpoint = own === write ? write : `${write} (${service} port ${new URL(own).port})`;
  return new TransportError(
    'try-again',
    mechanism
      ? `${endpoint} takes connections, but completed no handshake in time. It may be at its limit of connections.`
      : `No server answers at ${endpoint}. Start one with "marquise serve", or check that the URL has its host and write port.`,
  );
}
