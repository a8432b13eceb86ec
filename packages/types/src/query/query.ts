import type { TimeRange } from '../column.js';
import { recogniseCopies } from '../copies.js';
import { messageOf } from '../errors.js';
import { isKind, KINDS, type Kind } from '../model/point.js';
import { describeValue } from '../text.js';
import type { Address } from '../vaultaire/address.js';
import { TimeStamp } from '../vaultaire/timestamp.js';
import type { Selector } from './match.js';
import { Zone } from './zone.js';

const AGGREGATES = ['mean', 'sum', 'min', 'max', 'count', 'first', 'last', 'rate', 'extremes'] as const;

/** `p99` is a percentile. `extremes` is the lowest and the highest point of each window, at their own times. */
export type Aggregate = (typeof AGGREGATES)[number] | `p${number}`;

export interface Query extends Selector {
  /** One address, in place of the matchers. */
  readonly address?: Address;
  readonly range: TimeRange;
  /** Only points of these kinds. */
  readonly kinds?: readonly Kind[];
  /** The width of a window in nanoseconds. Windows start at its multiples. Without it, `agg` covers the whole range. */
  readonly every?: bigint;
  /** Makes a window this many calendar months. `every` must then be given too, as about their length. */
  readonly months?: number;
  /** Makes windows follow the clocks of this zone, such as `Europe/Berlin`. Weeks then start on Mondays. */
  readonly timezone?: string;
  /** `mean` if only `every` is given. */
  readonly agg?: Aggregate;
  /** Series that agree on these tags are aggregated together. Without it, each stays apart. */
  readonly by?: readonly string[];
  readonly descending?: boolean;
  /** The most points of each series. */
  readonly limit?: number;
}

/** A query that is wrong or asks too much. `parameter` is the part to change. */
export class QueryError extends RangeError {
  static {
    recogniseCopies(QueryError, 'QueryError');
  }

  constructor(
    readonly parameter: string,
    readonly problem: string,
    readonly code: 'BAD_QUERY' | 'QUERY_TOO_LARGE' = 'BAD_QUERY',
  ) {
    super(`${parameter}: ${problem}`);
  }
}

/** The percentile that an aggregate such as `p99.9` names. */
export function percentileOf(aggregate: string): number | undefined {
  const percentile = Number(/^p(\d+(\.\d+)?)$/.exec(aggregate)?.[1]);
  return percentile <= 100 ? percentile : undefined;
}

/** Returns the query, or throws a `QueryError`. */
export function checkQuery(query: Query): Query {
  const { every, months, timezone, agg, by, limit, kinds, descending } = query;
  const need = (parameter: string, value: unknown, isRight: boolean, what: string): void => {
    if (value !== undefined && !isRight) throw new QueryError(parameter, `give ${what}, not ${describeValue(value)}.`);
  };
  const isAggregate = AGGREGATES.some((name) => name === agg) || percentileOf(String(agg)) !== undefined;
  need('agg', agg, isAggregate, `one of ${AGGREGATES.join(', ')}, or a percentile such as p99`);
  need(
    'every',
    every,
    typeof every === 'bigint' && every > 0n && every <= TimeStamp.MAX,
    "a duration above 0, such as '1m'",
  );
  need(
    'months',
    months,
    Number.isInteger(months) && Number(months) > 0 && Number(months) <= 6000 && every !== undefined,
    'a whole number up to 6000, beside every',
  );
  need('timezone', timezone, typeof timezone === 'string', 'a name such as Europe/Berlin');
  if (timezone !== undefined) checkZone(timezone);
  need('limit', limit, Number.isSafeInteger(limit) && Number(limit) > 0, 'a whole number above 0');
  need('by', by, Array.isArray(by) && by.every((key) => typeof key === 'string'), 'a list of tag keys');
  need('descending', descending, typeof descending === 'boolean', 'true or false');
  need('kinds', kinds, Array.isArray(kinds), 'a list of kinds');
  for (const kind of kinds ?? []) need('kind', kind, isKind(kind), `one of ${KINDS.join(', ')}`);
  if (by && agg === undefined && every === undefined)
    throw new QueryError('by', 'grouping needs an aggregate. Add agg, or every.');
  if (query.address !== undefined && query.matchers.length > 0)
    throw new QueryError('address', 'give either tags or an address.');
  return query;
}

export function checkZone(timezone: string): string {
  try {
    new Zone(timezone);
    return timezone;
  } catch (error) {
    throw new QueryError('timezone', messageOf(error));
  }
}
