import { make } from './dom.js';

export type Cell = Node | string;

/** The first column names the rows, and the others are figures. */
export function makeTable(heads: readonly string[], rows: readonly (readonly Cell[])[]): HTMLElement {
  return make(
    'table',
    {},
    make('thead', {}, make('tr', {}, ...heads.map((head) => make('th', { scope: 'col' }, head)))),
    make('tbody', {}, ...rows.map((cells) => make('tr', {}, ...cells.map((cell) => make('td', {}, cell))))),
  );
}

/** A figure beside a bar that shows its share of the largest. */
export function makeBar(text: string, share: number): HTMLElement {
  const bar = make('span', { className: 'bar' }, text);
  bar.style.setProperty('--share', `${100 * (share || 0)}%`);
  return bar;
}

export function makeLink(text: string, onclick: () => void): HTMLElement {
  return make('button', { className: 'link', value: text, onclick }, text);
}
