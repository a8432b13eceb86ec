// Two small objects that no point depends on, so a damaged one counts as empty.
//
//   m2.ORIGIN.metadata   { "version": 2, "metrics": [[name, type, help, unit], ...] }
//   m2.clock             { "version": 2, "time": { "trustedMs": 1790000000000 } }      what retention knows of the time
import type { MetricMetadata, Origin } from '@marquise/types';
import {
  mergeMetadata,
  metadataOfRows,
  rowsOfMetadata,
  type TimeKeeper,
  type TrustedTime,
} from '@marquise/vault/internal';
import { checkVersion } from '../errors.js';
import { type Access, encodeJson, fieldsOf, readRest, update } from '../objects.js';
import { fixedName, PREFIX } from './format/names.js';

const VERSION = 2;
const CLOCK = `${PREFIX}clock`;

export async function readMetadata({ objects }: Access, origin: Origin): Promise<Map<string, MetricMetadata>> {
  const name = fixedName(origin, 'metadata');
  return metadataOf(name, (await readRest(objects, name))?.bytes);
}

export function recordMetadata(
  access: Access,
  origin: Origin,
  given: ReadonlyMap<string, MetricMetadata>,
): Promise<void> {
  const name = fixedName(origin, 'metadata');
  return update(access, name, (bytes) => {
    const known = metadataOf(name, bytes);
    const merged = mergeMetadata(known, given);
    return merged === known ? undefined : encodeJson({ version: VERSION, metrics: rowsOfMetadata(merged) });
  });
}

export async function openTimeKeeper({ objects }: Access): Promise<TimeKeeper> {
  const time = checked(CLOCK, (await readRest(objects, CLOCK))?.bytes).time as TrustedTime | undefined;
  return {
    last: typeof time?.trustedMs === 'number' ? time : undefined,
    save: (next) => objects.put(CLOCK, encodeJson({ version: VERSION, time: next })),
  };
}

function metadataOf(name: string, bytes: Uint8Array | undefined): Map<string, MetricMetadata> {
  const { metrics } = checked(name, bytes);
  return metadataOfRows(Array.isArray(metrics) ? metrics : []);
}

function checked(name: string, bytes: Uint8Array | undefined): Record<string, unknown> {
  const fields = fieldsOf(bytes);
  checkVersion(`The Ceph object ${name}`, fields.version, VERSION);
  return fields;
}
