// From a metric and the choices of its menus to a chart.
import { showTags } from '@marquise/types';
import type { View } from '../view.js';
import type { Census } from './census.js';
import { type Chart, WINDOW } from './chart.js';
import { type Nature, unitOf } from './nature.js';
import { spellGroup, spellSelector } from './spell.js';

/** With more series than this, they are folded into groups. */
const MAX_UNFOLDED = 12;
const SAMPLES_PER_WINDOW = 4;
const QUANTILES: Record<string, number> = { p50: 0.5, p90: 0.9, p99: 0.99 };
const FUNCTIONS: Record<string, string> = {
  rate: 'rate',
  increase: 'increase',
  mean: 'avg_over_time',
  max: 'max_over_time',
  min: 'min_over_time',
  count: 'count_over_time',
};

/** The values of `by` that are no label. Names that start with two underscores are reserved. */
export const [EACH, ALL] = ['__each', '__all'];
const PERCENTILES = { percentiles: 'p50, p90 and p99', p50: 'p50', p90: 'p90', p99: 'p99' };
const WINDOWED = { mean: 'Mean', max: 'Highest', min: 'Lowest', count: 'Number of points' };
const RATES = { rate: 'Rate a second', increase: 'Increase' };
/** The first of each is its default. */
export const SHOWS: Record<Nature['sort'], Record<string, string>> = {
  level: { value: 'Value', ...WINDOWED, ...PERCENTILES, ...RATES },
  counter: { ...RATES, value: 'Total' },
  observations: { ...PERCENTILES, ...WINDOWED, value: 'Latest value' },
  buckets: { ...PERCENTILES, ...RATES },
};
export const AGGS = { sum: 'Sum', avg: 'Mean', max: 'Highest', min: 'Lowest', count: 'Number of series' };

export interface Recipe {
  readonly show: string;
  readonly by: string;
  /** Undefined where there is nothing to choose: series stay apart, or their points are pooled. */
  readonly agg?: string;
  readonly chart: Chart;
}

type Choices = Pick<View, 'where' | 'show' | 'agg' | 'by'>;

/** @param census That of one metric. */
export function recipeOf(census: Census, { sort, gapMs }: Nature, choices: Choices): Recipe {
  const [metric] = census.metrics;
  const isGrouped = choices.by !== undefined && choices.by !== ALL && census.series > 1;
  const [usual] = Object.keys(SHOWS[sort]);
  // Three lines for each group would be a thicket.
  const show = among(SHOWS[sort], choices.show) ?? (usual === 'percentiles' && isGrouped ? 'p99' : usual);
  const names = show === 'percentiles' ? Object.keys(QUANTILES) : show in QUANTILES ? [show] : undefined;
  const by = choices.by ?? (names ? ALL : defaultBy(census));
  const labels = by === ALL ? [] : [by];
  const selector = spellSelector(metric.name, choices.where);
  const shared = {
    title: [metric.name, showTags(choices.where)].filter(Boolean).join(' · '),
    ...(gapMs && { leastWindowMs: SAMPLES_PER_WINDOW * gapMs }),
  };
  if (names) {
    const queries = names.map((name) =>
      quantileQuery(QUANTILES[name], selector, by === EACH ? undefined : labels, sort),
    );
    return { show, by, chart: { ...shared, queries, names, unit: unitOf(metric) } };
  }
  const each = show === 'value' ? selector : `${FUNCTIONS[show]}(${selector}${WINDOW})`;
  const isAdded = sort === 'counter' || show in RATES || show === 'count';
  const usualAgg = isAdded ? 'sum' : (among(AGGS, show) ?? 'avg');
  const agg = by === EACH ? undefined : (among(AGGS, choices.agg) ?? usualAgg);
  const counted = sort === 'buckets' ? '' : unitOf(metric);
  const unit = show === 'count' || agg === 'count' ? '' : show === 'rate' ? `${counted}/s` : counted;
  return { show, by, agg, chart: { ...shared, queries: [agg ? spellGroup(agg, labels, each) : each], unit } };
}

function quantileQuery(quantile: number, selector: string, by: string[] | undefined, sort: Nature['sort']): string {
  const points = selector + WINDOW;
  if (sort === 'buckets') {
    return `histogram_quantile(${quantile}, ${by ? spellGroup('sum', [...new Set([...by, 'le'])], `rate(${points})`) : `rate(${points})`})`;
  }
  const operands = `${quantile}, ${points}`;
  return by ? spellGroup('marquise_pooled_quantile', by, operands) : `quantile_over_time(${operands})`;
}

/** The label that tells the most series apart, and still makes few lines. */
function defaultBy({ series, labels }: Census): string {
  if (series <= MAX_UNFOLDED) return EACH;
  return labels.find(({ valueCount }) => valueCount > 1 && valueCount <= MAX_UNFOLDED)?.name ?? ALL;
}

function among(options: object, choice: string | undefined): string | undefined {
  return choice !== undefined && Object.hasOwn(options, choice) ? choice : undefined;
}
