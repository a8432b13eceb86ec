import { MarquiseError } from '@marquise/types';
import { cephError, ERRNO } from '../errors.js';
import { type Librados, loadLibrados, offThread, type Pointer } from './library.js';

const SETTING_BYTES = 8192;

export interface PoolAddress {
  readonly pool: string;
  readonly configFile: string;
  readonly user: string;
  readonly timeoutMs: number;
}

export interface Connection {
  readonly rados: Librados;
  readonly cluster: Pointer;
  readonly io: Pointer;
  /** The size past which Ceph refuses to grow an object, as far as a client is told. */
  readonly maxObjectBytes: number;
}

export async function connect(address: PoolAddress): Promise<Connection> {
  const rados = await loadLibrados();
  const made: Pointer[] = [0n];
  check(rados.create(made, address.user), 'start a Ceph client');
  const [cluster] = made;
  try {
    await configure(rados, cluster, address);
    const result = await offThread(rados.connect, cluster);
    const noKeyring = result === ERRNO.ENOENT ? 'Its keyring was not found. Set "keyring" in that file.' : undefined;
    check(result, `connect as client.${address.user} to the cluster of ${address.configFile}`, noKeyring);
    const io = await openPool(rados, cluster, address.pool);
    return { rados, cluster, io, maxObjectBytes: Number(settingOf(rados, cluster, 'osd_max_object_size')) };
  } catch (error) {
    await offThread(rados.shutdown, cluster);
    throw error;
  }
}

async function configure(rados: Librados, cluster: Pointer, { configFile, timeoutMs }: PoolAddress): Promise<void> {
  const seconds = String(Math.ceil(timeoutMs / 1000));
  const settings = {
    // Without these, a call waits for ever.
    client_mount_timeout: seconds,
    rados_mon_op_timeout: seconds,
    rados_osd_op_timeout: seconds,
    // At these limits even an asynchronous call blocks its thread. We keep limits of our own instead.
    objecter_inflight_ops: '0',
    objecter_inflight_op_bytes: '0',
    log_to_stderr: 'false',
    err_to_stderr: 'false',
  };
  for (const [name, value] of Object.entries(settings)) check(rados.conf_set(cluster, name, value), `set ${name}`);
  const remedy = "Give the path of the cluster's ceph.conf.";
  check(await offThread(rados.conf_read_file, cluster, configFile), `read ${configFile}`, remedy);
  // Otherwise librados would look for a cluster in DNS, and a wrong file could lead to a wrong cluster.
  if (settingOf(rados, cluster, 'mon_host') === '') {
    throw new MarquiseError('BAD_CEPH_CONFIG', `${configFile} names no monitor. ${remedy} It must set mon_host.`);
  }
}

async function openPool(rados: Librados, cluster: Pointer, pool: string): Promise<Pointer> {
  const made: Pointer[] = [0n];
  const result = await offThread(rados.ioctx_create, cluster, pool, made);
  if (result === ERRNO.ENOENT) throw noPool(pool);
  check(result, `open the pool ${pool}`);
  const [io] = made;
  const needsAlignment = [0];
  await offThread(rados.ioctx_pool_requires_alignment2, io, needsAlignment);
  if (!needsAlignment[0]) return io;
  rados.ioctx_destroy(io);
  throw new MarquiseError(
    'BAD_POOL',
    `The pool ${pool} is erasure-coded, and takes no small appends. Use a replicated pool.`,
  );
}

export function noPool(pool: string): MarquiseError {
  return new MarquiseError(
    'NO_POOL',
    `The cluster has no pool ${pool}. Check the name, or make it with "ceph osd pool create ${pool}".`,
  );
}

function settingOf(rados: Librados, cluster: Pointer, name: string): string {
  const value = Buffer.alloc(SETTING_BYTES);
  check(rados.conf_get(cluster, name, value, value.length), `look up ${name}`);
  return value.toString('utf8', 0, value.indexOf(0));
}

function check(result: number, doing: string, remedy?: string): void {
  if (result < 0) throw cephError(doing, result, remedy);
}
