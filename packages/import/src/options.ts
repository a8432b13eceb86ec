import { describeValue } from '@marquise/types/internal';
import { ImportError } from './errors.js';

const FORMATS = ['csv', 'jsonl', 'line', 'influx', 'prometheus', 'xlsx', 'parquet'] as const;
const TIME_UNITS = ['ns', 'us', 'ms', 's', 'excel', 'filetime', 'ticks'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;

export type Format = (typeof FORMATS)[number];
export type TimeUnit = (typeof TIME_UNITS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** Each of these is a flag of `marquise import`, and overrules what would be found in the input. */
export interface FormatOptions {
  readonly format?: Format;
  readonly encoding?: string;
  /** Of a workbook, by name or by number from '1'. */
  readonly sheet?: string;
  readonly delimiter?: string;
  /** The line of the column names, or 0 if there is none. */
  readonly header?: number;
  /** The column of the time, or those of its parts. Columns go by name, or by number from '1'. */
  readonly time?: readonly string[];
  readonly tag?: readonly string[];
  /** A name may end in a colon and a kind. */
  readonly value?: readonly string[];
  readonly ignore?: readonly string[];
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  readonly timeUnit?: TimeUnit;
  /** That of the first row, for times that have none. */
  readonly year?: number;
  /** For times that name no zone. The default is UTC. */
  readonly timezone?: string;
  /** For rows that have no time, as Unix time in nanoseconds. */
  readonly defaultTime?: bigint;
  readonly database?: string;
  readonly policy?: string;
  /** InfluxDB's wal-dir, if that is not wal/ beside data/. */
  readonly wal?: string;
}

type Rule = readonly [isValid: (value: unknown) => boolean, expected: string];

const oneOf = (values: readonly unknown[]): Rule => [(value) => values.includes(value), `one of ${values.join(', ')}`];
const TEXT: Rule = [(value) => typeof value === 'string', 'a string'];
const COLUMNS: Rule = [(value) => Array.isArray(value) && value.every(TEXT[0]), "an array of strings, as in ['site']"];

const RULES: Record<keyof FormatOptions, Rule> = {
  format: oneOf(FORMATS),
  encoding: TEXT,
  sheet: TEXT,
  delimiter: [(value) => typeof value === 'string' && /^[^"\r\n]+$/.test(value), 'a character such as ";"'],
  header: [(value) => Number.isInteger(value) && Number(value) >= 0, 'the number of a line, or 0 for no header'],
  time: COLUMNS,
  tag: COLUMNS,
  value: COLUMNS,
  ignore: COLUMNS,
  decimal: oneOf(DECIMAL_MARKS),
  dateOrder: oneOf(DATE_ORDERS),
  timeUnit: oneOf(TIME_UNITS),
  year: [(value) => Number.isInteger(value) && Number(value) >= 1970 && Number(value) <= 2554, 'a year such as 2024'],
  timezone: TEXT,
  defaultTime: [
    (value) => typeof value === 'bigint' && BigInt.asUintN(64, value) === value,
    'a bigint of nanoseconds, from 0 to 2^64 - 1',
  ],
  database: TEXT,
  policy: TEXT,
  wal: TEXT,
};

/** Refuses a value that no input could make sense of. */
export function checkOptions(options: FormatOptions): void {
  for (const [name, [isValid, expected]] of Object.entries(RULES)) {
    const value = options[name as keyof FormatOptions];
    if (value === undefined || isValid(value)) continue;
    throw new ImportError('BAD_OPTION', `The option "${name}" is ${describeValue(value)}. Give ${expected}.`);
  }
}
