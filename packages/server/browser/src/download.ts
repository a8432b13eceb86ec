import type { Tags } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { Api } from './api.js';
import { byId, make, showText } from './dom.js';
import { fixed, type Range } from './range.js';

/** Long enough for any browser to have started saving. */
const KEEP_FILE_MS = 60_000;

export interface Download {
  readonly origin: string;
  readonly series: Tags[];
  readonly range: Range;
}

/** Saves raw points as one CSV file. It fetches them itself, since a plain link cannot carry a token. */
export class DownloadButton {
  readonly #button = byId<HTMLButtonElement>('download');
  #offered: Download | undefined;
  #running: AbortController | undefined;

  constructor() {
    this.#button.onclick = () => (this.#running ? this.#running.abort() : this.#offered && this.#save(this.#offered));
    this.offer(undefined);
  }

  offer(download: Download | undefined): void {
    this.#offered = download;
    this.#button.disabled = !download && !this.#running;
  }

  async #save({ origin, series, range }: Download): Promise<void> {
    this.#running = new AbortController();
    const { signal } = this.#running;
    const label = this.#button.textContent;
    this.#button.textContent = 'Cancel download';
    showText(byId('download-problem'), '');
    try {
      const api = new Api(origin, signal);
      const parts: Blob[] = [];
      for (const tags of series) {
        const csv = await api.csv(tags, fixed(range));
        const headerBytes = (await csv.slice(0, 100).text()).indexOf('\n') + 1;
        parts.push(parts.length === 0 ? csv : csv.slice(headerBytes));
      }
      const href = URL.createObjectURL(new Blob(parts, { type: 'text/csv' }));
      make('a', { href, download: `${origin}-${fixed(range).from.replace(/[-:]|\.\d+/g, '')}.csv` }).click();
      setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
    } catch (error) {
      if (!signal.aborted) showText(byId('download-problem'), `Nothing was downloaded. ${messageOf(error)}`);
    } finally {
      this.#running = undefined;
      this.#button.textContent = label;
      this.offer(this.#offered);
    }
  }
}
