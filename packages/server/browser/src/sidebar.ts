import { showTags, type Tags } from '@marquise/types';
import { compareText } from '@marquise/types/internal';
import type { Listing } from './api.js';
import { byId, fill, make, onTyping, setText, showText } from './dom.js';
import { nameOf } from './format.js';
import { showCount } from './values.js';
import { type Navigate, seriesKey, type View } from './view.js';

/** Choosing an origin, and finding and picking series. */
export class Sidebar {
  readonly #origin = byId<HTMLSelectElement>('origin');
  readonly #search = byId<HTMLInputElement>('search');
  #picked: readonly Tags[] = [];
  readonly #isTyping: () => boolean;

  constructor(private readonly navigate: Navigate) {
    this.#origin.onchange = () =>
      navigate({ origin: this.#origin.value, search: '', picked: [], metric: undefined, where: {} });
    this.#isTyping = onTyping(this.#search, (search) => navigate({ tab: 'series', search }, 'replace'));
    byId('unpick').onclick = () => {
      navigate({ tab: 'series', picked: [] });
      this.#search.focus();
    };
    byId('skip').onclick = () => byId('main').focus();
  }

  showView({ search, picked }: View): void {
    if (!this.#isTyping() && this.#search.value !== search) this.#search.value = search;
    this.#picked = picked;
    showText(byId('unpick'), picked.length > 0 ? `Clear ${picked.length} picked` : '');
    this.#tickBoxes();
  }

  showOrigins(origins: string[], chosen: string | undefined): void {
    const all = chosen === undefined || origins.includes(chosen) ? origins : [...origins, chosen];
    fill(this.#origin, all, () =>
      all.length > 0 ? all.map((name) => new Option(name, name)) : [new Option('none', '')],
    );
    if (this.#origin.value !== (chosen ?? '')) this.#origin.value = chosen ?? '';
    this.#origin.disabled = all.length === 0;
  }

  /** Undefined if the series are not known. */
  showListing(listing: Listing | undefined): void {
    const { series = [], total = 0 } = listing ?? {};
    const cut = total > series.length ? `First ${series.length} of ` : '';
    setText(byId('count'), listing ? `${cut}${showCount(total)} series` : '');
    fill(byId('series'), series, () =>
      series
        .map(({ tags }) => tags)
        .sort(byName)
        .map((tags) => this.#row(tags)),
    );
    this.#tickBoxes();
  }

  #row(tags: Tags): HTMLElement {
    const { name, rest } = nameOf(tags);
    const box = make('input', { type: 'checkbox', value: seriesKey(tags) });
    box.onchange = () => {
      const others = this.#picked.filter((other) => seriesKey(other) !== box.value);
      this.navigate({ tab: 'series', picked: box.checked ? [...others, tags] : others });
    };
    return make('li', {}, make('label', {}, box, make('span', {}, name), make('small', {}, showTags(rest))));
  }

  #tickBoxes(): void {
    const keys = new Set(this.#picked.map(seriesKey));
    for (const box of boxes()) box.checked = keys.has(box.value);
  }
}

function byName(a: Tags, b: Tags): number {
  return compareText(nameOf(a).name, nameOf(b).name);
}

function boxes(): HTMLInputElement[] {
  return [...byId('series').querySelectorAll('input')];
}
