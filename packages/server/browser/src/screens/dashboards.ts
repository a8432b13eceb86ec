// The dashboards for what Marquise's own collectors tell. A chart appears once its metric does.
import type { Metric } from '../promql/census.js';
import { type Chart, PER_SECOND, WINDOW } from '../promql/chart.js';

export const REQUESTS = 'http_server_request_duration_seconds';
export const FAILED_REQUESTS = `${REQUESTS}{status=~"5.."}`;
/** Process totals may have been scraped, as seldom as every 15 s. */
const SAMPLED_WINDOW_MS = 30_000;

interface Entry extends Chart {
  readonly metric: string;
  /** The metric's name is a common word, so its `unit` tag must be the chart's too. */
  readonly isCommon?: boolean;
}

const pooled = (quantile: number, by = ''): string =>
  `marquise_pooled_quantile${by}(${quantile}, ${REQUESTS}${WINDOW})`;
const counted = (selector: string): string => `sum by (route) (count_over_time(${selector}${WINDOW}))`;
const level = (title: string, metric: string, unit: string): Entry => ({ title, metric, unit, queries: [metric] });
const host = (title: string, metric: string, unit: string): Entry => ({
  title,
  metric,
  unit,
  isCommon: true,
  queries: [`${metric}{unit="${unit}"}`],
});

export const HTTP = 'HTTP requests';

const DASHBOARDS: Record<string, Entry[]> = {
  [HTTP]: [
    { title: 'Requests by route', metric: REQUESTS, unit: '/s', queries: [counted(REQUESTS) + PER_SECOND] },
    {
      title: 'Errors (5xx) by route',
      metric: REQUESTS,
      unit: 'ratio',
      queries: [`(${counted(FAILED_REQUESTS)} or 0 * ${counted(REQUESTS)}) / ${counted(REQUESTS)}`],
    },
    { title: 'p99 latency by route', metric: REQUESTS, unit: 'seconds', queries: [pooled(0.99, ' by (route) ')] },
  ],
  'Node process': [
    {
      title: 'Process CPU, of one core',
      metric: 'process_cpu_seconds_total',
      unit: 'ratio',
      queries: [`rate(process_cpu_seconds_total${WINDOW})`],
      leastWindowMs: SAMPLED_WINDOW_MS,
    },
    {
      title: 'Process memory',
      metric: 'nodejs_heap_size_used_bytes',
      unit: 'bytes',
      queries: ['process_resident_memory_bytes', 'nodejs_heap_size_total_bytes', 'nodejs_heap_size_used_bytes'],
      names: ['Resident', 'Heap', 'Heap used'],
    },
    level('Event loop lag, p99', 'nodejs_eventloop_lag_p99_seconds', 'seconds'),
  ],
  Host: [
    host('CPU', 'cpu', 'percent'),
    host('Memory used', 'memory', 'bytes'),
    host('Load, 1 min', 'load', 'tasks'),
    host('Disk used', 'disk', 'bytes'),
    host('Network in', 'network_in', 'bytes/s'),
    host('Network out', 'network_out', 'bytes/s'),
  ],
};

export const DASHBOARD_METRICS = Object.values(DASHBOARDS).flatMap((entries) => entries.map(({ metric }) => metric));

/** The dashboards that these metrics fill, each with one of its metrics. */
export function dashboardsOf(metrics: readonly Metric[]): { title: string; charts: Chart[]; metric: Metric }[] {
  const metricOf = ({ metric, isCommon, unit }: Entry): Metric | undefined =>
    metrics.find(({ name, newest }) => name === metric && (!isCommon || newest.unit === unit));
  return Object.entries(DASHBOARDS).flatMap(([title, entries]) => {
    const [metric] = entries.flatMap((entry) => metricOf(entry) ?? []);
    const charts = entries.filter(metricOf).map(({ metric: _, isCommon: __, ...chart }) => chart);
    return metric ? [{ title, charts, metric }] : [];
  });
}
