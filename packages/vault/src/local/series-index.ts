import { setImmediate } from 'node:timers/promises';
import type { Origin } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type Damage, type Disk, listSegments, type RecordLog, readSegment } from '@marquise/wal';
import { OriginIndex } from './origin-index.js';
import { decodeSeriesRecord, encodeSeriesRecord, type SeriesRecord } from './series-record.js';

const SOURCES_PER_RECORD = 1000;
/** The event loop turns after this many sources are read. */
const SLICE = 1000;

/** What the series log says, once replayed: each origin with its sources. */
export class SeriesIndex {
  readonly origins = new Map<Origin, OriginIndex>();
  /** What could not be read, other than the torn tail of a crash. */
  readonly damage: Damage[] = [];
  /** Whether the last record is that of a clean stop. */
  isSealed = false;
  /** How many sources the log holds, superseded ones included. */
  loggedSources = 0;

  /** Needs no lock. If the owner rewrites the log meanwhile, it starts over. */
  static async read(disk: Disk, directory: string): Promise<SeriesIndex> {
    for (;;) {
      const seriesIndex = new SeriesIndex();
      const segments = listSegments(disk, directory);
      const onDamage = (damage: Damage): void => {
        if (!damage.tornTail) seriesIndex.damage.push(damage);
      };
      const isRewritten = (): boolean => listSegments(disk, directory)[0]?.id !== segments[0]?.id;
      try {
        let pauseAt = SLICE;
        for (const { path } of segments) {
          for (const { payload } of readSegment(disk, path, { onDamage })) {
            seriesIndex.apply(decodeSeriesRecord(payload));
            if (seriesIndex.loggedSources < pauseAt) continue;
            pauseAt = seriesIndex.loggedSources + SLICE;
            await setImmediate();
          }
        }
        if (!isRewritten()) return seriesIndex;
      } catch (error) {
        if (codeOf(error) !== 'ENOENT' || !isRewritten()) throw error;
      }
    }
  }

  get size(): number {
    return [...this.origins.values()].reduce((sum, index) => sum + index.size, 0);
  }

  apply(record: SeriesRecord): void {
    this.isSealed = record.type === 'sealed';
    if (record.type === 'sealed') return;
    const index = this.origins.get(record.origin) ?? new OriginIndex();
    this.origins.set(record.origin, index);
    this.loggedSources += record.sources.length;
    for (const source of record.sources) {
      if (record.type === 'put') index.put(source);
      else index.forget(source.address);
    }
  }

  /** Appends the whole index to a log, each source once. It must not change meanwhile. */
  async appendTo(log: RecordLog): Promise<void> {
    for (const [origin, index] of this.origins) {
      const sources = index.all();
      for (let at = 0; at === 0 || at < sources.length; at += SOURCES_PER_RECORD) {
        if (at > 0) await setImmediate();
        log.append(encodeSeriesRecord({ type: 'put', origin, sources: sources.slice(at, at + SOURCES_PER_RECORD) }));
      }
    }
  }
}
