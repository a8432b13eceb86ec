import { join } from 'node:path';
import { codeOf } from '@marquise/types/internal';
import type { Disk } from '../disk/disk.js';

export interface SegmentInfo {
  readonly id: number;
  readonly sizeBytes: number;
}

export interface SegmentFile extends SegmentInfo {
  readonly path: string;
}

const SEGMENT_NAME = /^_(\d{5,15})\.wal$/;
const LAST_ID_NAME = /^_(\d{5,15})\.last$/;

export function segmentPath(directory: string, id: number): string {
  return join(directory, `${stem(id)}.wal`);
}

/** An empty file that stands in for the newest segment once that is removed, so that its id is not given out again. */
export function lastIdPath(directory: string, id: number): string {
  return join(directory, `${stem(id)}.last`);
}

/** The segments in a directory, oldest first. A missing directory has none. */
export function listSegments(disk: Disk, directory: string): SegmentFile[] {
  return listIds(disk, directory, SEGMENT_NAME).flatMap((id) => {
    const path = segmentPath(directory, id);
    const status = disk.stat(path);
    return status && !status.isDirectory ? [{ id, path, sizeBytes: status.sizeBytes }] : [];
  });
}

export function listLastIds(disk: Disk, directory: string): number[] {
  return listIds(disk, directory, LAST_ID_NAME);
}

function stem(id: number): string {
  return `_${String(id).padStart(5, '0')}`;
}

function listIds(disk: Disk, directory: string, pattern: RegExp): number[] {
  try {
    const ids = disk.list(directory).flatMap((name) => pattern.exec(name)?.slice(1).map(Number) ?? []);
    return [...new Set(ids)].sort((a, b) => a - b);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}
