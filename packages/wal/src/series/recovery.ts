import { setImmediate as turnEventLoop } from 'node:timers/promises';
import type { Logger } from '@marquise/types';
import type { WalEntry } from '../entries/entry.js';
import { readEntries } from '../entries/read-entries.js';
import type { DamageListener } from '../log/damage.js';
import { addToRuns, applyEntry, blockIdOf, type Run, type Runs, type SeriesPoint, splitKey } from './points.js';
import type { Settings } from './settings.js';

/** The points of one series in one two-hour block, in the order of their writing, repeats included. */
export interface SeriesBlock {
  /** `keyspace|series`. */
  readonly key: string;
  readonly keyspace: string;
  readonly series: string;
  readonly blockId: number;
  readonly seconds: Float64Array;
  readonly values: Float64Array;
}

const ENTRIES_PER_TURN = 16;

export function warnOfDamage(logger: Logger): DamageListener {
  return ({ path, offset, skippedBytes, tornTail }) => {
    logger.warn(`${path} has ${tornTail ? 'a torn tail' : 'damage'} at byte ${offset}: ${skippedBytes} bytes skipped.`);
  };
}

/** Calls `visit` for each entry, and lets the event loop turn meanwhile. */
export async function visitEntries<T extends WalEntry>(entries: Iterable<T>, visit: (entry: T) => void): Promise<void> {
  let count = 0;
  for (const entry of entries) {
    visit(entry);
    if (++count % ENTRIES_PER_TURN === 0) await turnEventLoop();
  }
}

/** The points that `wants` accepts and no later entry deletes. */
export async function collectRuns(
  paths: readonly string[],
  { disk, logger }: Settings,
  wants: (key: string, seconds: number) => boolean,
): Promise<Runs> {
  const runs: Runs = new Map();
  for (const path of paths) {
    const foreign = new Set<string>();
    await visitEntries(readEntries(disk, path, { onDamage: warnOfDamage(logger) }), (entry) => {
      for (const key of applyEntry(runs, entry, wants)) foreign.add(key);
    });
    const [example] = foreign;
    if (example !== undefined) {
      logger.warn(`${path} has ${foreign.size} keys, such as ${example}, that are not floats of a keyspace|series.`);
    }
  }
  return runs;
}

/** By key, then by block. */
export function* blocksOf(runs: Runs): Generator<SeriesBlock, void> {
  for (const [key, run] of [...runs].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const names = splitKey(key);
    if (!names) continue;
    for (const [blockId, { seconds, values }] of splitIntoBlocks(run)) {
      yield { key, ...names, blockId, seconds: new Float64Array(seconds), values: new Float64Array(values) };
    }
  }
}

export function pointsOf(runs: Runs): SeriesPoint[] {
  return [...runs].flatMap(([key, run]) => {
    const names = splitKey(key);
    return names ? run.seconds.map((seconds, index) => ({ ...names, seconds, value: run.values[index] })) : [];
  });
}

function splitIntoBlocks(run: Run): [number, Run][] {
  const blocks = new Map<number, Run>();
  run.seconds.forEach((seconds, index) => {
    addToRuns(blocks, blockIdOf(seconds), seconds, run.values[index]);
  });
  return [...blocks].sort(([a], [b]) => a - b);
}
