// A server's or a backup's list of databases. The data can be read without it.
import { join } from 'node:path';
import { readFile } from '@marquise/wal';
import { DamagedFileError } from '../errors.js';
import { decodeMeta, type Meta, type MetaGroup, unwrapMeta } from '../format/meta.js';
import type { Job } from './job.js';
import type { ShardName } from './shard.js';

/** A legacy backup's `meta.NN` is | magic u64 | length u64 | Meta | ... */
const LEGACY_MAGIC = 0x59590101n;
const LEGACY_HEADER_BYTES = 16;
/** No InfluxDB dropped a shard before 2013. */
const FIRST_RELEASE_NS = BigInt(Date.UTC(2013, 0)) * 1_000_000n;

export interface Metadata {
  /** What `meta/meta.db` holds. */
  readonly bytes: Uint8Array;
  readonly meta: Meta;
  readonly path: string;
}

/** The newest metadata in the folder of a server or a backup, if there is any and it is sound. */
export async function readMetadata(job: Job, source: string): Promise<Metadata | undefined> {
  let path = join(source, 'meta', 'meta.db');
  try {
    let bytes = readFile(job.disk, path);
    if (!bytes) {
      const name = job.disk.list(source).findLast((name) => /^[^.]+\.meta$|^meta\.\d+$/.test(name));
      if (!name) return undefined;
      path = join(source, name);
      const wrapped = readFile(job.disk, path);
      if (!wrapped) return undefined;
      bytes = name.endsWith('.meta') ? await unwrapMeta(wrapped, path) : unwrapLegacy(Buffer.from(wrapped), path);
    }
    return { bytes, path, meta: await decodeMeta(bytes, path) };
  } catch (error) {
    job.reportError(error, path, 'no points are lost');
    return undefined;
  }
}

/** Whether the server had dropped the shard, and only not yet removed its files. The file has no checksum, so it must be plausible. */
export function isDropped(job: Job, { meta, path }: Metadata, { database, policy, id }: ShardName): boolean {
  const holds = (group: MetaGroup): boolean => group.shards.some((shard) => shard.id === BigInt(id));
  const own = meta.databases.find(({ name }) => name === database)?.policies.find(({ name }) => name === policy);
  const dropped = own?.groups.find((group) => group.deletedAt !== 0n && holds(group));
  if (!dropped) return false;
  const holders = meta.databases.flatMap(({ policies }) => policies.flatMap(({ groups }) => groups.filter(holds)));
  if (holders.length === 1 && dropped.deletedAt >= FIRST_RELEASE_NS) return true;
  job.report({
    kind: 'damaged',
    path,
    message: `it says that shard ${id} was dropped, in a way that cannot be true; the shard is read`,
  });
  return false;
}

function unwrapLegacy(bytes: Buffer, path: string): Buffer {
  const isWhole =
    bytes.length >= LEGACY_HEADER_BYTES &&
    bytes.readBigUInt64BE(0) === LEGACY_MAGIC &&
    bytes.readBigUInt64BE(8) <= bytes.length - LEGACY_HEADER_BYTES;
  if (!isWhole) throw new DamagedFileError(path, 0, 'it is not the metadata of a legacy backup');
  return bytes.subarray(LEGACY_HEADER_BYTES, LEGACY_HEADER_BYTES + Number(bytes.readBigUInt64BE(8)));
}
