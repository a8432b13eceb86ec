// Before its first release, InfluxDB 2.0 kept all buckets in one engine, under keys like this:
//
//   ORGANIZATION_AND_BUCKET,\x00=cpu,host=a,\xff=idle#!~#idle
//
// The first part is two ids of 8 bytes, with spaces and commas escaped.
import { type BinaryKey, FIELD_SEPARATOR, splitKey } from '../format/keys.js';
import type { Job } from './job.js';
import type { SalvagedFile } from './salvaged-file.js';
import { walkKeys } from './walk-keys.js';

const MEASUREMENT = ',\x00=';
const FIELD = ',\xff=';

export function isEarlyKey(key: BinaryKey): boolean {
  const at = key.indexOf(MEASUREMENT);
  return at >= 0 && key.includes(FIELD, at);
}

/** Gives the function that makes such a key an ordinary one. If the files have several buckets, a tag keeps them apart. */
export function plainKeys(job: Job, files: readonly SalvagedFile[]): (key: BinaryKey) => Promise<BinaryKey> {
  let hasSeveralBuckets: Promise<boolean> | undefined;
  return async (key) => {
    hasSeveralBuckets ??= hasOtherBucket(files, bucketOf(key));
    const { seriesKey, field } = splitKey(key.slice(key.indexOf(MEASUREMENT) + MEASUREMENT.length));
    const series = seriesKey.slice(0, seriesKey.lastIndexOf(FIELD));
    // A tag's value escapes `=`, and a measurement does not.
    const plain = series.replace(/^(?:\\.|[^,])*/s, (measurement) => measurement.replaceAll('\\=', '='));
    if (!(await hasSeveralBuckets)) return plain + FIELD_SEPARATOR + field;
    job.notice(
      'These files of an early InfluxDB 2.0 hold several buckets, so each series has its id as the tag _bucket.',
    );
    return `${plain},_bucket=${bucketOf(key)}${FIELD_SEPARATOR}${field}`;
  };
}

async function hasOtherBucket(files: readonly SalvagedFile[], bucket: string): Promise<boolean> {
  for await (const [key] of walkKeys(files)) if (isEarlyKey(key) && bucketOf(key) !== bucket) return true;
  return false;
}

function bucketOf(key: BinaryKey): string {
  const ids = key.slice(0, key.indexOf(MEASUREMENT)).replace(/\\([, ])/g, '$1');
  return Buffer.from(ids.slice(-8), 'latin1').toString('hex');
}
