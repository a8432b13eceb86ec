import { showTags } from '@marquise/types';
import type { Api } from '../api.js';
import { breakable, make, setText, showText } from '../dom.js';
import { sharedTags, showTime, without } from '../format.js';
import { Legend } from '../legend.js';
import type { Line } from '../lines.js';
import { PinButton } from '../pin.js';
import { lineColour, Plot } from '../plot.js';
import { fixed, type Range } from '../range.js';
import { showValue } from '../values.js';
import type { Navigate } from '../view.js';
import { type Chart, queriesOf, stepOf } from './chart.js';
import { type Answer, lineOfResult, runRange } from './run.js';

/** A chart of PromQL queries. */
export class Panel {
  readonly element = make('section', { className: 'card' });
  readonly #box = make('div', { className: 'plot', role: 'img' });
  readonly #caption = make('small');
  readonly #pointedTime = make('small');
  readonly #notes = make('p', { className: 'notes', role: 'status', hidden: true });
  readonly #explore = make('button', { className: 'quiet' }, 'PromQL');
  readonly #legend = new Legend();
  readonly #pin: PinButton;
  #plot: Plot | undefined;
  #layout = '';
  #lines: Line[] = [];
  #stepMs = 1;
  #pointedMs: number | undefined;

  constructor(
    private readonly chart: Chart,
    private readonly navigate: Navigate,
  ) {
    this.#pin = new PinButton(chart, navigate);
    this.element.ariaLabel = chart.title;
    this.#box.ariaLabel = `Chart of ${chart.title}`;
    this.element.append(
      make(
        'div',
        { className: 'card-head' },
        make('h2', {}, ...breakable(chart.title)),
        this.#explore,
        this.#pin.element,
      ),
      make('p', { className: 'caption' }, this.#caption, this.#pointedTime),
      this.#notes,
      this.#box,
      this.#legend.element,
    );
  }

  async load(api: Api, range: Range): Promise<void> {
    const queries = queriesOf(this.chart, range);
    this.#pin.update();
    this.#explore.title = queries.join('\n');
    this.#explore.onclick = () => this.navigate({ tab: 'explore', queries, as: undefined });
    this.#draw(await Promise.all(queries.map((query) => runRange(api, query, range))), range);
  }

  destroy(): void {
    this.#plot?.destroy();
    this.element.remove();
  }

  #draw(answers: Answer[], range: Range): void {
    const all = answers.flatMap(({ results }, query) => results.map((result) => ({ result, query })));
    const shared = sharedTags(all.map(({ result }) => result.metric));
    const labels = all.map(({ result, query }) => {
      const { __name__: name, ...rest } = without(result.metric, Object.keys(shared));
      const prefix = this.chart.names?.[query] ?? name ?? (answers.length > 1 ? `Query ${query + 1}` : '');
      return `${prefix} ${showTags(rest)}`.trim() || (all.length > 1 ? '(no other labels)' : 'Value');
    });
    this.#stepMs = stepOf(range);
    this.#lines = all.map(({ result }) => lineOfResult(result, this.#stepMs));
    this.#arrange(labels).draw(this.#lines, range, []);
    this.#showReadings();
    const notes = new Set(answers.flatMap(({ notes, error }) => (error ? [error] : notes)));
    showText(this.#notes, [...notes].join('\n'));
    setText(this.#caption, all.length > 0 ? showTags(without(shared, ['__name__', 'unit'])) : 'Nothing in this range');
  }

  #arrange(labels: string[]): Plot {
    const layout = JSON.stringify(labels);
    if (this.#plot && layout === this.#layout) return this.#plot;
    this.#layout = layout;
    this.#plot?.destroy();
    const lines = labels.map((label, index) => ({ label, colour: lineColour(index), isStepped: false }));
    this.#plot = new Plot(this.#box, {
      unit: this.chart.unit,
      measures: 'amounts',
      lines,
      onZoom: (range) => this.navigate(fixed(range)),
      onPoint: (timeMs) => {
        this.#pointedMs = timeMs === undefined ? undefined : Math.round(timeMs / this.#stepMs) * this.#stepMs;
        this.#showReadings();
      },
    });
    this.#legend.attach(this.#plot, lines);
    return this.#plot;
  }

  /** The values under the pointer, or else the latest. */
  #showReadings(): void {
    const pointedMs = this.#pointedMs;
    for (const [index, { xs, values }] of this.#lines.entries()) {
      const value = pointedMs === undefined ? values.at(-1) : values[xs.indexOf(pointedMs)];
      const reading = this.#legend.readings[index];
      if (reading) setText(reading, showValue(value, this.chart.unit));
    }
    this.#caption.style.visibility = pointedMs === undefined ? '' : 'hidden';
    setText(this.#pointedTime, pointedMs === undefined ? '' : showTime(pointedMs));
  }
}
