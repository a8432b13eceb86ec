import { resolve } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { freePort, LOOPBACK } from './ports.js';
import { findProgram, notInstalled } from './programs.js';
import { ServerProcess, startOnFreePorts } from './server-process.js';

export interface VictoriaMetricsOptions {
  /** Holds its data. */
  readonly root: string;
  /** A free port by default. */
  readonly httpPort?: number;
}

export interface VictoriaSeries {
  /** Its labels, with its name as `__name__`. */
  readonly labels: Record<string, string>;
  readonly timesMs: number[];
  readonly values: number[];
}

/** Runs a single VictoriaMetrics on loopback. Resolves once it answers. */
export function startVictoriaMetrics(options: VictoriaMetricsOptions): Promise<VictoriaMetrics> {
  return startOnFreePorts(async () => new VictoriaMetrics(options.root, options.httpPort ?? (await freePort())));
}

export class VictoriaMetrics {
  readonly root: string;
  /** Such as `http://127.0.0.1:8428`. */
  readonly url: string;
  #process: ServerProcess | undefined;

  constructor(
    root: string,
    readonly httpPort: number,
  ) {
    this.root = resolve(root);
    this.url = `http://${LOOPBACK}:${httpPort}`;
  }

  /** The process of its latest run. */
  get pid(): number | undefined {
    return this.#process?.pid;
  }

  /** The end of what its latest run has printed. */
  get log(): string {
    return this.#process?.log ?? '';
  }

  /** Starts it again on the same port and files, after stopping it if it runs. */
  async start(): Promise<void> {
    const program = findProgram('victoria-metrics');
    if (!program) throw notInstalled('victoria-metrics');
    await this.stop();
    const flags = [
      `-httpListenAddr=${LOOPBACK}:${this.httpPort}`,
      // An empty address is no listener.
      ...['graphite', 'influx', 'opentsdb', 'opentsdbHTTP'].map((protocol) => `-${protocol}ListenAddr=`),
      `-storageDataPath=${this.root}`,
      '-retentionPeriod=100y',
      '-search.disableCache',
    ];
    this.#process = new ServerProcess(program, flags, process.env);
    // The log comes first, so that the request goes to no other owner of the port.
    await this.#process.waitUntil(
      async () =>
        this.log.includes('started VictoriaMetrics') &&
        (await this.#get('/health').then(
          () => true,
          () => false,
        )),
    );
  }

  /** Resolves once it has ended. SIGKILL loses the last seconds of what it has acknowledged. */
  async stop(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM'): Promise<void> {
    await this.#process?.stop(signal);
  }

  /** The samples of the series that a selector matches. A new series can take a few seconds to show, so poll. */
  async export(selector = '{__name__!=""}'): Promise<VictoriaSeries[]> {
    await this.#get('/internal/force_flush');
    const text = await this.#get(`/api/v1/export?${new URLSearchParams({ 'match[]': selector, start: '0' })}`);
    return (text.match(/.+/g) ?? []).map((line) => {
      const { metric, timestamps, values } = JSON.parse(line);
      return { labels: metric, timesMs: timestamps, values };
    });
  }

  async #get(path: string): Promise<string> {
    // A pooled connection would be dead after a restart.
    const response = await fetch(this.url + path, { headers: { connection: 'close' } });
    const text = await response.text();
    if (response.ok) return text;
    const message = `victoria-metrics refused ${path}: ${response.status} ${text.trim()}`;
    throw new MarquiseError('VICTORIA_METRICS_REFUSED', message);
  }
}
