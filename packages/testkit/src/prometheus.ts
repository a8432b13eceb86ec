import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { freePort, LOOPBACK } from './ports.js';
import { findProgram, notInstalled } from './programs.js';
import { ServerProcess, startOnFreePorts } from './server-process.js';

export interface PrometheusOptions {
  /** Holds its data and its configuration. */
  readonly root: string;
  /** The text of its configuration file. By default it scrapes nothing. */
  readonly config?: string;
}

/** Runs a Prometheus on loopback that takes remote write. Resolves once it answers. */
export function startPrometheus({ root, config = '' }: PrometheusOptions): Promise<Prometheus> {
  return startOnFreePorts(async () => new Prometheus(resolve(root), config, await freePort()));
}

export class Prometheus {
  /** Such as `http://127.0.0.1:9090`. */
  readonly url: string;
  #process: ServerProcess | undefined;

  constructor(
    private readonly root: string,
    private readonly config: string,
    private readonly port: number,
  ) {
    this.url = `http://${LOOPBACK}:${port}`;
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
    const program = findProgram('prometheus');
    if (!program) throw notInstalled('prometheus');
    await this.stop();
    mkdirSync(this.root, { recursive: true });
    writeFileSync(join(this.root, 'prometheus.yml'), this.config);
    const flags = [
      `--config.file=${join(this.root, 'prometheus.yml')}`,
      `--storage.tsdb.path=${join(this.root, 'data')}`,
      `--web.listen-address=${LOOPBACK}:${this.port}`,
      '--web.enable-remote-write-receiver',
    ];
    this.#process = new ServerProcess(program, flags, process.env);
    await this.#process.waitUntil(async () => this.log.includes('Server is ready'));
  }

  /** Resolves once it has ended. */
  async stop(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM'): Promise<void> {
    await this.#process?.stop(signal);
  }

  /** The `result` of an instant query, as its API gives it. */
  async query(expression: string, timeMs = Date.now()): Promise<unknown> {
    const body = new URLSearchParams({ query: expression, time: String(timeMs / 1000) });
    // A pooled connection would be dead after a restart.
    const response = await fetch(`${this.url}/api/v1/query`, {
      method: 'POST',
      body,
      headers: { connection: 'close' },
    });
    const text = await response.text();
    if (response.ok) return JSON.parse(text).data.result;
    throw new MarquiseError(
      'PROMETHEUS_REFUSED',
      `prometheus refused ${expression}: ${response.status} ${text.trim()}`,
    );
  }
}
