import { lookup } from 'node:dns/promises';
import {
  type CurveKeyPair,
  DEFAULT_PORT,
  type Logger,
  MarquiseError,
  servicePorts,
  silentLogger,
} from '@marquise/types';
import {
  checkCurveKeys,
  loadZeromq,
  MAX_PORT,
  messageOf,
  optionCheck,
  rangeError,
  withLimits,
} from '@marquise/types/internal';
import type { Vault } from '@marquise/vault';
import type { Access } from './access/access.js';
import { newKeyPair } from './access/keys.js';
import type { Backend } from './backend.js';
import { HttpService, type Tls } from './http/service.js';
import { DEFAULT_SERVER_LIMITS, type ServerLimits } from './limits.js';
import { Monitor, type ServerStats } from './monitor.js';
import { ZmqService } from './zmq/service.js';
import { Telemetry, type TelemetryOptions } from './zmq/telemetry.js';

export interface ServerOptions {
  /** Default 127.0.0.1. Any address beyond loopback needs `access` or `insecure`. */
  readonly host?: string;
  /** The write port, default 5560. Reads are on +10, contents on +20, HTTP on +30 and telemetry on +1100. */
  readonly port?: number;
  /** Names by which a server with no access list may be called over HTTP, beside its address and `localhost`. */
  readonly hostNames?: readonly string[];
  /** Who may read and write. Without it, anyone may. */
  readonly access?: Access;
  /** The server's own CURVE keys. With `access` and without these, no ZeroMQ client gets in. */
  readonly keys?: CurveKeyPair;
  /** Allows a host beyond loopback with no `access`. */
  readonly insecure?: boolean;
  /** Makes the HTTP port HTTPS. */
  readonly tls?: Tls;
  readonly limits?: Partial<ServerLimits>;
  readonly telemetry?: TelemetryOptions;
  readonly logger?: Logger;
}

const checkOptionNames = optionCheck<ServerOptions>()('Server', [
  'host',
  'port',
  'hostNames',
  'access',
  'keys',
  'insecure',
  'tls',
  'limits',
  'telemetry',
  'logger',
]);

/** A vault on the network. The vault stays the caller's, to close after the server. */
export class Server implements AsyncDisposable {
  private constructor(
    /** What clients connect to. Where zeromq is missing or cannot run, it is the same as `httpUrl`. */
    readonly url: string,
    /** The web page, the JSON API and InfluxDB's write routes. */
    readonly httpUrl: string,
    private readonly parts: { zmq?: ZmqService; http: HttpService; monitor: Monitor; inForce: { access?: Access } },
  ) {}

  /** Resolves once every port is bound. If one is busy it throws PORT_IN_USE, and holds none. */
  static async start(vault: Vault, options: ServerOptions = {}): Promise<Server> {
    checkOptionNames(options);
    const { port = DEFAULT_PORT, logger = silentLogger, tls } = options;
    if (!Number.isInteger(port) || port < 1 || port > MAX_PORT) {
      throw rangeError('BAD_PORT', `The port must be a whole number from 1 to ${MAX_PORT}, not ${port}.`);
    }
    const host = await resolveHost(options.host ?? '127.0.0.1');
    if (!isLoopback(host) && !options.access && options.insecure !== true) {
      throw new MarquiseError(
        'INSECURE',
        `On ${host}, anyone who can reach this server could read and write. Give an access list, or set insecure.`,
      );
    }
    const inForce = { access: options.access };
    const monitor = new Monitor(logger);
    const limits = withLimits(DEFAULT_SERVER_LIMITS, options.limits);
    const backend: Backend = { vault, monitor, limits, access: () => inForce.access };
    const telemetry = new Telemetry(options.telemetry);
    const hostNames = [options.host ?? '', ...(options.hostNames ?? [])].map((name) => name.toLowerCase());
    const httpPort = servicePorts(port).http;

    const zmqSettings = { ...backend, telemetry, keys: keysOf(options) };
    const zmq = (await hasZeromq(logger)) ? await ZmqService.bind(host, port, zmqSettings) : undefined;
    const http = await HttpService.bind(host, httpPort, { ...backend, hostNames, tls }).catch(async (error) => {
      await zmq?.close();
      throw error;
    });
    const urlHost = host.includes(':') ? `[${host}]` : host;
    const httpUrl = `${tls ? 'https' : 'http'}://${urlHost}:${httpPort}`;
    return new Server(zmq ? `tcp://${urlHost}:${port}` : httpUrl, httpUrl, { zmq, http, monitor, inForce });
  }

  /**
   * Replaces the access list, the certificate or both. What is left out stays, and if this throws, all does.
   * The new list holds for open connections too.
   */
  reload({ access, tls }: Pick<ServerOptions, 'access' | 'tls'>): void {
    const { zmq, http, inForce } = this.parts;
    if (tls) http.setTls(tls);
    if (!access) return;
    inForce.access = access;
    zmq?.accessChanged();
  }

  stats(): ServerStats {
    return this.parts.monitor.stats();
  }

  /** Writes in progress are acknowledged first. Reads in progress get an error reply. */
  async close(): Promise<void> {
    await Promise.all([this.parts.zmq?.close(), this.parts.http.close()]);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

async function hasZeromq(logger: Logger): Promise<boolean> {
  try {
    await loadZeromq(() => import('zeromq'));
    return true;
  } catch (error) {
    logger.warn(`Serving HTTP alone. ${messageOf(error)}`);
    return false;
  }
}

/** No client knows a pair that was made up here, so with an access list and no keys the ZeroMQ ports are shut. */
function keysOf({ keys, access }: ServerOptions): CurveKeyPair | undefined {
  return keys ? checkCurveKeys(keys, ['publicKey', 'secretKey'], 'The option "keys"') : access && newKeyPair();
}

function isLoopback(address: string): boolean {
  return address === '::1' || /^(::ffff:)?127\./i.test(address);
}

/** ZeroMQ binds addresses, not names. */
async function resolveHost(host: string): Promise<string> {
  try {
    const addresses = await lookup(host.replace(/^\[(.*)\]$/, '$1'), { all: true });
    // Clients try a name over IPv4 only.
    return (addresses.find(({ family }) => family === 4) ?? addresses[0]).address;
  } catch (cause) {
    throw new MarquiseError(
      'CANNOT_BIND',
      `Cannot listen on "${host}": ${messageOf(cause)}. Give an address of this machine.`,
      { cause },
    );
  }
}
