// The server's own health, in Prometheus's text format.
import { LocalStore } from '@marquise/vault';
import { EVERY_ORIGIN, notGranted } from '../access/access.js';
import { type Call, HttpError, sendText } from './call.js';

/** A sample for each value of one label, or a single one with no label. */
type Samples = number | [label: string, values: Readonly<Record<string, number>>];

export function metrics({ response, rights, vault, monitor }: Call): void {
  // The metrics tell of every origin.
  if (!rights.may('read', EVERY_ORIGIN))
    throw new HttpError(403, 'FORBIDDEN', notGranted(rights, 'read', EVERY_ORIGIN));
  const { requests, points, malformed, refused, failed } = monitor.stats();
  const { user, system } = process.cpuUsage();
  const families = [
    family('marquise_requests_total', 'Requests taken.', ['service', requests]),
    family('marquise_request_errors_total', 'Requests that went wrong.', ['reason', { malformed, refused, failed }]),
    family('marquise_points_stored_total', 'Points stored and acknowledged.', points),
    family('process_cpu_seconds_total', 'User and system CPU time.', (user + system) / 1e6),
    family('process_resident_memory_bytes', 'Resident memory.', process.memoryUsage.rss()),
    family('process_start_time_seconds', 'When the process started, in Unix time.', performance.timeOrigin / 1000),
  ];
  if (vault.store instanceof LocalStore) {
    const { series, shards, diskBytes, cacheBytes, damagedFiles } = vault.store.stats();
    families.push(
      family('marquise_series', 'Addresses that have tags.', series),
      family('marquise_shards', 'Time shards on disk.', shards),
      family('marquise_disk_bytes', 'The size of the shards on disk.', diskBytes),
      family('marquise_cache_bytes', 'Points in memory on their way to compressed files.', cacheBytes),
      family('marquise_damaged_files', 'Files that are in the quarantine, or that reads found damaged.', damagedFiles),
    );
  }
  sendText(response, 200, 'text/plain; version=0.0.4; charset=utf-8', families.join(''));
}

function family(name: string, help: string, samples: Samples): string {
  const lines =
    typeof samples === 'number'
      ? [`${name} ${samples}`]
      : Object.entries(samples[1]).map(([value, count]) => `${name}{${samples[0]}="${value}"} ${count}`);
  return `# HELP ${name} ${help}\n# TYPE ${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}\n${lines.join('\n')}\n`;
}
