// All that the engine asks of the data.

/** With `__name__`, and with no empty values. */
export type Labels = Readonly<Record<string, string>>;

/** Regular expressions are RE2's, and match a whole value. A missing label counts as empty. */
export interface LabelMatcher {
  readonly name: string;
  readonly op: '=' | '!=' | '=~' | '!~';
  readonly value: string;
}

export interface Series {
  readonly labels: Labels;
  /** Unix time in whole milliseconds, ascending. A time may repeat. */
  readonly times: Float64Array;
  /** The NaN with the bits `0x7ff0000000000002` marks the series as stale. */
  readonly values: Float64Array;
  /**
   * Present if `values` are increments and not a running total: the sum of those before the range. The series may then
   * have no samples at all. It exists from the range's start if `exists`, and else from its first sample.
   */
  readonly before?: { readonly exists: boolean; readonly total: number };
}

export interface SelectHints {
  /** Both ends are included. */
  readonly startMs: number;
  readonly endMs: number;
  /** False under `rate` and `increase`, where `before.total` may be left at 0. */
  readonly needsTotals: boolean;
  readonly signal?: AbortSignal;
  /** Adds a warning to the result. */
  readonly warn: (message: string) => void;
}

export interface Storage {
  /** Batches of series, each label set once. A batch's arrays need last only until the next batch is asked for. */
  select(
    matchers: readonly LabelMatcher[],
    hints: SelectHints,
  ): Iterable<readonly Series[]> | AsyncIterable<readonly Series[]>;
}
