import type { Api } from './api.js';
import { byId, make } from './dom.js';
import { MAX_CHARTED } from './load.js';
import { loadNamed } from './promql/census.js';
import { DASHBOARD_METRICS, dashboardsOf } from './screens/dashboards.js';
import { type Navigate, TABS, type Tab, type View } from './view.js';

export function setUpTabs(navigate: Navigate): void {
  const tabs = Object.entries(TABS) as [Tab, string][];
  byId('tabs').append(
    ...tabs.map(([tab, label]) => make('button', { value: tab, onclick: () => navigate({ tab }) }, label)),
  );
}

export function showTab(tab: Tab): void {
  document.body.dataset.tab = tab;
  for (const button of byId('tabs').querySelectorAll('button'))
    button.ariaCurrent = button.value === tab ? 'page' : null;
}

/** The tab that a link names or implies. Those of 0.1.0 name none. */
export function tabOf({ tab, search, picked, metric, queries, pins }: View): Tab | undefined {
  if (tab) return tab;
  if (search || picked.length > 0) return 'series';
  if (metric) return 'metrics';
  if (queries.length > 0) return 'explore';
  return pins.length > 0 ? 'overview' : undefined;
}

/** The tab that says the most about an origin. */
export async function homeTab(api: Api): Promise<Tab> {
  const { series, metrics } = await loadNamed(api, DASHBOARD_METRICS);
  if (dashboardsOf(metrics).length > 0) return 'overview';
  return series > MAX_CHARTED ? 'metrics' : 'series';
}
