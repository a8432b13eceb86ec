// CodeMirror, set up for PromQL. This file and what it imports are a bundle of their own.
import { autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, insertNewline } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { type Diagnostic, linter } from '@codemirror/lint';
import { EditorView, keymap, placeholder } from '@codemirror/view';
import { PromQLExtension } from '@prometheus-io/codemirror-promql';
import { clientOf, completeOurs, type Lookup } from './completion.js';
import { faultOf } from './fault.js';
import { theme } from './theme.js';

export type { Lookup };

export class Editor {
  readonly #view: EditorView;
  readonly #fault = Object.assign(document.createElement('p'), { className: 'fault', role: 'status' });

  constructor(host: HTMLElement, label: string, text: string, lookup: Lookup, onRun: () => void) {
    // The page's policy allows no style element. In a shadow root CodeMirror needs none.
    const root = host.attachShadow({ mode: 'open' });
    host.parentElement?.append(this.#fault);
    const promql = new PromQLExtension().activateLinter(false).activateCompletion(true);
    promql.setComplete({ remote: clientOf(lookup, () => this.#typed()) });
    const run = (): boolean => {
      onRun();
      return true;
    };
    this.#view = new EditorView({
      root,
      parent: root,
      doc: text,
      selection: { anchor: text.replaceAll('\r\n', '\n').length },
      extensions: [
        theme,
        history(),
        closeBrackets(),
        bracketMatching(),
        autocompletion({ icons: false, override: [(context) => promql.getComplete().promQL(context), completeOurs] }),
        keymap.of([
          { key: 'Enter', run, shift: insertNewline },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        promql.asExtension(),
        linter(() => this.#check(), { delay: 400 }),
        placeholder('sum by (route) (rate(requests_total[5m]))'),
        EditorView.lineWrapping,
        EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
        EditorView.contentAttributes.of({ 'aria-label': label }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  focus(): void {
    this.#view.focus();
  }

  destroy(): void {
    this.#view.destroy();
  }

  #typed(): string {
    const { head } = this.#view.state.selection.main;
    return /\w*$/.exec(this.#view.state.sliceDoc(Math.max(0, head - 200), head))?.[0] ?? '';
  }

  #check(): Diagnostic[] {
    const fault = faultOf(this.text);
    this.#fault.textContent = fault?.message ?? '';
    return fault ? [fault] : [];
  }
}

/** Chromium would keep the colour of the replaced text in a style attribute, which the page's policy refuses. */
function typeOverSelection(event: InputEvent, view: EditorView): boolean {
  // The editor hears of a new selection a little later. Only Chromium's shadow roots have one of their own to ask.
  const selection = (view.root as Partial<Document>).getSelection?.();
  const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined;
  if (event.inputType !== 'insertText' || event.data === null || !range || range.collapsed) return false;
  const from = view.posAtDOM(range.startContainer, range.startOffset);
  const to = view.posAtDOM(range.endContainer, range.endOffset);
  const insert = view.state.toText(event.data);
  view.dispatch({
    changes: { from, to, insert },
    selection: { anchor: from + insert.length },
    userEvent: 'input.type',
  });
  return true;
}
