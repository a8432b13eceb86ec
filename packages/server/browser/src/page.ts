import { messageOf } from '@marquise/types/internal';
import { Api, Disconnected, Refusal, token } from './api.js';
import { byId, setText, showText } from './dom.js';
import { DownloadButton } from './download.js';
import { explainNoOrigins, showEmpty } from './emptiness.js';
import { showTime, zone } from './format.js';
import { Board } from './promql/board.js';
import { CardinalityScreen } from './screens/cardinality.js';
import { ExploreScreen } from './screens/explore.js';
import { MetricsScreen } from './screens/metrics.js';
import { OverviewScreen } from './screens/overview.js';
import type { Screen } from './screens/screen.js';
import { SeriesScreen } from './screens/series.js';
import { Sidebar } from './sidebar.js';
import { SignIn } from './sign-in.js';
import { homeTab, setUpTabs, showTab, tabOf } from './tabs.js';
import { Toolbar } from './toolbar.js';
import { type Navigate, readView, showView, type Tab, type View } from './view.js';

const REFRESH_MS = 1000;
const MAX_REFRESH_MS = 10_000;
/** A live view rests this many times as long as it took, so that a costly one leaves the server to others. */
const REST_FACTOR = 4;
const SLOW_MS = 5000;

/** Keeps the screen in step with the URL, and with the server. */
export class Page {
  readonly #navigate: Navigate = (change, how = 'push') => {
    // Pins alone imply the overview, and pinning must not lead there.
    const url = showView({ ...this.#view, ...(change.pins && { tab: this.#tab }), ...change });
    history[how === 'push' && url !== showView(this.#view) ? 'pushState' : 'replaceState'](null, '', url);
    this.open();
  };
  readonly #sidebar = new Sidebar(this.#navigate);
  readonly #toolbar = new Toolbar(this.#navigate);
  readonly #board = new Board(this.#navigate);
  readonly #screens: Record<Tab, Screen> = {
    overview: new OverviewScreen(this.#board, this.#navigate),
    metrics: new MetricsScreen(this.#board, this.#navigate),
    explore: new ExploreScreen(this.#board, this.#navigate),
    series: new SeriesScreen(this.#sidebar, this.#navigate),
    cardinality: new CardinalityScreen(this.#navigate),
  };
  #tab: Tab | undefined;
  readonly #download = new DownloadButton();
  readonly #signIn = new SignIn(() => this.open());
  #view: View = readView('');
  #loading = new AbortController();
  /** When the view on the screen was loaded. Undefined while the screen still shows an earlier one. */
  #shownAtMs: number | undefined;

  constructor() {
    setUpTabs(this.#navigate);
  }

  /** Shows the view in the URL, and gives up the one before. */
  async open(): Promise<void> {
    this.#loading.abort();
    this.#loading = new AbortController();
    const { signal } = this.#loading;
    this.#view = readView(location.search);
    this.#shownAtMs = undefined;
    // Axes are labelled when their charts are made.
    if (zone.isUtc !== (this.#view.tz === 'utc')) this.#clear();
    zone.isUtc = this.#view.tz === 'utc';
    this.#sidebar.showView(this.#view);
    this.#toolbar.showView(this.#view);
    showWaiting('Loading…');
    while (!signal.aborted) {
      const startMs = performance.now();
      const slow = setTimeout(() => signal.aborted || showWaiting('Waiting for the server…'), SLOW_MS);
      const goesOn = await this.#refresh(signal).then(
        () => signal.aborted || this.#succeeded(),
        (error) => signal.aborted || this.#failed(error),
      );
      clearTimeout(slow);
      if (signal.aborted) return;
      showWaiting('');
      if (!goesOn) return;
      const tookMs = performance.now() - startMs;
      await rest(Math.min(Math.max(REFRESH_MS - tookMs, REST_FACTOR * tookMs), MAX_REFRESH_MS));
    }
  }

  async #refresh(signal: AbortSignal): Promise<void> {
    // With an origin in the link, the list of origins is not worth waiting for.
    const { origin } = this.#view;
    const choosing = this.#chooseOrigin(signal);
    if (origin === undefined) return this.#show(await choosing, signal);
    const outcomes = await Promise.allSettled([choosing, this.#show(origin, signal)]);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  async #show(origin: string | undefined, signal: AbortSignal): Promise<void> {
    if (origin === undefined) {
      this.#turnTo('series');
      this.#clear();
      return showEmpty(explainNoOrigins(), this.#navigate);
    }
    const api = new Api(origin, signal);
    const tab = tabOf(this.#view) ?? (await homeTab(api));
    signal.throwIfAborted();
    this.#turnTo(tab);
    const { range, download } = await this.#screens[tab].show(api, this.#view);
    signal.throwIfAborted();
    this.#toolbar.showRange(range);
    this.#download.offer(download);
    showWarnings([...api.warnings]);
  }

  #turnTo(tab: Tab): void {
    if (tab === this.#tab) return;
    this.#clear();
    this.#tab = tab;
    showTab(tab);
  }

  async #chooseOrigin(signal: AbortSignal): Promise<string | undefined> {
    const origins = await Api.origins(signal);
    const origin = this.#view.origin ?? (origins.has('DEFAULT') ? 'DEFAULT' : [...origins.values()].at(0));
    if (origin !== this.#view.origin) {
      this.#view = { ...this.#view, origin };
      history.replaceState(null, '', showView(this.#view));
    }
    // The URL may have a name or the origin that is derived from it.
    const name = origin && (origins.get(origin) ?? origin);
    this.#sidebar.showOrigins([...origins.values()], name);
    document.title = name ? `${name} · Marquise` : 'Marquise';
    return origin;
  }

  /** Returns whether to refresh again. */
  #succeeded(): boolean {
    this.#shownAtMs = Date.now();
    showProblem('');
    return this.#view.to === undefined;
  }

  /** Returns whether trying again may help. */
  #failed(error: unknown): boolean {
    const status = error instanceof Refusal ? error.status : 0;
    const mayPass = error instanceof Disconnected || status >= 500 || status === 429;
    // Old charts of this view are still worth seeing. Those of another view would mislead.
    const keptMs = mayPass ? this.#shownAtMs : undefined;
    if (keptMs === undefined) this.#clear();
    if (status === 401) {
      showProblem('');
      this.#signIn.ask();
    } else if (status === 403) {
      const remedy = token.get() ? ' Choose another origin, or sign out and use a token that may read this one.' : '';
      showProblem(`You are not allowed to read this. ${messageOf(error)}${remedy}`);
    } else {
      const age = keptMs === undefined ? '' : ` What you see is from ${showTime(keptMs - (keptMs % 1000))}.`;
      const cause = `${error instanceof Disconnected ? 'Disconnected. ' : ''}${messageOf(error)}`;
      showProblem(`${cause}${age}${mayPass ? ' Trying again…' : ''}`);
    }
    return mayPass;
  }

  #clear(): void {
    showWarnings([]);
    showEmpty(undefined, this.#navigate);
    if (this.#tab) this.#screens[this.#tab].clear();
    this.#toolbar.showRange(undefined);
    this.#download.offer(undefined);
  }
}

function showWaiting(text: string): void {
  setText(byId('loading'), text);
  byId('main').ariaBusy = String(text !== '');
}

function showWarnings([first = '', ...others]: string[]): void {
  showText(byId('warnings'), others.length > 0 ? `${first} There is damage in ${others.length} more places.` : first);
}

function showProblem(text: string): void {
  showText(byId('problem'), text);
  document.body.classList.toggle('failing', text !== '');
}

/** A tab that nobody sees gets no frames, so it also asks the server nothing. */
function rest(ms: number): Promise<unknown> {
  return new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), ms));
}
