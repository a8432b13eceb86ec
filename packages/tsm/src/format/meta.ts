// InfluxDB 1.x's list of databases, policies and shards: all of meta/meta.db, and the core of a backup's meta file.
import { messageOf } from '@marquise/types/internal';
import type { Type } from 'protobufjs';
import { DamagedFileError } from '../errors.js';

const SCHEMA = `
  syntax = "proto2";
  message PortableMeta { required bytes meta = 1; required uint64 maxNodeId = 2; }
  message Meta {
    required uint64 term = 1; required uint64 index = 2; required uint64 clusterId = 3; repeated Database databases = 5;
    required uint64 maxNodeId = 7; required uint64 maxGroupId = 8; required uint64 maxShardId = 9;
  }
  message Database { required string name = 1; required string defaultPolicy = 2; repeated Policy policies = 3; }
  message Policy {
    required string name = 1; required int64 durationNs = 2; required int64 groupDurationNs = 3;
    required uint32 replicas = 4; repeated Group groups = 5;
  }
  message Group {
    required uint64 id = 1; required int64 start = 2; required int64 end = 3; required int64 deletedAt = 4;
    repeated Shard shards = 5;
  }
  message Shard { required uint64 id = 1; }`;

export interface Meta {
  readonly term: bigint;
  readonly index: bigint;
  readonly clusterId: bigint;
  readonly databases: readonly MetaDatabase[];
  readonly maxNodeId: bigint;
  readonly maxGroupId: bigint;
  readonly maxShardId: bigint;
}

export interface MetaDatabase {
  readonly name: string;
  readonly defaultPolicy: string;
  readonly policies: readonly MetaPolicy[];
}

export interface MetaPolicy {
  readonly name: string;
  /** 0 keeps data for ever. */
  readonly durationNs: bigint;
  readonly groupDurationNs: bigint;
  readonly replicas: number;
  readonly groups: readonly MetaGroup[];
}

export interface MetaGroup {
  readonly id: bigint;
  readonly start: bigint;
  /** Not included. */
  readonly end: bigint;
  /** 0 while the group lives. */
  readonly deletedAt: bigint;
  readonly shards: readonly { readonly id: bigint }[];
}

let types: Promise<{ meta: Type; wrapper: Type }> | undefined;

function loadTypes(): Promise<{ meta: Type; wrapper: Type }> {
  types ??= import('protobufjs').then(({ default: protobuf }) => {
    const { root } = protobuf.parse(SCHEMA);
    return { meta: root.lookupType('Meta'), wrapper: root.lookupType('PortableMeta') };
  });
  return types;
}

export async function encodeMeta(value: Meta): Promise<Uint8Array> {
  const { meta } = await loadTypes();
  return meta.encode(meta.fromObject(value)).finish();
}

/** Fields that are not about storage, such as users, are left out. */
export async function decodeMeta(bytes: Uint8Array, path: string): Promise<Meta> {
  const { meta } = await loadTypes();
  return decode(meta, bytes, path) as Meta;
}

/** The meta file of a portable backup, around encoded metadata. */
export async function wrapMeta(bytes: Uint8Array): Promise<Uint8Array> {
  const { wrapper } = await loadTypes();
  return wrapper.encode({ meta: bytes, maxNodeId: 0 }).finish();
}

export async function unwrapMeta(bytes: Uint8Array, path: string): Promise<Uint8Array> {
  const { wrapper } = await loadTypes();
  return (decode(wrapper, bytes, path) as { meta: Uint8Array }).meta;
}

function decode(type: Type, bytes: Uint8Array, path: string): unknown {
  try {
    return type.toObject(type.decode(bytes), { longs: BigInt, arrays: true });
  } catch (cause) {
    throw new DamagedFileError(path, 0, `it is not InfluxDB metadata (${messageOf(cause)})`, { cause });
  }
}
