import { lookup } from 'node:dns/promises';
import {
  type CurveKeyPair,
  DEFAULT_PORT,
  type Logger,
  MAX_PORT,
  MarquiseError,
  messageOf,
  rangeError,
  servicePorts,
  silentLogger,
  withLimits,
} from '@marquise/types';
import type { Vault } from '@marquise/vault';
import type { Access } from './access/access.js';
import { HttpService, type Tls } from './http/service.js';
import { DEFAULT_SERVER_LIMITS, type ServerLimits } from './limits.js';
import { Monitor, type ServerStats } from './monitor.js';
import { RouterService } from './router.js';
import { vaultaireHandlers } from './vaultaire-services.js';

export interface ServerOptions {
  /** Default 127.0.0.1. Whoever can reach the address can read and write. */
  readonly host?: string;
  /** The write port, default 5560. Reads are on `port + 10`, contents on `port + 20` and HTTP on `port + 30`. */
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
  readonly logger?: Logger;
}

/** A vault on the network. The vault stays the caller's, to close after the server. */
export class Server implements AsyncDisposable {
  readonly #services: { close(): Promise<void> }[] = [];
  readonly #stopping = new AbortController();
  readonly #monitor: Monitor;

  private constructor(
    /** What clients connect to. */
    readonly url: string,
    /** The web page, the JSON API and InfluxDB's write routes. */
    readonly httpUrl: string,
    logger: Logger,
  ) {
    this.#monitor = new Monitor(logger);
  }

  /** Resolves once every port is bound. If one is busy it throws PORT_IN_USE, and holds none. */
  static async start(vault: Vault, options: ServerOptions = {}): Promise<Server> {
    const { port = DEFAULT_PORT, logger = silentLogger, access, tls } = options;
    if (!Number.isInteger(port) || port < 1 || port > MAX_PORT) {
      throw rangeError('BAD_PORT', `The port must be a whole number from 1 to ${MAX_PORT}, not ${port}.`);
    }
    const host = await resolveHost(options.host ?? '127.0.0.1');
    const limits = withLimits(DEFAULT_SERVER_LIMITS, options.limits);
    const urlHost = host.includes(':') ? `[${host}]` : host;
    const httpPort = servicePorts(port).http;
    const server = new Server(`tcp://${urlHost}:${port}`, `${tls ? 'https' : 'http'}://${urlHost}:${httpPort}`, logger);
    const handlers = vaultaireHandlers({ vault, monitor: server.#monitor, stopping: server.#stopping.signal });
    try {
      for (const name of ['write', 'read', 'contents'] as const) {
        const service = await RouterService.bind(host, servicePorts(port)[name]);
        server.#services.push(service);
        const onError = (error: unknown): void => server.#monitor.failed(name, error);
        service.serve(handlers[name], onError).catch(onError);
      }
      const hostNames = [options.host ?? '', ...(options.hostNames ?? [])].map((name) => name.toLowerCase());
      const monitor = server.#monitor;
      server.#services.push(
        await HttpService.bind(host, httpPort, { vault, monitor, limits, access: () => access, hostNames, tls }),
      );
    } catch (error) {
      await server.close();
      throw error;
    }
    return server;
  }

  reload(_: Pick<ServerOptions, 'access' | 'tls'>): void {}

  stats(): ServerStats {
    return this.#monitor.stats();
  }

  /** Writes in progress are acknowledged first. Reads in progress get an error reply. */
  async close(): Promise<void> {
    this.#stopping.abort(new MarquiseError('CLOSED', 'The server is stopping.'));
    await Promise.all(this.#services.map((service) => service.close()));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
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
