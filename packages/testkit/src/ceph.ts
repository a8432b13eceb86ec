import { execFile } from 'node:child_process';
import { randomInt, randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { freePort, LOOPBACK } from './ports.js';
import { findProgram, notInstalled } from './programs.js';
import { ServerProcess, startOnFreePorts } from './server-process.js';

const OSDS = [0, 1, 2];
const COMMAND_TIMEOUT_MS = 180_000;
/** An OSD takes the first free ports of a range. These lie below those that the system or other tests hand out. */
const OSD_PORTS = { lowest: 6800, highest: 9999, span: 400 };

export interface CephOptions {
  /** Holds its configuration, its logs and its data. */
  readonly root: string;
  /** `memstore`, the default, starts in seconds and keeps objects in memory. `bluestore` is what real clusters run. */
  readonly objectStore?: 'memstore' | 'bluestore';
}

/** Runs one monitor and three OSDs on loopback, with no authentication. Resolves once all are up. */
export function startCeph({ root, objectStore = 'memstore' }: CephOptions): Promise<Ceph> {
  mkdirSync(root, { recursive: true });
  return startOnFreePorts(
    async () => new Ceph(mkdtempSync(join(resolve(root), 'ceph-')), await freePort(), objectStore),
  );
}

export class Ceph {
  /** What clients connect with. */
  readonly configFile: string;
  readonly #fsid = randomUUID();
  readonly #monitorAddress: string;
  readonly #osds: ServerProcess[] = [];
  #monitor: ServerProcess | undefined;

  constructor(
    private readonly folder: string,
    monitorPort: number,
    private readonly objectStore: string,
  ) {
    this.configFile = join(folder, 'ceph.conf');
    this.#monitorAddress = `v2:${LOOPBACK}:${monitorPort}`;
  }

  /** The end of what its daemons have printed, in lower case. */
  get log(): string {
    return [this.#monitor, ...this.#osds]
      .map((daemon) => daemon?.log ?? '')
      .join('')
      .toLowerCase();
  }

  /** Creates the cluster. It cannot be started a second time. */
  async start(): Promise<void> {
    try {
      writeFileSync(this.configFile, this.#configuration(), { flag: 'wx' });
      await this.#startMonitor();
      for (const id of OSDS) await this.#startOsd(id);
      const allAreUp = async (): Promise<boolean> =>
        JSON.parse(String(await this.run('ceph', 'osd', 'stat', '--format=json'))).num_up_osds === OSDS.length;
      await this.#osds[0].waitUntil(allAreUp);
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Makes a pool with three copies, of which two must be up, and resolves once all of it answers. */
  async createPool(name: string, placementGroups = 8): Promise<void> {
    await this.run('ceph', 'osd', 'pool', 'create', name, String(placementGroups), String(placementGroups));
    await this.run('rados', '--pool', name, 'ls');
  }

  /** Runs one of Ceph's programs, such as `ceph` or `rados`, on this cluster. Resolves with its output. */
  async run(program: string, ...args: string[]): Promise<Buffer> {
    const options = {
      encoding: 'buffer',
      timeout: COMMAND_TIMEOUT_MS,
      maxBuffer: 2 ** 30,
      env: environment(),
    } as const;
    return (await promisify(execFile)(pathOf(program), ['-c', this.configFile, ...args], options)).stdout;
  }

  /** Kills OSD 0, 1 or 2 for good. */
  killOsd(id: number): Promise<void> {
    return this.#osds[id].stop('SIGKILL');
  }

  /** Resolves once every daemon has ended. */
  async stop(): Promise<void> {
    await Promise.all([this.#monitor, ...this.#osds].map((daemon) => daemon?.stop('SIGKILL')));
  }

  async #startMonitor(): Promise<void> {
    const map = join(this.folder, 'monmap');
    await this.run('monmaptool', '--create', '--fsid', this.#fsid, '--addv', 'a', `[${this.#monitorAddress}]`, map);
    await this.run('ceph-mon', '-i', 'a', '--mkfs', '--monmap', map);
    this.#monitor = this.#daemon('ceph-mon', '-i', 'a', '--public-addr', this.#monitorAddress);
    // The log comes first, so that no request goes to another owner of the port.
    await this.#monitor.waitUntil(async () => readFileSync(join(this.folder, 'mon.a.log'), 'utf8').includes('leader'));
  }

  async #startOsd(id: number): Promise<void> {
    const uuid = randomUUID();
    mkdirSync(join(this.folder, `osd${id}`));
    await this.run('ceph', 'osd', 'new', uuid, String(id));
    await this.run('ceph-osd', '-i', String(id), '--mkfs', '--osd-uuid', uuid, '--no-mon-config');
    this.#osds[id] = this.#daemon('ceph-osd', '-i', String(id));
  }

  /** In the foreground, so that the child's process id is the daemon's. */
  #daemon(program: string, ...args: string[]): ServerProcess {
    return new ServerProcess(pathOf(program), ['-c', this.configFile, '-f', ...args], environment());
  }

  #configuration(): string {
    const { folder } = this;
    const firstPort = randomInt(OSD_PORTS.lowest, OSD_PORTS.highest - OSD_PORTS.span);
    return `[global]
fsid = ${this.#fsid}
mon_host = [${this.#monitorAddress}]
public_addr = ${LOOPBACK}
cluster_addr = ${LOOPBACK}
ms_bind_msgr1 = false
ms_bind_port_min = ${firstPort}
ms_bind_port_max = ${firstPort + OSD_PORTS.span}
auth_cluster_required = none
auth_service_required = none
auth_client_required = none
keyring = /dev/null

run_dir = ${folder}
crash_dir = ${folder}
admin_socket =
log_file = ${folder}/$name.log
mon_cluster_log_file = ${folder}/cluster.log
mon_data = ${folder}/mon
mon_data_avail_crit = 0
osd_data = ${folder}/osd$id
osd_objectstore = ${this.objectStore}
memstore_device_bytes = ${2 ** 31}
bluestore_block_size = ${2 ** 32}

# Three copies on one host.
osd_pool_default_size = 3
osd_pool_default_min_size = 2
osd_pool_default_pg_autoscale_mode = off
osd_crush_chooseleaf_type = 0
mon_osd_reporter_subtree_level = osd
mon_osd_min_down_reporters = 1
mon_allow_pool_delete = true
paxos_propose_interval = 0.1

# Light on a small machine, and patient with a busy one.
osd_numa_auto_affinity = false
osd_op_num_shards = 1
osd_op_num_threads_per_shard = 2
ms_async_op_threads = 1
osd_min_pg_log_entries = 250
osd_max_pg_log_entries = 500
osd_memory_target = ${2 ** 30}
osd_heartbeat_grace = 120
osd_pool_default_read_lease_ratio = 0.1
debug_ms = 0/0
debug_osd = 0/0
`;
  }
}

function pathOf(program: string): string {
  const path = findProgram(program);
  if (!path) throw notInstalled(program);
  return path;
}

/** Variables such as CEPH_ARGS could lead a program to another cluster. */
function environment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('CEPH_')));
}
