import type { Api } from '../api.js';
import { showEmpty } from '../emptiness.js';
import type { Board, Section } from '../promql/board.js';
import { loadNamed, metricsIn, rangeFor } from '../promql/census.js';
import { browsing, type Navigate, type View } from '../view.js';
import { DASHBOARD_METRICS, dashboardsOf, HTTP } from './dashboards.js';
import { RouteTable } from './routes.js';
import type { Screen, Shown } from './screen.js';

const NOTHING = {
  title: 'No dashboard yet',
  text: 'Dashboards appear by themselves for a host, a Node process and HTTP requests. Any chart that you pin comes here too.',
  action: { label: 'Browse the metrics', change: browsing(undefined) },
};

/** The pinned charts, and the dashboards that make themselves. */
export class OverviewScreen implements Screen {
  readonly #routes: RouteTable;

  constructor(
    private readonly board: Board,
    private readonly navigate: Navigate,
  ) {
    this.#routes = new RouteTable(navigate);
  }

  async show(api: Api, view: View): Promise<Shown> {
    const dashboards = dashboardsOf((await loadNamed(api, DASHBOARD_METRICS)).metrics);
    const pinned = await metricsIn(
      api,
      view.pins.flatMap(({ queries }) => queries),
    );
    const range = await rangeFor(api, view, [...pinned, ...dashboards.map(({ metric }) => metric)]);
    const sections: Section[] = [
      ...(view.pins.length > 0 ? [{ title: 'Pinned', charts: view.pins }] : []),
      ...dashboards.map((one) => ({ ...one, lead: one.title === HTTP ? this.#routes.element : undefined })),
    ];
    showEmpty(sections.length > 0 ? undefined : NOTHING, this.navigate);
    await Promise.all([
      sections.some(({ lead }) => lead) && this.#routes.load(api, range),
      this.board.show(api, sections, range),
    ]);
    return { range };
  }

  clear(): void {
    this.board.clear();
  }
}
