import { setMaxListeners } from 'node:events';
import { type CurveKeyPair, MarquiseError, servicePorts } from '@marquise/types';
import type { Backend } from '../backend.js';
import { Gate } from './gate.js';
import { TelemetryPublisher } from './publisher.js';
import { RouterService } from './router.js';
import { Slices } from './slices.js';
import type { Telemetry } from './telemetry.js';
import { vaultaireProtocols } from './vaultaire-services.js';

interface ZmqSettings extends Backend {
  readonly telemetry: Telemetry;
  readonly keys: CurveKeyPair | undefined;
}

/** The four ZeroMQ ports of a server. */
export class ZmqService {
  readonly #stopping = new AbortController();
  readonly #routers: RouterService[] = [];
  #publisher: TelemetryPublisher | undefined;
  #closed: Promise<void> | undefined;

  private constructor(private readonly gate: Gate) {
    // Each request that waits to be retried listens.
    setMaxListeners(0, this.#stopping.signal);
  }

  /** Binds all four, or none. */
  static async bind(host: string, writePort: number, settings: ZmqSettings): Promise<ZmqService> {
    const { vault, monitor, limits, telemetry, keys, access } = settings;
    const gate = await Gate.open({ host, keys, access, maxConnections: limits.connections, monitor });
    const service = new ZmqService(gate);
    const stopping = service.#stopping.signal;
    const rightsOf = gate.rightsOf.bind(gate);
    const protocols = vaultaireProtocols({
      vault,
      monitor,
      limits,
      telemetry,
      rightsOf,
      stopping,
      slices: new Slices(),
    });
    const ports = servicePorts(writePort);
    try {
      for (const name of ['write', 'read', 'contents'] as const) {
        const onError = (error: unknown): void => monitor.failed(name, error);
        const protocol = protocols[name];
        service.#routers.push(await RouterService.bind(gate, name, ports[name], { limits, protocol, onError }));
      }
      const onError = (error: unknown): void => monitor.failed('telemetry', error);
      service.#publisher = await TelemetryPublisher.bind(gate, ports.telemetry, telemetry, onError);
    } catch (error) {
      await service.close();
      throw error;
    }
    return service;
  }

  /** Requests are checked one by one anyway. Subscribers make none, and are checked here. */
  accessChanged(): void {
    this.#publisher?.dropRevoked();
  }

  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  async #close(): Promise<void> {
    this.#stopping.abort(new MarquiseError('CLOSED', 'The server is stopping.'));
    await Promise.all(this.#routers.map((router) => router.close()));
    await this.#publisher?.close();
    await this.gate.close();
  }
}
