// From the entries of the head to segments, and to a snapshot or a delta of the series.
import { DEAD } from '@marquise/columns/internal';
import {
  chooseWindow,
  Memtable,
  pacerOf,
  type Window,
  weeksOf,
  writeMemtable,
  writeTable,
} from '@marquise/vault/internal';
import {
  type Contents,
  keyOfWindow,
  type Loss,
  lastSeqOf,
  type Manifest,
  pointShards,
  type SegmentInfo,
  seriesBlobsOf,
  windowOfKey,
  withShards,
} from '../format/manifest.js';
import { replay } from '../read/logged-points.js';
import { readLogged } from '../read/ranges.js';
import type { Replica } from '../read/replica.js';
import { Draft } from './draft.js';

const MAX_DELTAS = 8;
/** Past this many, the first losses stand for the rest. */
const MAX_LOSSES = 100;

type SeriesPart = Pick<Manifest, 'snapshot' | 'deltas'>;

/**
 * Flushes the entries that the head is known to have. False if another server has flushed some meanwhile.
 * @param isFinal Leaves the series as one snapshot.
 */
export function flush(replica: Replica, isFinal: boolean): Promise<boolean> {
  const { head } = replica;
  const { keep, clock, logger } = head.context;
  const base = head.contents;
  const losses: Loss[] = [];
  return Draft.commit(head, async (draft) => {
    const memtable = new Memtable(keep);
    await replay(head, base.entries, { memtable, losses });
    const added: [string, SegmentInfo][] = [];
    for (const window of windowsFor(memtable, base.manifest, clock.now())) {
      const segment = await draft.segment((writer) => writeMemtable(writer, memtable, window, keep, pacerOf(clock)));
      if (segment) added.push([keyOfWindow(window), segment]);
    }
    const series = await flushSeries(replica, base, isFinal, draft, losses);
    for (const { name, offset, problem } of losses) logger.warn(`${name} is damaged at byte ${offset}: ${problem}.`);

    return (manifest) => {
      if (signatureOf(manifest) !== signatureOf(base.manifest)) return undefined;
      const shards = added.map(([key, segment]) => [key, [...(manifest.shards[key] ?? []), segment]]);
      return {
        ...withShards(manifest, Object.fromEntries(shards)),
        ...series,
        flushed: lastSeqOf(base),
        losses: joinLosses([...manifest.losses, ...losses]),
      };
    };
  });
}

/** Only a flush changes it. */
function signatureOf(manifest: Manifest): string {
  return [manifest.flushed, ...seriesBlobsOf(manifest).map(({ name }) => name)].join();
}

function joinLosses(losses: readonly Loss[]): Loss[] {
  const distinct = [...new Map(losses.map((loss) => [`${loss.name} ${loss.lost}`, loss])).values()];
  return ['points', 'tags'].flatMap((kind) => distinct.filter(({ lost }) => lost === kind).slice(0, MAX_LOSSES));
}

function windowsFor(memtable: Memtable, manifest: Manifest, nowMs: number): Set<Window> {
  const taken = Object.keys(pointShards(manifest)).map(windowOfKey);
  const windows = new Set<Window>();
  for (const week of weeksOf(memtable)) {
    const known = taken.find(({ firstWeek, lastWeek }) => firstWeek <= week && week <= lastWeek);
    windows.add(known ?? taken[taken.push(chooseWindow(week, nowMs, taken)) - 1]);
  }
  return windows;
}

/** A delta is the logged changes themselves, each as: | its entry's seq f64 | changes |. It is ten times slower to load. */
async function flushSeries(
  replica: Replica,
  { manifest, entries }: Contents,
  isFinal: boolean,
  draft: Draft,
  losses: Loss[],
): Promise<SeriesPart> {
  const { snapshot, deltas } = manifest;
  const changes = entries.filter(({ seq, series }) => series && seq > (snapshot?.seq ?? 0));
  const isWanted = isFinal && (deltas.length > 0 || replica.series.losses.length > 0);
  if (changes.length === 0 && !isWanted) return { snapshot, deltas };
  const sizes = [...deltas.map(({ sizeBytes }) => sizeBytes), ...changes.map(({ series }) => series?.[1] ?? 0)];
  if (isFinal || deltas.length >= MAX_DELTAS || sizes.reduce((a, b) => a + b) > (snapshot?.sizeBytes ?? 0)) {
    return { snapshot: await writeSnapshot(replica, draft, losses), deltas: [] };
  }
  const records: Uint8Array[][] = [];
  for await (const [{ seq }, bytes] of readLogged(replica.head, changes, 'series', (loss) => losses.push(loss))) {
    records.push([new Uint8Array(Float64Array.of(seq).buffer), bytes]);
  }
  return {
    snapshot,
    deltas: [...deltas, { ...(await draft.records('changes', records)), seq: changes[changes.length - 1].seq }],
  };
}

/** It may be of a later entry than the last that is flushed. Readers skip the changes that it has. */
async function writeSnapshot({ head, series }: Replica, draft: Draft, losses: Loss[]): Promise<Manifest['snapshot']> {
  const { table, seq, traits, liveCount } = await series.catchUp(() => {
    const { table, seq } = series;
    losses.push(...series.losses.filter((loss) => !head.contents.manifest.losses.includes(loss)));
    return { table, seq, traits: table.traits.slice(0, table.count), liveCount: table.liveCount };
  });
  const records: Uint8Array[][] = [];
  const isKept = (id: number): boolean => id < traits.length && (traits[id] & DEAD) === 0;
  const content = { origin: head.origin, table, count: traits.length, isKept };
  await writeTable((record) => records.push(record), content, pacerOf(head.context.clock));
  return { ...(await draft.records('series', records)), seq, count: liveCount };
}
