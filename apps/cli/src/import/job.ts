// What every reader of an import is given: the user's choices, somewhere to say what it finds, and where points go.
import { type Batch, MarquiseError, type Origin, type Tags } from '@marquise/types';

export const FORMATS = ['csv', 'jsonl', 'line', 'influx'] as const;
export const TIME_UNITS = ['ns', 'us', 'ms', 's', 'excel'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;

export type Format = (typeof FORMATS)[number];
export type TimeUnit = (typeof TIME_UNITS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** Each of these is a flag, and overrules what would be found in the input. */
export interface Choices {
  readonly format?: Format;
  readonly encoding?: string;
  readonly delimiter?: string;
  /** The line of the column names, or 0 if there is none. */
  readonly header?: number;
  readonly time?: readonly string[];
  readonly tag?: readonly string[];
  /** A name may end in a colon and a kind. */
  readonly value?: readonly string[];
  readonly ignore?: readonly string[];
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  readonly timeUnit?: TimeUnit;
  readonly timezone?: string;
  readonly defaultTime?: bigint;
  readonly database?: string;
  readonly policy?: string;
  readonly wal?: string;
}

export interface Report {
  /** Part of the input gives no points. The rest is still read. */
  problem(message: string): void;
  /** Something was assumed or passed over, which the user should know. */
  note(message: string): void;
  /** How the input is read, for a dry run. */
  reading(subject: string, finding: string): void;
  column(index: number, name: string, role: string): void;
  progress(doneBytes: number, totalBytes: number): void;
}

export interface Job extends Choices {
  readonly origin: Origin;
  /** For every point. They replace the input's own. */
  readonly tags: Tags;
  readonly report: Report;
  /** Resolves when there is room for more. */
  deliver(batch: Batch): Promise<void>;
}

/** Stops an import. `AMBIGUOUS_INPUT` names the flag that settles it. */
export class ImportError extends MarquiseError<'AMBIGUOUS_INPUT' | 'UNREADABLE_INPUT'> {
  override readonly name = 'ImportError';
}

/** Why one cell or record cannot be read. It is not an `Error`, because bad input can hold millions. */
export class Flaw {
  /** `column` is given if the fault is not in the cell that was being read. */
  constructor(
    readonly message: string,
    readonly column?: number,
  ) {}
}
