import { showTags } from '@marquise/types';
import type { Listing } from './api.js';
import { Card } from './card.js';
import { byId, fill, make, setText } from './dom.js';
import { nameOf, sharedTags, showTime, without } from './format.js';
import type { Scene, Track } from './load.js';
import { showCount } from './values.js';
import type { Navigate } from './view.js';

const MAX_EVENT_CHARACTERS = 1000;

/** The charts and events of single series. */
export class Dashboard {
  #cards: Card[] = [];
  #layout = '';

  constructor(private readonly navigate: Navigate) {}

  show(scene: Scene, { series, total }: Listing): void {
    const shared = without(sharedTags(series.map(({ tags }) => nameOf(tags).rest)), ['unit']);
    const cut =
      total > series.length &&
      `Charting ${series.length} of ${showCount(total)} series. Search or pick to see others, or group them under Metrics.`;
    setText(byId('scope'), [showTags(shared), cut].filter(Boolean).join(' · '));
    this.#showCharts(scene, Object.keys(shared));
    showEvents(scene, Object.keys(shared));
  }

  clear(): void {
    this.#arrange([]);
    setText(byId('scope'), '');
    byId('events').hidden = true;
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
