import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { parseExactJson } from './exact-json.js';
import { freePort, LOOPBACK } from './ports.js';
import { findProgram, notInstalled } from './programs.js';
import { ServerProcess, startOnFreePorts } from './server-process.js';

export interface InfluxdOptions {
  /** Holds `meta/`, `data/`, `wal/` and the configuration. influxd changes what it finds, so give it a copy. */
  readonly root: string;
  /** Free ports by default. */
  readonly httpPort?: number;
  readonly rpcPort?: number;
  /** How long a shard must be idle before its WAL becomes a TSM file. By default `1h`: writes stay in the WAL. */
  readonly snapshotAfter?: string;
  /** How long before its TSM files are merged. By default `4h`: generations stay apart. */
  readonly compactAfter?: string;
  /** More settings for its `[data]` section, such as `max-values-per-tag`. */
  readonly data?: Settings;
  /** The same for `[http]`, such as `auth-enabled`. `query` and `write` use no credentials and no TLS. */
  readonly http?: Settings;
}

type Settings = Readonly<Record<string, string | number | boolean>>;

/** A whole number beyond 2^53 is a `bigint`, even if the field is a float: influxd prints both alike. */
export type InfluxValue = string | number | bigint | boolean | null;

export interface InfluxSeries {
  readonly name: string;
  readonly tags: Record<string, string>;
  readonly columns: string[];
  /** Rows. The `time` column is always a `bigint` of nanoseconds. */
  readonly values: InfluxValue[][];
}

interface QueryResponse {
  readonly error?: string;
  readonly results?: { readonly error?: string; readonly series?: Partial<InfluxSeries>[] }[];
}

/** Runs InfluxDB 1.x on loopback, with its usage reports off. Resolves once it answers. */
export function startInfluxd(options: InfluxdOptions): Promise<Influxd> {
  return startOnFreePorts(
    async () => new Influxd(options, options.httpPort ?? (await freePort()), options.rpcPort ?? (await freePort())),
  );
}

export class Influxd {
  readonly root: string;
  readonly httpPort: number;
  readonly rpcPort: number;
  /** Such as `http://127.0.0.1:8086`. */
  readonly url: string;
  /** The `-host` for `influxd backup` and `influxd restore`. */
  readonly rpcAddress: string;
  readonly #options: InfluxdOptions;
  #process: ServerProcess | undefined;

  constructor(options: InfluxdOptions, httpPort: number, rpcPort: number) {
    this.#options = options;
    this.root = resolve(options.root);
    this.httpPort = httpPort;
    this.rpcPort = rpcPort;
    this.url = `http://${LOOPBACK}:${httpPort}`;
    this.rpcAddress = `${LOOPBACK}:${rpcPort}`;
  }

  /** The process of its latest run. */
  get pid(): number | undefined {
    return this.#process?.pid;
  }

  /** The end of what its latest run has printed. */
  get log(): string {
    return this.#process?.log ?? '';
  }

  /** Starts it again on the same ports and files, after stopping it if it runs. */
  async start(): Promise<void> {
    const program = findProgram('influxd');
    if (!program) throw notInstalled('influxd');
    await this.stop();
    const configPath = join(this.root, 'influxd.conf');
    mkdirSync(this.root, { recursive: true });
    writeFileSync(configPath, this.#configuration());
    // These variables would override the file, its addresses too.
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('INFLUXDB_')));
    this.#process = new ServerProcess(program, ['run', '-config', configPath], env);
    // The log comes first, so that the request goes to no other owner of the port.
    await this.#process.waitUntil(async () => this.log.includes('Listening for signals') && (await this.#answers()));
  }

  /** Resolves once it has ended. It does not flush its WAL. A second call is harmless. */
  async stop(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM'): Promise<void> {
    await this.#process?.stop(signal);
  }

  /** Runs InfluxQL and returns the series of all its statements. Rejects with the server's error. */
  async query(statements: string, database = ''): Promise<InfluxSeries[]> {
    const text = await this.#post('/query', { db: database, epoch: 'ns' }, new URLSearchParams({ q: statements }));
    const { error, results = [] } = parseExactJson(text) as QueryResponse;
    const problem = error ?? results.find((result) => result.error)?.error;
    if (problem) throw refused(statements, problem);
    return results.flatMap((result) => result.series ?? []).map(completeSeries);
  }

  /** Sends line protocol, with times in nanoseconds. Rejects with the server's error. */
  async write(lines: string | readonly string[], database: string): Promise<void> {
    await this.#post('/write', { db: database }, typeof lines === 'string' ? lines : lines.join('\n'));
  }

  /**
   * Creates a database whose one shard covers March 1994 to November 2093, and returns that shard's folders.
   * Files put there while it is stopped are read at the next start. The shard is made by one point, `seed v=1`.
   */
  async createShard(database: string): Promise<{ dataDirectory: string; walDirectory: string }> {
    await this.query(`CREATE DATABASE ${JSON.stringify(database)} WITH SHARD DURATION 5200w`);
    await this.write('seed v=1 1700000000000000000', database);
    const shards = (await this.query('SHOW SHARDS')).find(({ name }) => name === database);
    const shard = join(database, 'autogen', String(shards?.values[0][0]));
    return { dataDirectory: join(this.root, 'data', shard), walDirectory: join(this.root, 'wal', shard) };
  }

  async #post(path: string, parameters: Record<string, string>, body: string | URLSearchParams): Promise<string> {
    const url = `${this.url}${path}?${new URLSearchParams(parameters)}`;
    // A pooled connection would be dead after a restart.
    const response = await fetch(url, { method: 'POST', body, headers: { connection: 'close' } });
    const text = await response.text();
    if (!response.ok) throw refused(path, `${response.status} ${text.trim()}`);
    return text;
  }

  #answers(): Promise<boolean> {
    return fetch(`${this.url}/ping`, { headers: { connection: 'close' }, signal: AbortSignal.timeout(5000) }).then(
      // With TLS on, the answer is a complaint.
      () => true,
      () => false,
    );
  }

  /** Debian's build and InfluxData's name the reporting switch differently. */
  #configuration(): string {
    const { snapshotAfter = '1h', compactAfter = '4h', data, http } = this.#options;
    const folder = (name: string): string => JSON.stringify(join(this.root, name));
    return `reporting-enabled = false
reporting-disabled = true
bind-address = "${this.rpcAddress}"
[meta]
dir = ${folder('meta')}
[data]
dir = ${folder('data')}
wal-dir = ${folder('wal')}
query-log-enabled = false
cache-snapshot-write-cold-duration = ${JSON.stringify(snapshotAfter)}
compact-full-write-cold-duration = ${JSON.stringify(compactAfter)}
${toToml(data)}
[monitor]
store-enabled = false
[http]
bind-address = "${LOOPBACK}:${this.httpPort}"
log-enabled = false
${toToml(http)}
`;
  }
}

function toToml(settings: Settings = {}): string {
  return Object.entries(settings)
    .map(([name, value]) => `${name} = ${JSON.stringify(value)}`)
    .join('\n');
}

function completeSeries({ name = '', tags = {}, columns = [], values = [] }: Partial<InfluxSeries>): InfluxSeries {
  if (columns[0] === 'time') for (const row of values) row[0] = BigInt(row[0] ?? 0);
  return { name, tags, columns, values };
}

function refused(request: string, problem: string): Error {
  return new MarquiseError('INFLUXD_REFUSED', `influxd refused ${request}: ${problem}`);
}
