// InfluxDB 1.x's list of databases, policies and shards: all of meta/meta.db, and the core of a backup's meta file.
import { messageOf } from '@marquise/types';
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

/** A portable backup wraps the message in another. */
export type MetaForm = 'plain' | 'portable';

let types: Promise<Record<MetaForm, Type>> | undefined;

function loadTypes(): Promise<Record<MetaForm, Type>> {
  types ??= import('protobufjs').then(({ default: protobuf }) => {
    const { root } = protobuf.parse(SCHEMA);
    return { plain: root.lookupType('Meta'), portable: root.lookupType('PortableMeta') };
  });
  return types;
}

export async function encodeMeta(meta: Meta, form: MetaForm): Promise<Uint8Array> {
  const { plain, portable } = await loadTypes();
  const bytes = plain.encode(plain.fromObject(meta)).finish();
  return form === 'plain' ? bytes : portable.encode({ meta: bytes, maxNodeId: 0 }).finish();
}

/** Fields that are not about storage, such as users, are left out. */
export async function decodeMeta(bytes: Uint8Array, form: MetaForm, path: string): Promise<Meta> {
  const { plain, portable } = await loadTypes();
  try {
    const inner = form === 'plain' ? bytes : (portable.decode(bytes) as unknown as { meta: Uint8Array }).meta;
    return plain.toObject(plain.decode(inner), { longs: BigInt, arrays: true }) as Meta;
  } catch (cause) {
    throw new DamagedFileError(path, 0, `it is not InfluxDB metadata (${messageOf(cause)})`, { cause });
  }
}
