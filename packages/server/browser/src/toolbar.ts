import { messageOf } from '@marquise/types/internal';
import { byId, make, setText, showText } from './dom.js';
import { showRange, showTime, zone } from './format.js';
import { fixed, following, type Range, type RangeChange, readMs, shifted, spanOf, zoomed } from './range.js';
import type { Navigate, View } from './view.js';

const PRESETS = { Auto: undefined, '5m': '-5m', '1h': '-1h', '24h': '-24h', '7d': '-7d', '30d': '-30d', All: 'all' };
const SHORTCUTS: Record<string, string> = {
  ArrowLeft: 'earlier',
  ArrowRight: 'later',
  '+': 'zoom-in',
  '=': 'zoom-in',
  '-': 'zoom-out',
};

/** Every way to choose the range, apart from dragging. */
export class Toolbar {
  readonly #presets: [HTMLElement, string | undefined][];
  #isLive = true;
  /** The view's start, if it is one such as `-1h`. */
  #relativeFrom: string | undefined;
  #range: Range | undefined;

  constructor(private readonly navigate: Navigate) {
    this.#presets = Object.entries(PRESETS).map(([label, from]) => [
      make('button', { onclick: () => navigate({ from, to: undefined }) }, label),
      from,
    ]);
    byId('presets').append(...this.#presets.map(([button]) => button));
    this.#onClick('earlier', (range) => shifted(range, -0.5));
    this.#onClick('later', (range) => shifted(range, 0.5));
    this.#onClick('zoom-in', (range) => zoomed(range, 0.5, this.#isLive));
    this.#onClick('zoom-out', (range) => zoomed(range, 2, this.#isLive));
    this.#onClick('live', (range) => (this.#isLive ? fixed(range) : following(spanOf(range))));
    byId('utc').onclick = () => navigate({ tz: zone.isUtc ? undefined : 'utc' });
    byId('main').ondblclick = ({ target }) => {
      if ((target as Element).closest('.plot')) byId('zoom-out').click();
    };
    document.addEventListener('keydown', pressShortcut);
    this.#setUpDialog();
  }

  showView({ from, to }: View): void {
    this.#isLive = to === undefined;
    this.#relativeFrom = from?.startsWith('-') ? from : undefined;
    byId('live').ariaPressed = String(this.#isLive);
    byId('utc').ariaPressed = String(zone.isUtc);
    for (const [button, preset] of this.#presets) button.ariaPressed = String(this.#isLive && from === preset);
    try {
      // A second press then builds on the first, even before that one's points have come.
      const nowMs = Date.now();
      if (from && from !== 'all') this.#range = { fromMs: readMs(from, nowMs), toMs: readMs(to ?? 'now', nowMs) };
    } catch {
      // Loading the view reports its bad time.
    }
  }

  showRange(range: Range | undefined): void {
    this.#range = range;
    showText(byId('range'), range ? showRange(range) : '');
  }

  #onClick(id: string, change: (range: Range) => RangeChange): void {
    byId(id).onclick = () => this.#range && this.navigate(change(this.#range));
  }

  #setUpDialog(): void {
    const dialog = byId<HTMLDialogElement>('range-dialog');
    const fields = ['from', 'to'].map((id) => byId<HTMLInputElement>(id));
    byId('range').onclick = () => {
      if (!this.#range) return;
      fields[0].value = this.#relativeFrom ?? showTime(this.#range.fromMs);
      fields[1].value = this.#isLive ? 'now' : showTime(this.#range.toMs);
      setText(byId('range-problem'), '');
      dialog.showModal();
      fields[0].select();
    };
    byId('range-cancel').onclick = () => dialog.close();
    byId('range-form').onsubmit = (event) => {
      event.preventDefault();
      try {
        const nowMs = Date.now();
        const [from, to] = fields.map(({ value }) => withZone(value.trim() || 'now', nowMs));
        if (readMs(from, nowMs) >= readMs(to, nowMs)) throw new RangeError('From must be before To.');
        this.navigate({ from, to: to === 'now' ? undefined : to });
        dialog.close();
      } catch (error) {
        setText(byId('range-problem'), messageOf(error));
      }
    };
  }
}

/** People type the time that the charts show, but a link must mean the same everywhere. */
function withZone(text: string, nowMs: number): string {
  // This refuses 30 February, which Date would take.
  readMs(text, nowMs);
  const [, day, clock = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+))?$/i.exec(text) ?? [];
  return day ? new Date(`${day}T${clock}${zone.isUtc ? 'Z' : ''}`).toISOString() : text;
}

function pressShortcut(event: KeyboardEvent): void {
  const isTyping = (event.target as Element).closest('input:not([type=checkbox]), select, form, .editor');
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === '/') byId(document.body.dataset.tab === 'metrics' ? 'find' : 'search').focus();
  else if (Object.hasOwn(SHORTCUTS, event.key)) byId(SHORTCUTS[event.key]).click();
  else return;
  event.preventDefault();
}
