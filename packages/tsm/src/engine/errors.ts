import { type ColumnType, MarquiseError } from '@marquise/types';
import { rangeError } from '@marquise/types/internal';

export interface TypeConflict {
  readonly key: string;
  /** The type that the key has. */
  readonly expected: ColumnType;
  /** The type of the points that were refused. */
  readonly actual: ColumnType;
}

/** Some keys of a write already hold another type. All other points of that write are stored. */
export class TypeConflictError extends MarquiseError<'TYPE_CONFLICT'> {
  override readonly name = 'TypeConflictError';

  constructor(readonly conflicts: readonly TypeConflict[]) {
    const [{ key, expected, actual }, ...others] = conflicts;
    super(
      'TYPE_CONFLICT',
      `${key} holds ${expected} values, so its ${actual} points were refused` +
        `${others.length > 0 ? `, as were those of ${others.length} more` : ''}. The rest was stored. ` +
        'Write them to another field, or delete the old points first.',
    );
  }
}

/** No block can hold a float NaN, so one that reached the log would fail every later snapshot. */
export function nanError(key: string): RangeError {
  return rangeError(
    'UNSUPPORTED_VALUE',
    `${key} is given NaN, which InfluxDB's floats cannot hold. Nothing was stored. Leave it out, or use the type word.`,
  );
}

export function closedError(directory: string): MarquiseError {
  return new MarquiseError('CLOSED', `${directory} has been closed. Open it again.`);
}

export function readOnlyError(directory: string): MarquiseError {
  return new MarquiseError(
    'READ_ONLY',
    `${directory} is open for reading only. Open it without readOnly to change it.`,
  );
}
