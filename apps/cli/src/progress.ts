import { showBytes } from './output.js';

/** Work that ends sooner shows nothing. */
const FIRST_DRAW_MS = 300;
const REDRAW_MS = 100;
const BAR_CELLS = 24;
const ERASE_LINE = '\r\x1b[K';

/** One line on stderr that is drawn over, if stderr is a terminal. Call `clear` before printing anything else. */
export class Progress {
  readonly #isShown: boolean;
  readonly #startMs = performance.now();
  #nextDrawMs = this.#startMs + FIRST_DRAW_MS;
  #isDrawn = false;

  constructor(
    private readonly label: string,
    { quiet = false }: { quiet?: boolean } = {},
  ) {
    this.#isShown = !quiet && process.stderr.isTTY === true && process.env.TERM !== 'dumb';
  }

  /** Cheap enough to call for every block. */
  update(doneBytes: number, totalBytes: number): void {
    if (!this.#isShown) return;
    const nowMs = performance.now();
    if (nowMs < this.#nextDrawMs) return;
    this.#nextDrawMs = nowMs + REDRAW_MS;

    const share = totalBytes > 0 ? Math.min(1, doneBytes / totalBytes) : 0;
    const bar = '#'.repeat(Math.floor(share * BAR_CELLS)).padEnd(BAR_CELLS, '-');
    const left = share > 0.02 ? `, ${showWait(((nowMs - this.#startMs) * (1 - share)) / share)} left` : '';
    // The size of a pipe is not known.
    const line =
      totalBytes > 0
        ? `${this.label} [${bar}] ${Math.floor(share * 100)}% of ${showBytes(totalBytes)}${left}`
        : `${this.label}: ${showBytes(doneBytes)} so far`;
    // A line that wraps could not be drawn over.
    process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.#isDrawn = true;
  }

  clear(): void {
    if (this.#isDrawn) process.stderr.write(ERASE_LINE);
    this.#isDrawn = false;
  }
}

function showWait(ms: number): string {
  return ms < 90_000 ? `${Math.ceil(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`;
}
