import type { Api } from '../api.js';
import { fill, make } from '../dom.js';
import { runInstant } from '../promql/run.js';
import { type Range, spanOf } from '../range.js';
import { makeBar, makeLink, makeTable } from '../table.js';
import { showCount, showValue } from '../values.js';
import { browsing, type Navigate } from '../view.js';
import { FAILED_REQUESTS, REQUESTS } from './dashboards.js';

/** Each route's figures over the whole range, the slowest first. */
export class RouteTable {
  readonly element = make('section', { id: 'routes', className: 'card', ariaLabel: 'Routes, slowest first' });

  constructor(private readonly navigate: Navigate) {}

  async load(api: Api, range: Range): Promise<void> {
    // A window leaves out its start, and the range does not.
    const window = `[${spanOf(range) + 1}ms]`;
    const queries = [
      ...[0.99, 0.5].map((quantile) => `marquise_pooled_quantile by (route) (${quantile}, ${REQUESTS}${window})`),
      ...[REQUESTS, FAILED_REQUESTS].map((selector) => `sum by (route) (count_over_time(${selector}${window}))`),
    ];
    const answers = await Promise.all(queries.map((query) => runInstant(api, query, range.toMs)));
    const [p99s, p50s, counts, failures] = answers.map(
      ({ results }) => new Map(results.map(({ metric, value }) => [metric.route ?? '', Number(value?.[1])])),
    );
    const slowest = [...p99s].sort(([, a], [, b]) => b - a);
    const notes = [...new Set(answers.flatMap(({ error, notes }) => error ?? notes))];
    if (slowest.length === 0 && notes.length === 0) notes.push('No requests in this range.');
    const rowOf = ([route, p99]: [string, number]) => [
      makeLink(route || '(no route)', () => this.navigate(browsing(REQUESTS, { route }))),
      makeBar(showValue(p99, 'seconds'), p99 / slowest[0][1]),
      showValue(p50s.get(route), 'seconds'),
      showCount(counts.get(route) ?? 0),
      `${((100 * (failures.get(route) ?? 0)) / (counts.get(route) ?? 1)).toFixed(1)} %`,
    ];
    fill(this.element, [slowest, [...counts], notes], () => [
      makeTable(['Route, slowest first', 'p99', 'p50', 'Requests', 'Errors'], slowest.map(rowOf)),
      ...notes.map((note) => make('p', { className: 'notes' }, note)),
    ]);
  }
}
