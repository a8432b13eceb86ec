import type { Api, Params } from '../api.js';
import { showEmpty } from '../emptiness.js';
import type { Board } from '../promql/board.js';
import { type Census, loadCensus, type Metric, rangeFor } from '../promql/census.js';
import { type Chart, queriesOf } from '../promql/chart.js';
import { natureOf } from '../promql/nature.js';
import { recipeOf } from '../promql/recipe.js';
import { spellSelector } from '../promql/spell.js';
import { browsing, type Navigate, type View } from '../view.js';
import { MetricBrowser } from './browser.js';
import { hideMenus, showMenus, showPromql } from './menus.js';
import type { Screen, Shown } from './screen.js';

/** Until a metric is chosen, a few are charted, if they are cheap. */
const PREVIEWS = 6;
const MAX_PREVIEWED_SERIES = 500;

/** Browsing by metric, label and value, with a chart that suits the metric. */
export class MetricsScreen implements Screen {
  readonly #browser: MetricBrowser;

  constructor(
    private readonly board: Board,
    private readonly navigate: Navigate,
  ) {
    this.#browser = new MetricBrowser(navigate);
  }

  async show(api: Api, view: View): Promise<Shown> {
    const search: Params = view.find ? [['search', view.find]] : [];
    if (view.metric === undefined)
      return this.#showAll(api, view, await loadCensus(api, [['limit', '200'], ...search]));
    const match: Params = [['match[]', spellSelector(view.metric, view.where)]];
    const census = await loadCensus(api, match);
    this.#browser.show(view.find ? await loadCensus(api, [...match, ...search]) : census, view);
    if (census.series === 0) {
      const action = { label: 'Show all metrics', change: browsing(undefined) };
      showEmpty({ title: 'No such series', text: `Nothing here matches ${match[0][1]}.`, action }, this.navigate);
      this.clear();
      return {};
    }
    const [nature, range] = await Promise.all([natureOf(api, census.metrics[0]), rangeFor(api, view, census.metrics)]);
    const recipe = recipeOf(census, nature, view);
    showEmpty(undefined, this.navigate);
    showMenus(census, nature, recipe, view, this.navigate);
    showPromql(queriesOf(recipe.chart, range), this.navigate);
    await this.board.show(api, [{ charts: [recipe.chart] }], range);
    return { range };
  }

  clear(): void {
    hideMenus();
    this.board.clear();
  }

  async #showAll(api: Api, view: View, census: Census): Promise<Shown> {
    this.#browser.show(census, view);
    const previewed = census.metrics.filter(({ series }) => series <= MAX_PREVIEWED_SERIES).slice(0, PREVIEWS);
    const [range, charts] = await Promise.all([
      rangeFor(api, view, previewed),
      Promise.all(previewed.map((metric) => defaultChart(api, metric))),
    ]);
    const emptiness =
      census.metrics.length > 0
        ? { title: 'Choose a metric', text: 'The list says how many series each has.' }
        : {
            title: 'No metric found',
            text: 'Each word must occur in its name. Text and binary points are under Series.',
          };
    showEmpty(charts.length > 0 ? undefined : emptiness, this.navigate);
    hideMenus();
    await this.board.show(api, [{ charts: charts.flat() }], range);
    return { range };
  }
}

async function defaultChart(api: Api, metric: Metric): Promise<Chart[]> {
  const [census, nature] = await Promise.all([
    loadCensus(api, [['match[]', spellSelector(metric.name)]]),
    natureOf(api, metric),
  ]);
  return census.series > 0 ? [recipeOf(census, nature, { where: {} }).chart] : [];
}
