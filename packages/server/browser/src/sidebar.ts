import { showTags, type Tags } from '@marquise/types';
import { compareText } from '@marquise/types/internal';
import type { Listing } from './api.js';
import { byId, fill, make, setText, showText } from './dom.js';
import { nameOf, showCount } from './format.js';
import { type Navigate, seriesKey, type View } from './view.js';

const TYPING_PAUSE_MS = 150;

/** Choosing an origin, and finding and picking series. */
export class Sidebar {
  readonly #origin = byId<HTMLSelectElement>('origin');
  readonly #search = byId<HTMLInputElement>('search');
  #picked: readonly Tags[] = [];
  #typing: number | undefined;

  constructor(private readonly navigate: Navigate) {
    this.#origin.onchange = () => navigate({ origin: this.#origin.value, search: '', picked: [] });
    this.#search.oninput = () => {
      clearTimeout(this.#typing);
      this.#typing = setTimeout(() => {
        this.#typing = undefined;
        navigate({ search: this.#search.value }, 'replace');
      }, TYPING_PAUSE_MS);
    };
    byId('unpick').onclick = () => {
      navigate({ picked: [] });
      this.#search.focus();
    };
    byId('skip').onclick = () => byId('main').focus();
  }

  showView({ search, picked }: View): void {
    if (this.#typing === undefined && this.#search.value !== search) this.#search.value = search;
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
    const focused = byId('series').querySelector<HTMLInputElement>(':focus');
    fill(byId('series'), series, () =>
      series
        .map(({ tags }) => tags)
        .sort(byName)
        .map((tags) => this.#row(tags)),
    );
    // A series that appears must not take the keyboard's place in the list away.
    if (focused?.isConnected === false)
      boxes()
        .find(({ value }) => value === focused.value)
        ?.focus();
    this.#tickBoxes();
  }

  #row(tags: Tags): HTMLElement {
    const { name, rest } = nameOf(tags);
    const box = make('input', { type: 'checkbox', value: seriesKey(tags) });
    box.onchange = () => {
      const others = this.#picked.filter((other) => seriesKey(other) !== box.value);
      this.navigate({ picked: box.checked ? [...others, tags] : others });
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
