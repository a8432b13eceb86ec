// An empty page says why it is empty.
import { type Api, token } from './api.js';
import { byId, fill, make } from './dom.js';
import type { Navigate, View } from './view.js';

const SUGGESTED_KEYS = 12;

/** Why there is nothing to chart, and a way on. */
export interface Emptiness {
  readonly title: string;
  readonly text: string;
  readonly command?: string;
  readonly action?: { readonly label: string; readonly change: Partial<View> };
}

/** Undefined takes the explanation away. */
export function showEmpty(emptiness: Emptiness | undefined, navigate: Navigate): void {
  byId('empty').hidden = !emptiness;
  if (!emptiness) return;
  const { title, text, command, action } = emptiness;
  fill(byId('empty'), emptiness, () => [
    make('h2', {}, title),
    make('p', {}, text),
    command ? make('code', {}, command) : '',
    action ? make('button', { className: 'primary', onclick: () => navigate(action.change) }, action.label) : '',
  ]);
}

export function explainNoOrigins(): Emptiness {
  if (token.get()) {
    return { title: 'No points for this token', text: 'No origin that it may read has any yet.' };
  }
  return {
    title: 'No points yet',
    text: 'Tell this server one, and it will appear here.',
    command: `marquise tell 42 metric=answer --url ${new URL('.', location.href).href.slice(0, -1)}`,
  };
}

export async function explainNoSeries(api: Api, { origin, search, picked }: View): Promise<Emptiness> {
  if (picked.length > 0) {
    return {
      title: 'The picked series are not here',
      text: `The origin ${origin} has none of them. They may have been deleted.`,
      action: { label: 'Show what it has', change: { picked: [], search: '' } },
    };
  }
  if (search.trim() === '') {
    return { title: `The origin ${origin} has no series`, text: 'Choose another origin, or tell this one a point.' };
  }
  const keys = (await api.tagKeys()).slice(0, SUGGESTED_KEYS);
  return {
    title: `No series matches “${search.trim()}”`,
    text: `Each word must occur in a series’ tags.${keys.length > 0 ? ` Tags here include ${keys.join(', ')}.` : ''}`,
    action: { label: 'Clear the search', change: { search: '' } },
  };
}

export function explainNoPoints({ from, to }: View): Emptiness {
  if (to === undefined && (from === undefined || from === 'all')) {
    return { title: 'No points', text: 'These series have none. They may have been deleted, or have expired.' };
  }
  return {
    title: 'No points in this range',
    text: 'These series may have some at other times.',
    action: { label: 'Show all time', change: { from: 'all', to: undefined } },
  };
}
