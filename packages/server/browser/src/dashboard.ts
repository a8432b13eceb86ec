import { showTags } from '@marquise/types';
import type { Listing } from './api.js';
import { Card } from './card.js';
import { byId, fill, make, setText } from './dom.js';
import { nameOf, sharedTags, showCount, showTime, without } from './format.js';
import type { Scene, Track } from './load.js';
import type { Navigate } from './view.js';

const MAX_EVENT_CHARACTERS = 1000;

/** Why there is nothing to chart, and a way on. */
export interface Emptiness {
  readonly title: string;
  readonly text: string;
  readonly command?: string;
  readonly action?: { readonly label: string; readonly change: Parameters<Navigate>[0] };
}

/** The main part of the page: charts and events, or the reason that there are none. */
export class Dashboard {
  #cards: Card[] = [];
  #layout = '';

  constructor(private readonly navigate: Navigate) {}

  show(scene: Scene, { series, total }: Listing): void {
    const shared = without(sharedTags(series.map(({ tags }) => nameOf(tags).rest)), ['unit']);
    const cut =
      total > series.length && `Charting ${series.length} of ${showCount(total)} series. Search or pick to see others.`;
    byId('empty').hidden = true;
    setText(byId('scope'), [showTags(shared), cut].filter(Boolean).join(' · '));
    this.#showCharts(scene, Object.keys(shared));
    showEvents(scene, Object.keys(shared));
  }

  showEmpty(emptiness: Emptiness): void {
    this.clear();
    const { title, text, command, action } = emptiness;
    byId('empty').hidden = false;
    fill(byId('empty'), emptiness, () => [
      make('h2', {}, title),
      make('p', {}, text),
      command ? make('code', {}, command) : '',
      action ? make('button', { className: 'primary', onclick: () => this.navigate(action.change) }, action.label) : '',
    ]);
  }

  clear(): void {
    this.#arrange([]);
    setText(byId('scope'), '');
    for (const id of ['empty', 'events']) byId(id).hidden = true;
  }

  #showCharts(scene: Scene, said: string[]): void {
    const byName = new Map<string, Track[]>();
    for (const track of scene.tracks) {
      const key = JSON.stringify([nameOf(track.tags).name, track.tags.unit, track.role]);
      byName.set(key, [...(byName.get(key) ?? []), track]);
    }
    const groups = [...byName.keys()].sort().map((key) => byName.get(key) ?? []);
    this.#arrange(groups);
    for (const [index, card] of this.#cards.entries()) card.draw(groups[index], scene, said);
  }

  #arrange(groups: Track[][]): void {
    const layout = JSON.stringify(
      groups.map((tracks) => tracks.map(({ tags, kinds, latest }) => [tags, kinds, latest?.kind === 'bool'])),
    );
    if (layout === this.#layout) return;
    this.#layout = layout;
    const hadFocus = byId('charts').contains(document.activeElement);
    for (const card of this.#cards) card.destroy();
    this.#cards = groups.map((tracks) => new Card(byId('charts'), tracks, this.navigate));
    byId('hint').hidden = groups.length === 0;
    if (hadFocus) byId('main').focus();
  }
}

function showEvents({ events, hasMoreEvents }: Scene, said: string[]): void {
  byId('events').hidden = events.length === 0;
  setText(byId('events-note'), hasMoreEvents ? `the latest ${events.length}; zoom in for earlier ones` : '');
  fill(byId('event-list'), [events, said], () =>
    events.map(({ timeMs, kind, value, tags }) => {
      const whole = kind === 'binary' ? `${showCount(atob(String(value)).length)} bytes of binary data` : String(value);
      const text = whole.length > MAX_EVENT_CHARACTERS ? `${whole.slice(0, MAX_EVENT_CHARACTERS)}…` : whole;
      const time = make('time', { dateTime: new Date(timeMs).toISOString() }, showTime(timeMs));
      return make('li', {}, time, make('span', {}, text), make('small', {}, showTags(without(tags, said))));
    }),
  );
}
