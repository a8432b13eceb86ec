import type { Api } from '../api.js';
import { byId, make } from '../dom.js';
import type { Range } from '../range.js';
import type { Navigate } from '../view.js';
import type { Chart } from './chart.js';
import { Panel } from './panel.js';

export interface Section {
  readonly title?: string;
  /** It stands before the charts. */
  readonly lead?: HTMLElement;
  readonly charts: readonly Chart[];
}

/** Panels under headings. One that stays keeps its hidden lines and the keyboard's focus. */
export class Board {
  readonly #element = byId('board');
  #panels = new Map<string, Panel>();
  #layout = '';

  constructor(private readonly navigate: Navigate) {}

  async show(api: Api, sections: readonly Section[], range: Range): Promise<void> {
    this.#arrange(sections);
    await Promise.all([...this.#panels.values()].map((panel) => panel.load(api, range)));
  }

  clear(): void {
    this.#arrange([]);
  }

  #arrange(sections: readonly Section[]): void {
    const layout = JSON.stringify(sections.map(({ title, charts }) => [title, charts]));
    if (layout === this.#layout) return;
    this.#layout = layout;
    const focused = this.#element.querySelector<HTMLElement>(':focus');
    const before = this.#panels;
    this.#panels = new Map();
    const elementOf = (chart: Chart, title = ''): HTMLElement => {
      const key = JSON.stringify([title, chart]);
      const panel = this.#panels.get(key) ?? before.get(key) ?? new Panel(chart, this.navigate);
      this.#panels.set(key, panel);
      return panel.element;
    };
    this.#element.replaceChildren(
      ...sections.flatMap(({ title, lead, charts }) => [
        title ? make('h2', { className: 'section' }, title) : '',
        lead ?? '',
        make('div', { className: 'charts' }, ...charts.map((chart) => elementOf(chart, title))),
      ]),
    );
    for (const [key, panel] of before) if (!this.#panels.has(key)) panel.destroy();
    if (focused) (focused.isConnected ? focused : byId('main')).focus();
  }
}
