import type { Api } from '../api.js';
import { Dashboard } from '../dashboard.js';
import { explainNoPoints, explainNoSeries, showEmpty } from '../emptiness.js';
import { chooseSeries, loadListing, loadScene } from '../load.js';
import type { Sidebar } from '../sidebar.js';
import type { Navigate, View } from '../view.js';
import type { Screen, Shown } from './screen.js';

/** Single series of any kind, with their raw points. */
export class SeriesScreen implements Screen {
  readonly #dashboard: Dashboard;

  constructor(
    private readonly sidebar: Sidebar,
    private readonly navigate: Navigate,
  ) {
    this.#dashboard = new Dashboard(navigate);
  }

  async show(api: Api, view: View): Promise<Shown> {
    const listing = await loadListing(api, view);
    this.sidebar.showListing(listing);
    const chosen = await chooseSeries(api, view, listing);
    if (chosen.series.length === 0) {
      showEmpty(await explainNoSeries(api, view), this.navigate);
      this.#dashboard.clear();
      return {};
    }
    const scene = await loadScene(api, view, chosen.series);
    const { range } = scene;
    const hasPoints = scene.events.length > 0 || scene.tracks.some(({ points }) => points.length > 0);
    showEmpty(hasPoints ? undefined : explainNoPoints(view), this.navigate);
    if (!hasPoints) {
      this.#dashboard.clear();
      return { range };
    }
    this.#dashboard.show(scene, chosen);
    return { range, download: { origin: api.origin, series: chosen.series.map(({ tags }) => tags), range } };
  }

  clear(): void {
    this.#dashboard.clear();
    this.sidebar.showListing(undefined);
  }
}
