// InfluxDB's own files: a server's folder, a shard, a TSM file or a backup.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { BatchWriter, sourceOfField } from '@marquise/codec/internal';
import { findPointGroups, readPoints } from '@marquise/tsm';
import { showProblem } from '@marquise/tsm/internal';
import type { Batch } from '@marquise/types';
import { counted } from '@marquise/types/internal';
import { DatabaseFilter } from './database-filter.js';
import { ImportError } from './errors.js';
import type { ImportJob } from './job.js';

const BATCH_BYTES = 128 * 1024;

export async function* readInflux(path: string, job: ImportJob): AsyncGenerator<Batch> {
  if (existsSync(join(path, 'vault.json'))) throw ourVault(path);
  const { database, policy, wal, report, scratchDirectory } = job;
  const selection = { database, policy, walDirectory: wal };
  const databases = new DatabaseFilter(job);
  for (const group of await findPointGroups(path, selection)) {
    if (databases.tagsOf(group) && group.database) report.reading('Database', `${group.database}/${group.policy}`);
  }
  const writer = new BatchWriter();
  const runs = readPoints(path, {
    ...selection,
    scratchDirectory,
    onProblem: (problem) => report.problem(showProblem(problem)),
    onNotice: (message) => report.note(message),
    onProgress: (doneBytes, totalBytes) => report.progress(doneBytes, totalBytes),
  });
  for await (const { seriesKey, field, column, ...place } of runs) {
    const tags = databases.tagsOf(place);
    if (!tags) continue;
    if (column.type === 'word') throw ourVault(path);
    const early = writer.addColumn(sourceOfField(seriesKey, field, column.type, tags), column);
    if (early > 0) {
      report.problem(
        `${seriesKey} ${field}: ${counted(early, 'point')} left out, as Marquise keeps times from 1970 on.`,
      );
    }
    if (writer.pendingBytes >= BATCH_BYTES) yield writer.take(job.origin);
  }
  yield writer.take(job.origin);
}

function ourVault(path: string): ImportError {
  const remedy = 'Pipe it in: marquise read --url file:FOLDER --format jsonl | marquise import -';
  return new ImportError('UNREADABLE_INPUT', `${path} is a Marquise vault, and not InfluxDB's. ${remedy}`);
}
