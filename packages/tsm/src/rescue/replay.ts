// Turns a shard's WAL into TSM files in scratch space, so that a log of any size is read like the rest of the shard.
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { concat, deduplicate, exclude, type Keep, sizeOf } from '@marquise/columns';
import type { Column, TimeRange } from '@marquise/types';
import { codeOf, counted, messageOf } from '@marquise/types/internal';
import { readEntries, type WalEntry } from '@marquise/wal';
import { RowRecord } from '../engine/rows.js';
import { type BinaryKey, toTextKey } from '../format/keys.js';
import { ALL_TIME } from '../format/time-ranges.js';
import { TsmWriter } from '../format/tsm-writer.js';
import type { Job } from './job.js';
import { SalvagedFile } from './salvaged-file.js';

const SPILL_BYTES = 48 * 1024 * 1024;
/** What the objects of a column cost, which dwarfs its points when a write has one for each key. */
const COLUMN_OVERHEAD_BYTES = 400;

/** The sound entries of a segment, with an engine's rows as writes. The rest is reported. */
export function* salvageEntries(job: Job, path: string): Generator<WalEntry> {
  try {
    const entries = readEntries(job.disk, path, {
      keyEncoding: 'latin1',
      onDamage({ offset, skippedBytes, tornTail }) {
        const what = tornTail ? 'the log ends in an entry that is unfinished or damaged' : 'log entries are damaged';
        const message = `${what}; the writes or deletes in ${counted(skippedBytes, 'byte')} are lost`;
        job.report({ kind: 'damaged', path, offset, message });
      },
    });
    for (const entry of entries) yield (entry.type === 'record' && rowsAsWrite(entry.payload, path)) || entry;
  } catch (error) {
    job.reportError(error, path, 'its writes and deletes are left out');
  }
}

/** Undefined for a record in some other program's layout. */
function rowsAsWrite(payload: Uint8Array, path: string): WalEntry | undefined {
  try {
    return { type: 'write', columns: RowRecord.decode(payload, path).toColumns() };
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return undefined;
  }
}

/** Adds the files to `into`, oldest first. The caller closes them, also after a failure. */
export async function replay(job: Job, segments: readonly string[], keep: Keep, into: SalvagedFile[]): Promise<void> {
  const firstSpill = into.length;
  const held = new Map<BinaryKey, Column[]>();
  let heldBytes = 0;

  const spill = async (label: string): Promise<void> => {
    const path = held.size > 0 && (await writeHeld(job, held, keep, label));
    const file = path && (await SalvagedFile.open(job, { path, label, hasTombstones: false }));
    if (file) into.push(file);
    held.clear();
    heldBytes = 0;
  };
  // A delete in the log reaches only what the log wrote before it. The shard's own files have tombstones.
  const remove = (keys: readonly BinaryKey[], range: TimeRange): void => {
    for (const key of keys) {
      for (const file of into.slice(firstSpill)) file.tombstones.add(key, range);
      const columns = held.get(key);
      const left = columns && exclude(deduplicate(concat(columns), keep), range);
      if (left && left.times.length > 0) held.set(key, [left]);
      else held.delete(key);
    }
  };

  for (const path of segments) {
    for (const entry of salvageEntries(job, path)) {
      if (entry.type === 'delete') remove(entry.keys, ALL_TIME);
      if (entry.type === 'deleteRange') remove(entry.keys, entry.range);
      if (entry.type === 'record') job.notice(`${dirname(path)} holds records that are not points. They are left out.`);
      if (entry.type !== 'write') continue;
      for (const [key, column] of entry.columns) {
        // A file has one type for each key.
        if (heldBytes > SPILL_BYTES || (held.get(key)?.[0] ?? column).type !== column.type) await spill(path);
        if (!held.get(key)?.push(column)) held.set(key, [column]);
        heldBytes += sizeOf(column) + COLUMN_OVERHEAD_BYTES;
      }
    }
    await setImmediate();
  }
  if (segments.length > 0) await spill(segments[segments.length - 1]);
}

/** Returns the path of the new file, unless no key could be written. */
async function writeHeld(
  job: Job,
  held: Map<BinaryKey, Column[]>,
  keep: Keep,
  label: string,
): Promise<string | undefined> {
  const writer = new TsmWriter(job.disk, join(job.makeScratch(), 'log.tsm'));
  try {
    for (const key of [...held.keys()].sort()) {
      const column = deduplicate(concat(held.get(key) as Column[]), keep);
      await writer.write(key, withoutNan(job, key, column, label)).catch((error) => {
        if (codeOf(error) !== 'BAD_KEY' && codeOf(error) !== 'KEY_TOO_LONG') throw error;
        job.report({ kind: 'damaged', path: label, message: `a write is left out: ${messageOf(error)}` });
      });
    }
    if (!writer.isEmpty) {
      await writer.finish();
      return writer.path;
    }
  } catch (error) {
    await writer.abort();
    throw error;
  }
  await writer.abort();
  return undefined;
}

/** No server writes a NaN and no block can hold one, but InfluxDB's log has no checksum to keep it out. */
function withoutNan(job: Job, key: BinaryKey, column: Column, path: string): Column {
  if (column.type !== 'float' || !column.values.includes(Number.NaN)) return column;
  const { times, values } = column;
  for (const time of times.filter((_, i) => Number.isNaN(values[i]))) {
    const range = { from: time, to: time };
    job.report({ kind: 'damaged', path, key: toTextKey(key), range, message: 'a value is NaN; the point is left out' });
  }
  const isNumber = (_: unknown, i: number): boolean => !Number.isNaN(values[i]);
  return { type: 'float', times: times.filter(isNumber), values: values.filter(isNumber) };
}
