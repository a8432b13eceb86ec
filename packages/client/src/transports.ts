import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  type Batch,
  MarquiseError,
  type Origin,
  type Reader,
  serviceEndpoints,
  type Transport,
  TransportError,
  type TransportState,
} from '@marquise/types';
import {
  checkCurveKeys,
  describeValue,
  howToInstall,
  httpDestination,
  isMissingPackage,
  sharedByCopies,
  typeError,
} from '@marquise/types/internal';
import { checkServers, FailoverTransport, serversIn } from './failover.js';
import { MemoryTransport } from './memory-transport.js';
import { type MarquiseOptions, settingsOf } from './options.js';
import { forgetsBatches } from './queue/delivery.js';

/** Makes the transport for a URL. It gets the client's options too, with any of its own among them. */
export type TransportFactory = (url: string, options: MarquiseOptions) => Transport;

export interface Route {
  readonly transport: Transport;
  /** Where its spool belongs, if not in the usual place. */
  readonly spoolFolder?: string;
  /** A user's transport may read any option. */
  readonly takesOwnOptions?: boolean;
}

type Router = (url: string, options: MarquiseOptions) => Route;

const routers = new Map<string, Router>([
  ['tcp', routeTcp],
  ['file', routeFile],
  ['memory', (url) => ({ transport: new MemoryTransport(`memory:${url.slice('memory:'.length)}`) })],
  ['http', routeHttp],
  ['https', routeHttp],
  ['prometheus+http', routePrometheus],
  ['prometheus+https', routePrometheus],
  ['libmarquise+tcp', routeLibmarquise],
]);

const registered = sharedByCopies('transports', () => new Map<string, Router>());

/** Lets clients take URLs that start with `scheme:`. */
export function registerTransport(scheme: string, factory: TransportFactory): void {
  const name = schemeOf(`${scheme}:`);
  if (!name || typeof factory !== 'function') {
    throw typeError(
      'BAD_ARGUMENTS',
      "Give a URL scheme and a function, as in registerTransport('kafka', (url) => new Kafka(url)).",
    );
  }
  registered.set(name, (url, options) => ({ transport: checkTransport(factory(url, options)), takesOwnOptions: true }));
}

/** A URL, the URLs of several servers that hold the same data, or a transport. */
export type Target = string | URL | readonly (string | URL)[] | Transport;

export function route(target: Target, options: MarquiseOptions): Route {
  if (Array.isArray(target)) return routeAll(target.map(String), options);
  if (typeof target === 'string' || target instanceof URL) return routeAll(serversIn(String(target)), options);
  return { transport: checkTransport(target as Transport) };
}

function routeAll(urls: readonly string[], options: MarquiseOptions): Route {
  if (urls.length === 1) return routeOne(urls[0], options);
  checkServers(urls);
  const { clock, sendTimeoutMs } = settingsOf(options);
  const servers = urls.map((url) => routeOne(url, options).transport);
  return { transport: new FailoverTransport(servers, openReader, clock, sendTimeoutMs) };
}

function routeOne(url: string, options: MarquiseOptions): Route {
  const scheme = schemeOf(url);
  const router = scheme && (registered.get(scheme) ?? routers.get(scheme));
  if (router) return router(url, options);
  // The rest of the URL may hold a password.
  const problem = scheme ? `No transport takes "${scheme}:" URLs` : `${describeValue(url)} is not a URL`;
  const known = [...new Set([...routers.keys(), ...registered.keys()])].map((name) => `${name}:`).join(', ');
  const remedy = `Use one of ${known}, as in tcp://127.0.0.1:5560 or file:./metrics, or call registerTransport.`;
  if (/^[\w.-]+:\d+$/.test(url))
    throw typeError('BAD_URL', `"${url}" has no scheme. Write tcp://${url} or http://${url}.`);
  if (/^\.{0,2}\/(?!\/)/.test(url)) throw typeError('BAD_URL', `${problem}. For a folder, put file: in front of it.`);
  throw typeError('BAD_URL', `${problem}. ${remedy}`);
}

function schemeOf(url: string): string | undefined {
  return /^([a-z][a-z0-9+.-]*):/i.exec(url)?.[1].toLowerCase();
}

function checkTransport(transport: Transport): Transport {
  if (
    typeof transport?.send === 'function' &&
    typeof transport.close === 'function' &&
    typeof transport.destination === 'string'
  ) {
    return transport;
  }
  throw typeError(
    'BAD_TRANSPORT',
    `Expected a URL, or a transport with send, close and destination, and got ${describeValue(transport)}.`,
  );
}

