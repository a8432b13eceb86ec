import { showTags } from '@marquise/types';
import { labelPairsOfTags } from '@marquise/types/internal';
import { make, setText } from './dom.js';
import { nameOf, sharedTags, showTime, without } from './format.js';
import { Legend } from './legend.js';
import { indexAt, type Line, lineOf } from './lines.js';
import type { Scene, Track } from './load.js';
import { PinButton } from './pin.js';
import { lineColour, Plot } from './plot.js';
import { WINDOW } from './promql/chart.js';
import { spellSelector } from './promql/spell.js';
import { fixed, showDuration } from './range.js';
import { showCount, showValue } from './values.js';
import type { Navigate } from './view.js';

/** A chart of the tracks that share a name and a unit, with their readings. */
export class Card {
  readonly element = make('section', { className: 'card' });
  readonly #box = make('div', { className: 'plot', role: 'img' });
  readonly #caption = make('small');
  readonly #pointedTime = make('small');
  readonly #readings: HTMLElement[];
  readonly #plot: Plot;
  readonly #pin: PinButton;
  readonly #name: string;
  readonly #unit: string | undefined;
  #lines: Line[] = [];
  #pointedMs: number | undefined;

  constructor(
    parent: HTMLElement,
    private tracks: Track[],
    navigate: Navigate,
  ) {
    const series = tracks.map(({ tags }) => tags);
    this.#name = nameOf(series[0]).name;
    this.#unit = series[0].unit;
    const isAlone = tracks.length === 1;
    const colours = tracks.map((_, index) => lineColour(isAlone ? parent.childElementCount : index));
    const reading = make('b', { className: 'reading' });
    const legend = new Legend();
    const unit = tracks[0].role === 'counter' ? `${this.#unit ?? ''}/s` : this.#unit;
    this.#pin = new PinButton({ title: this.#name, queries: tracks.map(queryOf), unit }, navigate);
    const title = make('button', { className: 'link', title: 'Chart this alone' }, this.#name);
    title.onclick = () => navigate({ picked: series });
    const shared = Object.keys(sharedTags(series));
    this.element.ariaLabel = this.#name;
    this.element.append(
      make('div', { className: 'card-head' }, make('h2', {}, title), isAlone ? reading : '', this.#pin.element),
      make('p', { className: 'caption' }, this.#caption, this.#pointedTime),
      this.#box,
      legend.element,
    );
    parent.append(this.element);
    const isStates = tracks.every(({ kinds }) => kinds.every((kind) => kind === 'bool'));
    this.#plot = new Plot(this.#box, {
      unit: this.#unit,
      measures: tracks[0].role === 'counter' ? 'counts' : isStates ? 'states' : 'levels',
      lines: tracks.map(({ role, latest }, index) => ({
        colour: colours[index],
        isStepped: role === 'counter' || latest?.kind === 'bool',
      })),
      onZoom: (range) => navigate(fixed(range)),
      onPoint: (timeMs) => {
        this.#pointedMs = timeMs;
        this.#showReadings();
      },
    });
    const labels = series.map((tags) => showTags(without(tags, shared)) || '(no other tags)');
    if (!isAlone)
      legend.attach(
        this.#plot,
        labels.map((label, index) => ({ label, colour: colours[index] })),
      );
    this.#readings = isAlone ? [reading] : legend.readings;
  }

  /** @param said The keys of the tags that the page's heading shows already. */
  draw(tracks: Track[], { range, events }: Scene, said: string[]): void {
    this.tracks = tracks;
    this.#pin.update();
    this.#lines = tracks.map((track) => lineOf(track, range));
    this.#plot.draw(
      this.#lines,
      range,
      events.map(({ timeMs }) => timeMs),
    );
    this.#showReadings();

    const [{ role, windowMs }] = tracks;
    const values = tracks.flatMap(({ points }) => points.map(({ value }) => value));
    const drawn = values.filter((value) => Number.isFinite(Number(value))).sort((a, b) => Number(a) - Number(b));
    const notes = [
      showTags(without(sharedTags(tracks.map(({ tags }) => nameOf(tags).rest)), [...said, 'unit'])),
      role === 'counter' && `count per ${showDuration(windowMs)}`,
      drawn[0] !== drawn.at(-1) &&
        role === 'gauge' &&
        `${showValue(drawn[0], this.#unit)} to ${showValue(drawn.at(-1), this.#unit)}`,
      drawn.length < values.length && 'NaN and infinities not drawn',
      values.length === 0 && 'no points in this range',
    ];
    setText(this.#caption, notes.filter(Boolean).join(' · '));
    this.#box.ariaLabel = `Chart of ${this.#name}: ${this.#caption.textContent}`;
  }

  destroy(): void {
    this.#plot.destroy();
    this.element.remove();
  }

  /** The values under the pointer, or else the latest, and for a counter the total. */
  #showReadings(): void {
    const pointedMs = this.#pointedMs;
    let shownMs = pointedMs;
    for (const [index, line] of this.#lines.entries()) {
      const { role, latest } = this.tracks[index];
      let text: string;
      if (pointedMs !== undefined) {
        const at = indexAt(line, pointedMs, role);
        text = showValue(line.values[at], this.#unit);
        if (this.#lines.length === 1) shownMs = line.xs[at];
      } else if (role === 'counter') {
        text = `${showCount(line.values.reduce<number>((sum, count) => sum + Number(count), 0))} in all`;
      } else {
        text = showValue(latest?.value, this.#unit);
      }
      setText(this.#readings[index], text);
    }
    // The caption makes way, so that the chart does not move under the pointer.
    this.#caption.style.visibility = shownMs === undefined ? '' : 'hidden';
    setText(this.#pointedTime, shownMs === undefined ? '' : showTime(shownMs));
  }
}

/** The nearest that PromQL has to a track. */
function queryOf({ tags, role }: Track): string {
  const [[, name], ...labels] = labelPairsOfTags(tags, role === 'counter');
  const selector = spellSelector(name, Object.fromEntries(labels));
  return role === 'counter' ? `rate(${selector}${WINDOW})` : selector;
}
