// What every reader of an import is given: the user's options, and somewhere to say what it finds.
import type { Origin, Tags } from '@marquise/types';
import type { FormatOptions } from './options.js';

export interface Reporter {
  /** Part of the input gives no points. The rest is still read. */
  problem(message: string): void;
  /** Something was assumed or passed over, which the user should know. */
  note(message: string): void;
  /** How the input is read, for a dry run. */
  reading(subject: string, finding: string): void;
  column(index: number, name: string, role: string): void;
  progress(doneBytes: number, totalBytes: number): void;
}

export interface ImportJob extends FormatOptions {
  readonly origin: Origin;
  /** For every point. They replace the input's own. */
  readonly tags: Tags;
  readonly report: Reporter;
  /** Where InfluxDB's archives and logs are unpacked. */
  readonly scratchDirectory?: string;
}
