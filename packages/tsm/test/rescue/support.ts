import { cpSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toPoints } from '@marquise/columns';
import type { Column } from '@marquise/types';
import type { Disk } from '@marquise/wal';
import { TsmFile } from '../../src/format/tsm-file.js';
import { type ExportOptions, exportData } from '../../src/rescue/export.js';
import type { JobOptions, Problem } from '../../src/rescue/job.js';
import { type ReadPointsOptions, readPoints } from '../../src/rescue/read-points.js';
import { collect, FIXTURE, temporaryFolder } from '../format/support.js';

export const EXPECTED = readFileSync(join(FIXTURE, 'expected.jsonl'), 'utf8');

export interface Heard {
  readonly problems: Problem[];
  readonly notices: string[];
}

function listen(): [Heard, JobOptions] {
  const heard: Heard = { problems: [], notices: [] };
  return [
    heard,
    { onProblem: (problem) => heard.problems.push(problem), onNotice: (notice) => heard.notices.push(notice) },
  ];
}

/** JSON lines, unless told otherwise. */
export async function exported(path: string, options: ExportOptions = {}): Promise<Heard & { text: string }> {
  const [heard, listeners] = listen();
  const chunks = await collect(exportData(path, { format: 'jsonl', ...listeners, ...options }));
  return { ...heard, text: Buffer.concat(chunks).toString() };
}

/** Each point as `series time value`. */
export async function read(path: string, options: ReadPointsOptions): Promise<Heard & { points: string[] }> {
  const [heard, listeners] = listen();
  const runs = await collect(readPoints(path, { ...listeners, ...options }));
  return { ...heard, points: runs.flatMap(({ seriesKey, column }) => pointsOf(seriesKey, column)) };
}

export function pointsOf(seriesKey: string, column: Column): string[] {
  return toPoints(column, { text: true }).map(({ time, value }) => `${seriesKey} ${time} ${value}`);
}

/** Writes a file whose series all have the field `v`. */
export async function writeFile(disk: Disk, path: string, columns: Record<string, Column>): Promise<void> {
  disk.makeDirectory(dirname(path));
  await TsmFile.write(
    path,
    Object.entries(columns).map(([series, column]) => [`${series}#!~#v`, column]),
    { disk },
  );
}

/** A new folder with these parts of the fixture. */
export function copyOf(...parts: string[]): string {
  const folder = temporaryFolder();
  for (const part of parts) cpSync(join(FIXTURE, part), join(folder, part), { recursive: true });
  return folder;
}
