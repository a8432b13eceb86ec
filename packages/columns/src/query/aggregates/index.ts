import type { Aggregate, Query } from '@marquise/types';
import { percentileOf } from '@marquise/types/internal';
import type { QueryContext } from '../context.js';
import { Percentile } from './percentile.js';
import { Bound, Edge, Extremes } from './picks.js';
import { Rate } from './rate.js';
import type { Reducer } from './reducer.js';
import { Count, Sum } from './sums.js';

/** Whether an aggregate means anything for text and binary points. Those that do not pass them over. */
export function takesAnyKind(aggregate: Aggregate): boolean {
  return aggregate === 'count' || aggregate === 'first' || aggregate === 'last';
}

export function reducerFor(aggregate: Aggregate, query: Query, context: QueryContext): Reducer {
  switch (aggregate) {
    case 'count':
      return new Count();
    case 'sum':
    case 'mean':
      return new Sum(aggregate === 'mean');
    case 'min':
    case 'max':
      return new Bound(aggregate === 'max' ? 1 : -1);
    case 'extremes':
      return new Extremes(query.descending === true);
    case 'first':
    case 'last':
      return new Edge(aggregate);
    case 'rate':
      return new Rate(query);
    default:
      return new Percentile(percentileOf(aggregate) as number, context);
  }
}
