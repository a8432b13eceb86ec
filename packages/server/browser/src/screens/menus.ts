// The menus above a metric's chart, and the PromQL that they stand for.
import { byId, fill, make } from '../dom.js';
import { without } from '../format.js';
import type { Census } from '../promql/census.js';
import type { Nature } from '../promql/nature.js';
import { AGGS, ALL, EACH, type Recipe, SHOWS } from '../promql/recipe.js';
import { makeLink } from '../table.js';
import type { Navigate, View } from '../view.js';

export function showMenus(
  { labels, metrics }: Census,
  { sort }: Nature,
  recipe: Recipe,
  { where }: View,
  navigate: Navigate,
): void {
  const menu = (label: string, key: 'show' | 'by' | 'agg', options: string[][]): HTMLElement => {
    const select = make(
      'select',
      { name: key, ariaLabel: label },
      ...options.map(([value, text]) => new Option(text, value)),
    );
    select.value = recipe[key] ?? '';
    select.onchange = () => navigate({ [key]: select.value });
    return make('label', {}, label, select);
  };
  const names = [...new Set([...labels.map(({ name }) => name), recipe.by])]
    .filter((name) => name !== ALL && name !== EACH)
    .sort();
  const [{ help }] = metrics;
  byId('menus').hidden = false;
  fill(byId('menus'), [names, sort, recipe, where, help], () => [
    menu('Show', 'show', Object.entries(SHOWS[sort])),
    menu('By', 'by', [[ALL, 'All together'], [EACH, 'Each series'], ...names.map((name) => [name, name])]),
    recipe.agg ? menu('Combine as', 'agg', Object.entries(AGGS)) : '',
    ...Object.entries(where).map(([name, value]) => {
      const onclick = () => navigate({ where: without(where, [name]) });
      return make('button', { className: 'chosen', title: 'Remove this filter', onclick }, `${name}=${value} ×`);
    }),
    help ? make('small', {}, help) : '',
  ]);
}

export function showPromql(queries: string[], navigate: Navigate): void {
  byId('promql').hidden = false;
  fill(byId('promql'), queries, () => [
    make('code', {}, queries.join('\n')),
    makeLink('Edit in Explore', () => navigate({ tab: 'explore', queries, as: undefined })),
  ]);
}

export function hideMenus(): void {
  for (const id of ['menus', 'promql']) byId(id).hidden = true;
}
