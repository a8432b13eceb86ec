// Between Marquise's tags and Prometheus's labels. `__name__` is the tag `metric`, with `_` and the tag `field` if there
// is one. A key that means something else on the other side gains a `_` on its way there, and loses it on its way back.
import type { Pair } from '../vaultaire/source-dict.js';
import type { Tags } from './tags.js';

export const NAME_LABEL = '__name__';
/** The name of a series that has no `metric`. */
export const NO_METRIC = 'no_metric';
/** The halves of the NaN with which Prometheus says that a series has ended. It is stored as a float like any other. */
export const [STALE_LOW, STALE_HIGH] = [2, 0x7ff00000];

/** Increments whose writer starts like this are the parts of a histogram, whose names take no `_total`. */
export const HISTOGRAM_WRITER = 'histogram.';

const OUR_KEY = /^(?:metric|field|_kind|_float|_escaped|_writer)_*$/;
const THEIR_KEY = /^__name___*$/;

/** The tag that holds a label. For `__name__` that is `metric`: a name that comes in is never split. */
export function tagKeyOfLabel(label: string): string {
  if (label === NAME_LABEL) return 'metric';
  if (OUR_KEY.test(label)) return `${label}_`;
  return THEIR_KEY.test(label) ? label.slice(0, -1) : label;
}

/** Undefined for `metric` and `field`, which make up the name. */
export function labelOfTagKey(key: string): string | undefined {
  if (key === 'metric' || key === 'field') return undefined;
  if (OUR_KEY.test(key)) return key.endsWith('_') ? key.slice(0, -1) : key;
  return THEIR_KEY.test(key) ? `${key}_` : key;
}

/** An empty tag counts as missing. The name of increments ends in `_total`. */
export function metricNameOf(metric: string | undefined, field: string | undefined, isIncrements: boolean): string {
  const name = (metric || NO_METRIC) + (field ? `_${field}` : '');
  return isIncrements && !name.endsWith('_total') ? `${name}_total` : name;
}

/** Empty labels are dropped. */
export function tagPairsOfLabels(labels: readonly Pair[]): Pair[] {
  return labels.filter(([, value]) => value !== '').map(([label, value]) => [tagKeyOfLabel(label), value]);
}

/** `__name__` comes first, and empty tags are left out. */
export function labelPairsOfTags(tags: Tags, isIncrements: boolean): Pair[] {
  const labels: Pair[] = [[NAME_LABEL, metricNameOf(tags.metric, tags.field, isIncrements)]];
  for (const [key, value] of Object.entries(tags)) {
    const label = labelOfTagKey(key);
    if (label !== undefined && value !== '') labels.push([label, value]);
  }
  return labels;
}

/** The labels of a series as Prometheus names them, with `__name__`. The name of increments ends in `_total`. */
export function prometheusLabels(tags: Tags, isIncrements = false): Tags {
  return Object.fromEntries(labelPairsOfTags(tags, isIncrements));
}