function routeTcp(url: string, { sendTimeoutMs, curve }: MarquiseOptions): Route {
  if (curve !== undefined) checkCurveKeys(curve, ['publicKey', 'secretKey', 'serverKey'], 'The option "curve"');
  const transport = new LazyTransport(serviceEndpoints(url).write, '@marquise/transport-zmq', async () => {
    const { ZmqTransport } = await import('@marquise/transport-zmq').catch(rethrow);
    return new ZmqTransport(url, { replyTimeoutMs: sendTimeoutMs, curve });
  });
  forgetsBatches.add(transport);
  return { transport };
}

function routeFile(url: string, { disk, clock }: MarquiseOptions): Route {
  if (process.platform !== 'win32' && /^file:\/\/(?!\/|localhost\/)/i.test(url))
    throw typeError('BAD_URL', 'What follows file:// is a host. Write file:./metrics, or file:///var/lib/metrics.');
  // A URL cannot be relative, so `file:./metrics` is taken as a plain path.
  const path = /^file:\/\//i.test(url) ? fileURLToPath(url) : url.slice('file:'.length);
  if (path === '') throw typeError('BAD_URL', 'A file: URL needs a folder, as in file:./metrics.');
  const directory = resolve(path);
  const transport = new LazyTransport(pathToFileURL(directory).href, '@marquise/vault', async () => {
    const { FileTransport } = await import('@marquise/vault').catch(rethrow);
    return new FileTransport(directory, { disk, clock });
  });
  return { transport, spoolFolder: join(directory, 'spool') };
}

function routeHttp(url: string, { token, username, password, tls, gzip }: MarquiseOptions): Route {
  const transport = new LazyTransport(httpDestination(url), '@marquise/transport-http', async () => {
    const { HttpTransport } = await import('@marquise/transport-http').catch(rethrow);
    return new HttpTransport(url, { token, username, password, tls, gzip });
  });
  return { transport };
}

function routePrometheus(url: string, { token, username, password, tls, tenant }: MarquiseOptions): Route {
  const destination = `prometheus+${httpDestination(url.slice('prometheus+'.length))}`;
  const transport = new LazyTransport(destination, '@marquise/transport-prometheus', async () => {
    const { PrometheusTransport } = await import('@marquise/transport-prometheus').catch(rethrow);
    return new PrometheusTransport(url, { token, username, password, tls, tenant });
  });
  return { transport };
}

function routeLibmarquise(url: string): Route {
  const destination = `libmarquise+${serviceEndpoints(url.slice('libmarquise+'.length)).write}`;
  const transport = new LazyTransport(destination, '@marquise/ffi-binding', async () => {
    const { LibmarquiseTransport } = await import('@marquise/ffi-binding').catch(rethrow);
    return new LibmarquiseTransport(url);
  });
  return { transport };
}

/** Bundlers let a package be absent only if its import has a handler. */
function rethrow(error: unknown): never {
  throw error;
}

/** Stands in for a transport whose package is optional, and loads it on first use. */
class LazyTransport implements Transport {
  #loaded: Promise<Transport> | undefined;
  readonly #names: string[] = [];
  #state: TransportState | undefined;
  #isClosed = false;

  constructor(
    readonly destination: string,
    private readonly packageName: string,
    private readonly load: () => Promise<Transport>,
  ) {}

  async send(batch: Batch, signal: AbortSignal): Promise<void> {
    const transport = await this.#transport();
    for (const name of this.#names.splice(0)) transport.nameOrigin?.(name);
    await transport.send(batch, signal);
  }

  nameOrigin(name: string): void {
    this.#names.push(name);
  }

  attachState(state: TransportState): void {
    this.#state = state;
  }

  async connect(signal: AbortSignal): Promise<void> {
    await (await this.#transport()).connect?.(signal);
  }

  async openReader(origin: Origin, signal: AbortSignal): Promise<Reader> {
    return openReader(await this.#transport(), origin, signal);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await (await this.#loaded?.catch(() => undefined))?.close();
  }

  #transport(): Promise<Transport> {
    if (this.#isClosed) throw new MarquiseError('CLOSED', 'The client is closed.');
    this.#loaded ??= this.load().then(
      (transport) => {
        transport.unref?.();
        if (this.#state) transport.attachState?.(this.#state);
        return transport;
      },
      (cause) => {
        if (!isMissingPackage(cause)) throw cause;
        throw new TransportError(
          'forbidden',
          `${this.destination} needs the package ${this.packageName}, which is not installed. ${howToInstall(this.packageName)}`,
          { cause },
        );
      },
    );
    return this.#loaded;
  }
}

export function openReader(transport: Transport, origin: Origin, signal: AbortSignal): Promise<Reader> {
  if (transport.openReader) return transport.openReader(origin, signal);
  throw new MarquiseError(
    'CANNOT_READ',
    `The transport to ${transport.destination} only writes. Read with that system's own tools.`,
  );
}
