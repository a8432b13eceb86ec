import type { Clock } from '@marquise/types';
import type { Disk } from '@marquise/wal';
import type { Keep, Point } from './model.js';

export interface Subject {
  write(points: readonly Point[]): Promise<void>;
  delete(keys: readonly number[], from: number, to: number): Promise<void>;
  read(key: number, from: number, to: number, descending: boolean): AsyncIterable<Point[]>;
  snapshot?(): Promise<void>;
  compact(): Promise<void>;
  /** Must delete all before `time`, which is a multiple of TIMES_PER_WEEK. */
  dropBefore?(time: number): Promise<void>;
  close(): Promise<void>;
}

export interface SubjectOptions {
  readonly disk: Disk;
  readonly clock: Clock;
  readonly keep: Keep;
  readonly readOnly: boolean;
  /** The same through a run, and different between runs. */
  readonly variant: number;
}

export type OpenSubject = (options: SubjectOptions) => Promise<Subject>;

export const TIMES_PER_WEEK = 1024;

export function numberOf(value: bigint | Uint8Array): number {
  return Number(typeof value === 'bigint' ? value : Buffer.from(value).toString());
}
