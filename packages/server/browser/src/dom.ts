/** An element of index.html. */
export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** A new element. Strings become text, never markup. */
export function make<K extends keyof HTMLElementTagNameMap>(
  name: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

/** A name in parts, so that a line can break after an underscore. */
export function breakable(name: string): (Node | string)[] {
  return name.split(/(?<=_)/).flatMap((part, index) => (index > 0 ? [make('wbr'), part] : [part]));
}

/** Leaves the same text alone, so that a screen reader does not repeat it and a selection stays. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Shows the text, or hides the element if there is none. */
export function showText(element: HTMLElement, text: string): void {
  setText(element, text);
  element.hidden = text === '';
}

const drawnFrom = new WeakMap<HTMLElement, string>();

/** Rebuilds an element's children only when `data` changes. The focus goes to the control of the same name or value. */
export function fill(element: HTMLElement, data: unknown, children: () => (Node | string)[]): void {
  const text = JSON.stringify(data);
  if (drawnFrom.get(element) === text) return;
  drawnFrom.set(element, text);
  const focused = element.querySelector(':focus');
  element.replaceChildren(...children());
  if (!focused) return;
  const identityOf = (control: Element): string | null => control.getAttribute('name') ?? control.getAttribute('value');
  const controls = [...element.querySelectorAll<HTMLElement>(focused.localName)];
  (controls.find((control) => identityOf(control) === identityOf(focused)) ?? controls[0])?.focus({
    preventScroll: true,
  });
}

const TYPING_PAUSE_MS = 150;

/** Calls back at each pause in the typing. Returns a function that tells whether a call is still to come. */
export function onTyping(input: HTMLInputElement, onPause: (text: string) => void): () => boolean {
  let timer: number | undefined;
  input.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = undefined;
      onPause(input.value);
    }, TYPING_PAUSE_MS);
  };
  return () => timer !== undefined;
}
