// Who gets in at the four ZeroMQ ports, and who each peer is.
//
// The binding does not say which key a message came with. It does give the routing id of the connection, and the
// handshake can set that. So a CURVE peer gets this id, which never leaves the process:
//
//   | 0 | this server's random seal, 16 B | the client's public key in Z85, 40 B | serial number u48 |
//
// A client may propose an id of its own, but cannot know the seal.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { CurveKeyPair, Service } from '@marquise/types';
import type { Context, Socket } from 'zeromq';
import { type Access, ANYONE, EVERY_ORIGIN, notGranted, type Rights } from '../access/access.js';
import { bindError } from '../bind-error.js';
import type { Monitor } from '../monitor.js';
import { followEvents, type Handshake, type Verdict, ZapHandler } from './zap.js';

type PortName = Service | 'telemetry';

export interface GateSettings {
  readonly host: string;
  /** Without them nothing is encrypted, and no peer has a key. */
  readonly keys: CurveKeyPair | undefined;
  readonly access: () => Access | undefined;
  readonly maxConnections: number;
  readonly monitor: Monitor;
}

export interface Listener<S extends Socket> {
  readonly socket: S;
  /** For the telemetry port: whether a peer was let in that would not be now. */
  hasRevokedPeers(): boolean;
  /** Resolves once the port is free. */
  close(): Promise<void>;
}

const KEY_BYTES = 40;
const SERIAL_BYTES = 6;
const HANDSHAKE_MS = 10_000;
/** For the last replies of a server that stops. */
const LINGER_MS = 200;

export class Gate {
  readonly #seal = Buffer.concat([Buffer.of(0), randomBytes(16)]);
  readonly #connections = new Map<PortName, number>();
  readonly #subscriberKeys = new Set<string | undefined>();
  #serial = 0;
  #zap!: ZapHandler;

  private constructor(private readonly settings: GateSettings) {}

  static async open(settings: GateSettings): Promise<Gate> {
    const gate = new Gate(settings);
    gate.#zap = await ZapHandler.start(
      (handshake) => gate.#judge(handshake),
      (error) => settings.monitor.failed('write', error),
    );
    return gate;
  }

  /** What a socket must be made with. */
  get options(): { context: Context } {
    return { context: this.#zap.context };
  }

  /** Guards a socket and binds it. It is closed if that fails. */
  async listen<S extends Socket>(name: PortName, port: number, socket: S): Promise<Listener<S>> {
    const { host, keys, monitor } = this.settings;
    const ipv6 = host.includes(':');
    // With the domain enforced, nobody gets in while there is no handler. Any domain shuts out ZeroMQ 3 and older.
    Object.assign(socket, { zapDomain: name, zapEnforceDomain: true, handshakeInterval: HANDSHAKE_MS });
    // Without TCP's keep-alive, a peer that loses power would count as a connection for ever.
    Object.assign(socket, { ipv6, linger: LINGER_MS, tcpKeepalive: 1, backlog: 1024 });
    if (keys) Object.assign(socket, { curveServer: true, curveSecretKey: keys.secretKey });

    let connections = 0;
    this.#connections.set(name, 0);
    if (name === 'telemetry') this.#subscriberKeys.clear();
    const ended = followEvents(socket, (event) => {
      if (event === 'accept') this.#connections.set(name, ++connections);
      if (event === 'disconnect') this.#connections.set(name, --connections);
      if (event !== 'handshake:error:protocol') return;
      const cause = keys
        ? 'no CURVE key, or not the public key of this server'
        : 'a CURVE key, and this server has none';
      monitor.refused(name, `Its handshake failed. The usual cause is that it has ${cause}.`);
    });
    const close = async (): Promise<void> => {
      if (!socket.closed) socket.close();
      await ended;
    };
    try {
      await socket.bind(`tcp://${ipv6 ? `[${host}]` : host}:${port}`);
    } catch (cause) {
      await close();
      throw bindError(host, port, cause);
    }
    const hasRevokedPeers = (): boolean => [...this.#subscriberKeys].some((key) => this.#objection(name, key));
    return { socket, hasRevokedPeers, close };
  }

  /** What the peer with this routing id may do, by the access list of this moment. */
  rightsOf(peer: Buffer): Rights | undefined {
    const seal = this.#seal;
    const isSealed =
      peer.length === seal.length + KEY_BYTES + SERIAL_BYTES && timingSafeEqual(peer.subarray(0, seal.length), seal);
    return this.#rightsOfKey(isSealed ? peer.toString('latin1', seal.length, seal.length + KEY_BYTES) : undefined);
  }

  /** Close the listeners first. */
  close(): Promise<void> {
    return this.#zap.close();
  }

  #rightsOfKey(key: string | undefined): Rights | undefined {
    const access = this.settings.access();
    if (!access) return ANYONE;
    return key === undefined ? undefined : access.forKey(key);
  }

  #objection(name: PortName, key: string | undefined): string | undefined {
    const rights = this.#rightsOfKey(key);
    if (!rights) return key ? `The public key ${key} is not in the access file.` : 'It has no key.';
    // Every subscriber gets every message, whatever its origin.
    if (name === 'telemetry' && !rights.may('read', EVERY_ORIGIN)) return notGranted(rights, 'read', EVERY_ORIGIN);
    return undefined;
  }

  #judge({ domain, address, key }: Handshake): Verdict {
    const { monitor, maxConnections, access } = this.settings;
    const name = domain as PortName;
    const objection = this.#objection(name, key);
    if (objection) {
      monitor.refused(name, `It came from ${address}. ${objection}`);
      return { status: 'refused' };
    }
    // The count includes this one.
    if ((this.#connections.get(name) ?? 0) > maxConnections) {
      monitor.tooManyConnections(name, maxConnections);
      return { status: 'busy' };
    }
    if (name === 'telemetry') this.#subscriberKeys.add(access() && key);
    if (key === undefined) return { status: 'admitted' };
    const serial = Buffer.alloc(SERIAL_BYTES);
    serial.writeUIntLE(this.#serial++, 0, SERIAL_BYTES);
    return { status: 'admitted', routingId: Buffer.concat([this.#seal, Buffer.from(key, 'latin1'), serial]) };
  }
}
