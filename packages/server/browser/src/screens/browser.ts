import { breakable, byId, fill, make, onTyping, setText } from '../dom.js';
import { without } from '../format.js';
import type { Census, Counted, Label } from '../promql/census.js';
import { showCount } from '../values.js';
import { browsing, type Navigate, type View } from '../view.js';

/** The side list: metrics, and then the labels and values of one, each with its number of series. */
export class MetricBrowser {
  readonly #find = byId<HTMLInputElement>('find');
  readonly #isTyping: () => boolean;

  constructor(private readonly navigate: Navigate) {
    this.#isTyping = onTyping(this.#find, (find) => navigate({ tab: 'metrics', find }, 'replace'));
    byId('all-metrics').onclick = () => {
      navigate(browsing(undefined));
      this.#find.focus();
    };
  }

  show(census: Census, view: View): void {
    const { metric, where, find = '' } = view;
    if (!this.#isTyping()) this.#find.value = find;
    this.#find.placeholder = this.#find.ariaLabel = metric ? 'Find a value' : 'Find a metric';
    byId('all-metrics').hidden = !metric;
    const cut = census.metricCount > census.metrics.length ? `Largest ${census.metrics.length} of ` : '';
    const metrics = `${cut}${showCount(census.metricCount)} ${census.metricCount === 1 ? 'metric' : 'metrics'}`;
    setText(byId('found'), metric ? `${showCount(census.series)} series` : metrics);
    fill(byId('facets'), [census, metric, where], () =>
      metric
        ? census.labels.toSorted((a, b) => rankOf(a) - rankOf(b)).flatMap((label) => this.#facet(label, view))
        : census.metrics
            .toSorted((a, b) => a.name.localeCompare(b.name))
            .map((one) => row(one, one.name, () => this.navigate(browsing(one.name)))),
    );
  }

  #facet({ name, valueCount, values }: Label, { where }: View): HTMLElement[] {
    if (values.length === 0) return [];
    const isChosen = Object.hasOwn(where, name);
    const rows = values.map((value) => {
      const next = isChosen ? without(where, [name]) : { ...where, [name]: value.name };
      const button = row(value, `${name}=${value.name}`, () => this.navigate({ where: next, find: undefined }));
      button.ariaPressed = String(isChosen);
      return button;
    });
    const count = valueCount > values.length ? `${values.length} of ${showCount(valueCount)}` : '';
    return [make('h3', {}, name, make('small', {}, count)), ...rows];
  }
}

/** Labels with few values come first, but one with a single value tells nothing apart. */
function rankOf({ valueCount }: Label): number {
  return valueCount > 1 ? valueCount : Number.MAX_SAFE_INTEGER;
}

function row({ name, series }: Counted, value: string, onclick: () => void): HTMLElement {
  return make(
    'button',
    { value, onclick, ariaLabel: `${name}, ${showCount(series)} series` },
    make('span', {}, ...breakable(name)),
    make('small', {}, showCount(series)),
  );
}
