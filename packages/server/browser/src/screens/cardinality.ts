import type { Api } from '../api.js';
import { byId, fill, make, setText } from '../dom.js';
import { loadCensus } from '../promql/census.js';
import { type Cell, makeBar, makeLink, makeTable } from '../table.js';
import { showCount } from '../values.js';
import { browsing, type Navigate } from '../view.js';
import type { Screen, Shown } from './screen.js';

const ROWS = 20;

/** Which metrics and labels make the most series. */
export class CardinalityScreen implements Screen {
  constructor(private readonly navigate: Navigate) {}

  async show(api: Api): Promise<Shown> {
    const census = await loadCensus(api, [['limit', String(ROWS)]]);
    const { series, metricCount, metrics, labels } = census;
    const share = (count: number): Cell => makeBar(showCount(count), count / series);
    const pairs = labels
      .flatMap((label) => label.values.map((value) => ({ ...value, name: `${label.name}=${value.name}` })))
      .sort((a, b) => b.series - a.series)
      .slice(0, ROWS);
    const card = (title: string, heads: string[], rows: Cell[][]): HTMLElement =>
      make('section', { className: 'card' }, make('h2', {}, title), makeTable(heads, rows));
    setText(
      byId('scope'),
      `${showCount(series)} numeric series in ${showCount(metricCount)} ${metricCount === 1 ? 'metric' : 'metrics'}, over all time`,
    );
    fill(byId('cardinality'), census, () => [
      card(
        'Metrics with the most series',
        ['Metric', 'Series'],
        metrics.map((one) => [makeLink(one.name, () => this.navigate(browsing(one.name))), share(one.series)]),
      ),
      card(
        'Labels with the most values',
        ['Label', 'Values', 'Series'],
        labels.map((one) => [
          one.name,
          makeBar(showCount(one.valueCount), one.valueCount / labels[0].valueCount),
          showCount(one.series),
        ]),
      ),
      card(
        'Values with the most series',
        ['Label and value', 'Series'],
        pairs.map((one) => [one.name, share(one.series)]),
      ),
    ]);
    return {};
  }

  clear(): void {
    setText(byId('scope'), '');
    fill(byId('cardinality'), null, () => []);
  }
}
