import { make } from './dom.js';
import { lineStyle, type Plot } from './plot.js';

/** Names a plot's lines. A click shows one alone, a click with Shift, Ctrl or ⌘ hides it, and pointing picks it out. */
export class Legend {
  readonly element = make('ul', { className: 'legend' });
  /** Where each line's value goes. */
  readings: HTMLElement[] = [];
  /** By label, so that the choice outlasts lines that come and go. */
  #hidden = new Set<string>();
  #alone: string | undefined;

  attach(plot: Plot, lines: readonly { label: string; colour: string }[]): void {
    const isShown = (label: string): boolean =>
      this.#alone === undefined ? !this.#hidden.has(label) : label === this.#alone;
    const apply = (): void => {
      for (const [index, { label }] of lines.entries()) {
        plot.showLine(index, isShown(label));
        buttons[index].ariaPressed = String(isShown(label));
      }
    };
    this.readings = lines.map(() => make('b'));
    const buttons = lines.map(({ label, colour }, index) => {
      const swatch = make('span', { className: 'swatch' });
      swatch.style.borderTop = `3px ${lineStyle(index)} var(${colour})`;
      const title = 'Click to show this line alone, or Shift-click to hide it';
      const button = make('button', { title }, swatch, make('span', {}, label), this.readings[index]);
      button.onclick = ({ shiftKey, ctrlKey, metaKey }) => {
        const isToggle = shiftKey || ctrlKey || metaKey;
        const hidden = lines.map((line) => line.label).filter((one) => isShown(one) === (one === label));
        this.#hidden = new Set(isToggle ? hidden : []);
        this.#alone = isToggle || this.#alone === label ? undefined : label;
        apply();
      };
      button.onpointerenter = button.onfocus = () => plot.pickOut(index);
      button.onpointerleave = button.onblur = () => plot.pickOut(undefined);
      return button;
    });
    if (!lines.some(({ label }) => label === this.#alone)) this.#alone = undefined;
    this.element.replaceChildren(...buttons.map((button) => make('li', {}, button)));
    apply();
  }
}
