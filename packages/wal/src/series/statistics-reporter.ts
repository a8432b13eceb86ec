import type { WalStatistics } from '../wal.js';

export type StatisticsSink = (
  metric: 'wal.write.count' | 'wal.segment.size',
  tags: Readonly<Record<string, string>>,
  value: number,
) => void;

export const STATISTICS_INTERVAL_MS = 20_000;

/** Returns a function that sends the sizes, and the writes since its last call. */
export function statisticsReporter(): (statistics: WalStatistics, sink: StatisticsSink) => void {
  let reported = { writeOk: 0, writeErr: 0 };
  return (statistics, sink) => {
    const before = reported;
    reported = statistics;
    sink('wal.write.count', { status: 'ok' }, statistics.writeOk - before.writeOk);
    sink('wal.write.count', { status: 'err' }, statistics.writeErr - before.writeErr);
    sink('wal.segment.size', { segment: 'old' }, statistics.oldSegmentsDiskBytes);
    sink('wal.segment.size', { segment: 'current' }, statistics.currentSegmentDiskBytes);
  };
}
