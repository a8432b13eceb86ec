import type { Api } from '../api.js';
import { byId, fill, make } from '../dom.js';
import { showEmpty } from '../emptiness.js';
import { showTime } from '../format.js';
import type { Board } from '../promql/board.js';
import { metricsIn, rangeFor } from '../promql/census.js';
import { unitOf } from '../promql/nature.js';
import { type Answer, type Result, runInstant } from '../promql/run.js';
import { spellSelector } from '../promql/spell.js';
import { makeTable } from '../table.js';
import type { Navigate, View } from '../view.js';
import { QueryList } from './query-list.js';
import type { Screen, Shown } from './screen.js';

const MAX_SAMPLES_SHOWN = 20;
/** With none of these, a query's result is in the unit of its metrics. */
const CHANGES_UNIT =
  /[*/^%]|\b(i?rate|deriv|count\w*|changes|resets|absent\w*|present\w*|time\w*|group|stdvar\w*|bool|sgn|sqrt|exp|ln|log\d+|histogram_fraction)\b/;
const NO_QUERY = {
  title: 'Ask in PromQL',
  text: 'Start with a metric’s name, and press Enter to run it. Ctrl+Space offers names, labels and functions.',
};

/** Queries of one's own, as a graph or a table. */
export class ExploreScreen implements Screen {
  readonly #list: QueryList;

  constructor(
    private readonly board: Board,
    private readonly navigate: Navigate,
  ) {
    this.#list = new QueryList(navigate);
  }

  async show(api: Api, view: View): Promise<Shown> {
    const queries = view.queries.filter((query) => query.trim() !== '');
    const [metrics] = await Promise.all([metricsIn(api, queries), this.#list.show(api.origin, view)]);
    // Unlike a request, loading the editor goes on after its view was left.
    api.signal.throwIfAborted();
    const range = await rangeFor(api, view, metrics);
    showEmpty(queries.length > 0 ? undefined : NO_QUERY, this.navigate);
    const isTable = view.as === 'table';
    const units = new Set(metrics.map(unitOf));
    const isPlain = !queries.some((query) => CHANGES_UNIT.test(query.replace(/"(\\.|[^"\\])*"/g, '')));
    const chart = { title: queries[0], queries, unit: units.size === 1 && isPlain ? [...units][0] : '' };
    await this.board.show(api, isTable || queries.length === 0 ? [] : [{ charts: [chart] }], range);
    const answers = isTable ? await Promise.all(queries.map((query) => runInstant(api, query, range.toMs))) : [];
    fill(byId('answers'), [answers, queries], () => answers.map((answer, index) => tableOf(queries[index], answer)));
    return { range };
  }

  clear(): void {
    this.board.clear();
    fill(byId('answers'), null, () => []);
  }
}

function tableOf(query: string, { results, notes, error }: Answer): HTMLElement {
  const remarks = error ? [error] : results.length > 0 ? notes : [...notes, 'No series at the end of this range.'];
  return make(
    'section',
    { className: 'card' },
    make('h2', {}, query),
    ...remarks.map((remark) => make('p', { className: 'notes' }, remark)),
    results.length > 0 ? makeTable(['Series', 'Value'], results.map(rowOf)) : '',
  );
}

/** A table has every digit. */
function rowOf({ metric: { __name__: name, ...labels }, value, values = [] }: Result): string[] {
  const samples = values.slice(-MAX_SAMPLES_SHOWN).map(([seconds, text]) => `${text} at ${showTime(1000 * seconds)}`);
  if (values.length > samples.length) samples.unshift(`${values.length - samples.length} earlier, then`);
  const series = name === undefined ? spellSelector('_', labels).slice(1) || '{}' : spellSelector(name, labels);
  return [series, value?.[1] ?? samples.join('\n')];
}
