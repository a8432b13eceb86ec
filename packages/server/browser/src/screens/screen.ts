import type { Api } from '../api.js';
import type { Download } from '../download.js';
import type { Range } from '../range.js';
import type { View } from '../view.js';

/** What is on the screen, for the toolbar. */
export interface Shown {
  readonly range?: Range;
  readonly download?: Download;
}

/** What one tab shows. */
export interface Screen {
  /** It is called again at each live refresh. */
  show(api: Api, view: View): Promise<Shown>;
  clear(): void;
}
