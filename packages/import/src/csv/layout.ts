import type { Tags } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { ImportError, type ParseFailure } from '../errors.js';
import type { TimeStyle } from '../time/time-reader.js';
import type { TypedValue } from '../values.js';

/** What the columns of a table mean. Columns are counted from 0. */
export interface Layout {
  readonly names: readonly string[];
  /** The fewest cells that a sound row has. */
  readonly leastCells: number;
  /** Whether spaces around a cell count when it is in quotes, as they do in what programs write for programs. */
  readonly isExact: boolean;
  readonly time: TimeColumns;
  /** Time runs across the table: the name of each value's column is its time. */
  readonly isAcross?: boolean;
  /** Lines that hold the sum of the rows below them. */
  readonly totalLines?: readonly number[];
  /** The columns that tell one row's series from another's. */
  readonly keyColumns: readonly number[];
  readonly values: readonly ValueColumn[];
}

export interface TimeColumns {
  /** Empty if the table has no times. */
  readonly columns: readonly number[];
  readonly style: TimeStyle;
  textOf(cells: readonly string[]): string;
}

export interface ValueColumn {
  readonly column: number;
  /** The time of day of its values, where the row gives only the date. */
  readonly clock?: string;
  read(cells: readonly string[]): TypedValue | ParseFailure | undefined;
  tagsOf(cells: readonly string[]): Tags | ParseFailure;
}

/** The columns that a flag lists, by name or by number from 1. */
export function columnsNamed(flag: string, lists: readonly string[] | undefined, names: readonly string[]): number[] {
  const find = (name: string): number => {
    const wanted = name.trim().normalize();
    if (names.includes(wanted)) return names.indexOf(wanted);
    const alike = names.findIndex((each) => each.toLowerCase() === wanted.toLowerCase());
    return alike < 0 && /^\d+$/.test(wanted) && Number(wanted) <= names.length ? Number(wanted) - 1 : alike;
  };
  return (lists ?? [])
    .flatMap((list) => (find(list) < 0 ? list.split(',') : list))
    .map((name) => {
      if (find(name) >= 0) return find(name);
      const known = names.map(describeValue).join(', ');
      throw new ImportError(
        'BAD_OPTION',
        `${flag}: there is no column ${describeValue(name)}. The columns are ${known}.`,
      );
    });
}
