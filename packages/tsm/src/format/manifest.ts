// The JSON file that lists the parts of a portable backup.
import { messageOf } from '@marquise/types/internal';
import { DamagedFileError } from '../errors.js';

export interface Manifest {
  /** `size` is that of the plain metadata inside the file. */
  readonly meta: { readonly fileName: string; readonly size: number };
  readonly limited: boolean;
  readonly files: readonly ManifestEntry[];
}

export interface ManifestEntry {
  readonly database: string;
  readonly policy: string;
  readonly shardID: number;
  readonly fileName: string;
  /** Of the tar before compression. */
  readonly size: number;
  readonly lastModified: number;
}

export function encodeManifest(manifest: Manifest): Uint8Array {
  return Buffer.from(JSON.stringify(manifest, null, 2));
}

/** Every file name in the result is a bare name, which cannot lead out of the backup's folder. */
export function decodeManifest(bytes: Uint8Array, path: string): Manifest {
  const refuse = (problem: string): never => {
    throw new DamagedFileError(path, 0, problem);
  };
  const text = (value: unknown, name: string): string =>
    typeof value === 'string' ? value : refuse(`"${name}" is not text`);
  const count = (value: unknown, name: string): number =>
    Number.isInteger(value) && (value as number) >= 0 ? (value as number) : refuse(`"${name}" is not a whole number`);
  const fileName = (value: unknown): string =>
    /^\.*$|[/\\\0]/.test(text(value, 'fileName'))
      ? refuse(`${JSON.stringify(value)} is not a bare file name`)
      : `${value}`;

  let json: Record<string, unknown>;
  try {
    json = fieldsOf(JSON.parse(decodeText(bytes)));
  } catch (error) {
    return refuse(`it is not JSON (${messageOf(error)})`);
  }
  // Go writes an empty list as null.
  const files = json.kv ? filesOfVersion2(json) : json.files === null ? [] : json.files;
  if (!Array.isArray(files)) return refuse('it has no list of "files", as the manifest of a portable backup has');
  const meta = fieldsOf(json.kv ?? json.meta);
  return {
    meta: { fileName: fileName(meta.fileName), size: count(meta.size ?? 0, 'size') },
    limited: json.limited === true,
    files: files.map(fieldsOf).map((entry) => ({
      database: text(entry.database, 'database'),
      policy: text(entry.policy, 'policy'),
      shardID: count(entry.shardID, 'shardID'),
      fileName: fileName(entry.fileName),
      size: count(entry.size ?? 0, 'size'),
      lastModified: count(entry.lastModified ?? 0, 'lastModified'),
    })),
  };
}

/** InfluxDB 2 lists its archives by bucket, whose id serves as the database. 2.0 had a flat list, with dates as text. */
function filesOfVersion2(json: Record<string, unknown>): unknown[] {
  const listOf = (value: unknown): Record<string, unknown>[] => (Array.isArray(value) ? value.map(fieldsOf) : []);
  const flat = listOf(json.files).map(({ bucketID, shardID, fileName }) => ({
    database: bucketID,
    policy: 'autogen',
    shardID,
    fileName,
  }));
  const nested = listOf(json.buckets).flatMap(({ bucketID: database, retentionPolicies }) =>
    listOf(retentionPolicies).flatMap(({ name: policy, shardGroups }) =>
      listOf(shardGroups).flatMap(({ shards }) =>
        listOf(shards).map(({ id, fileName }) => ({ database, policy, shardID: id, fileName })),
      ),
    ),
  );
  return [...flat, ...nested].filter(({ fileName }) => fileName);
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return Object(value);
}

/** People edit manifests to choose shards, and some editors save a byte-order mark or UTF-16. JSON starts with ASCII. */
function decodeText(bytes: Uint8Array): string {
  const encoding =
    bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}
