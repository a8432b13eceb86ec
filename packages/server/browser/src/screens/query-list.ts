import { Api, Disconnected } from '../api.js';
import { byId, make } from '../dom.js';
import type { Editor, Lookup } from '../editor/editor.js';
import { type Navigate, readView, type View } from '../view.js';

const LOOKUP_TIMEOUT_MS = 10_000;

/** An editor for each query. Their code is large, so it is fetched when they are first shown. */
export class QueryList {
  #editors: Editor[] = [];
  /** What the editors were last given, so that a live refresh leaves typing alone. */
  #given = '';
  #origin = '';

  constructor(private readonly navigate: Navigate) {
    byId('run').onclick = () => this.#run();
    byId('add-query').onclick = () => navigate({ queries: [...this.#texts(), ''] });
    byId('as-graph').onclick = () => navigate({ queries: this.#texts(), as: undefined });
    byId('as-table').onclick = () => navigate({ queries: this.#texts(), as: 'table' });
  }

  async show(origin: string, view: View): Promise<void> {
    this.#origin = origin;
    byId('as-graph').ariaPressed = String(view.as !== 'table');
    byId('as-table').ariaPressed = String(view.as === 'table');
    const { Editor } = await import('../editor/editor.js').catch((cause) => {
      throw new Disconnected('The editor could not be loaded. Reload the page if this lasts.', { cause });
    });
    const queries = view.queries.length > 0 ? view.queries : [''];
    const given = JSON.stringify(queries);
    if (given === this.#given) return;
    this.#given = given;
    if (this.#editors.length > 0 && given === JSON.stringify(this.#texts())) return;
    for (const editor of this.#editors) editor.destroy();
    const hosts = queries.map(() => make('div', { className: 'editor' }));
    byId('queries').replaceChildren(
      ...hosts.map((host, index) => {
        const onclick = () => this.navigate({ queries: this.#texts().toSpliced(index, 1) });
        const remove = make(
          'button',
          { ariaLabel: `Remove query ${index + 1}`, hidden: hosts.length === 1, onclick },
          '×',
        );
        return make('li', {}, host, remove);
      }),
    );
    this.#editors = hosts.map(
      (host, index) => new Editor(host, `Query ${index + 1}`, queries[index], this.#lookup, () => this.#run()),
    );
    this.#editors.at(-1)?.focus();
  }

  readonly #lookup: Lookup = (path, params) =>
    new Api(this.#origin, AbortSignal.timeout(LOOKUP_TIMEOUT_MS)).json(path, params);

  /** Until the editors have loaded, the link has the only copy. */
  #texts(): readonly string[] {
    return this.#editors.length > 0 ? this.#editors.map((editor) => editor.text) : readView(location.search).queries;
  }

  #run(): void {
    this.navigate({ queries: this.#texts() });
  }
}
