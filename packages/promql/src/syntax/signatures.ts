import type { ValueType } from './ast.js';

export interface Signature {
  readonly takes: readonly ValueType[];
  readonly gives: ValueType;
  /** How often the last argument may come, if not just once. */
  readonly last?: 'optional' | 'any';
}

/** The one addition to the language: a quantile of all the observations of a group's series. */
export const POOLED_QUANTILE = 'marquise_pooled_quantile';

function each(names: string, takes: ValueType[], more?: Partial<Signature>): [string, Signature][] {
  return names.split(' ').map((name) => [name, { takes, gives: 'vector', ...more }]);
}

export const AGGREGATIONS = new Map([
  ...each('sum avg min max count group stddev stdvar', ['vector']),
  ...each('topk bottomk quantile', ['scalar', 'vector']),
  ...each('count_values', ['string', 'vector']),
  ...each(POOLED_QUANTILE, ['scalar', 'matrix']),
]);

export const FUNCTIONS = new Map([
  ...each('abs ceil floor exp sqrt ln log2 log10 sgn deg rad', ['vector']),
  ...each('sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh', ['vector']),
  ...each('absent sort sort_desc timestamp', ['vector']),
  ...each('minute hour day_of_week day_of_month day_of_year days_in_month', ['vector'], { last: 'optional' }),
  ...each('month year', ['vector'], { last: 'optional' }),
  ...each('round', ['vector', 'scalar'], { last: 'optional' }),
  ...each('clamp', ['vector', 'scalar', 'scalar']),
  ...each('clamp_min clamp_max', ['vector', 'scalar']),
  ...each('rate increase delta irate idelta deriv changes resets', ['matrix']),
  ...each('sum_over_time avg_over_time min_over_time max_over_time stddev_over_time stdvar_over_time', ['matrix']),
  ...each('count_over_time first_over_time last_over_time present_over_time absent_over_time', ['matrix']),
  ...each('quantile_over_time', ['scalar', 'matrix']),
  ...each('predict_linear', ['matrix', 'scalar']),
  ...each('histogram_quantile', ['scalar', 'vector']),
  ...each('histogram_fraction', ['scalar', 'scalar', 'vector']),
  ...each('label_replace', ['vector', 'string', 'string', 'string', 'string']),
  ...each('label_join', ['vector', 'string', 'string', 'string'], { last: 'any' }),
  ...each('vector', ['scalar']),
  ...each('scalar', ['vector'], { gives: 'scalar' }),
  ...each('time pi', [], { gives: 'scalar' }),
]);

const NATIVE = /^histogram_(?:avg|count|sum|stddev|stdvar)$/;
const EXPERIMENTAL = new Set(
  `double_exponential_smoothing end histogram_quantiles info limit_ratio limitk mad_over_time max_of min_of range
  sort_by_label sort_by_label_desc start start_timestamp step ts_of_first_over_time ts_of_last_over_time
  ts_of_max_over_time ts_of_min_over_time`.split(/\s+/),
);

/** Why a name that is in neither table cannot be called. */
export function refusalOf(name: string): string {
  if (EXPERIMENTAL.has(name)) return `${name} is experimental in Prometheus, and not supported`;
  if (NATIVE.test(name)) {
    return `${name} is for native histograms, which are not supported. Use the _sum, _count and _bucket series`;
  }
  const hint = FUNCTIONS.has(name.toLowerCase()) ? `. Write it as ${name.toLowerCase()}` : '';
  return `there is no function named ${name.slice(0, 100)}${hint}`;
}
