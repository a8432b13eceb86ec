import { make, setText } from './dom.js';
import type { Chart } from './promql/chart.js';
import { type Navigate, readView } from './view.js';

/** Adds a chart to the overview, or takes it away. */
export class PinButton {
  readonly element = make('button', {
    className: 'quiet',
    title: 'Pinned charts head the overview, and stay in the link',
  });

  constructor(
    private readonly chart: Chart,
    navigate: Navigate,
  ) {
    this.element.onclick = () => {
      const { others, isPinned } = this.#state();
      navigate({ pins: isPinned ? others : [...others, chart] });
      this.update();
    };
    this.update();
  }

  update(): void {
    const { isPinned } = this.#state();
    setText(this.element, isPinned ? 'Unpin' : 'Pin');
    this.element.classList.toggle('chosen', isPinned);
  }

  #state(): { others: Chart[]; isPinned: boolean } {
    const { pins } = readView(location.search);
    const others = pins.filter((pin) => JSON.stringify(pin) !== JSON.stringify(this.chart));
    return { others, isPinned: others.length < pins.length };
  }
}
