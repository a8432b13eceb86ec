// The editor in the page's colours, which reach into its shadow root as variables.
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

export const theme: Extension = [
  EditorView.theme({
    '&': { border: '1px solid var(--border)', borderRadius: '7px', background: 'var(--surface)' },
    '&.cm-focused': { outline: '2px solid var(--accent)' },
    '.cm-scroller': { fontFamily: 'var(--mono)' },
    '.cm-content': { padding: '8px 4px', caretColor: 'var(--text)' },
    '.cm-placeholder': { color: 'var(--muted)' },
    '.cm-tooltip': { border: '1px solid var(--border)', borderRadius: '7px', background: 'var(--surface)' },
    '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--tint)', color: 'var(--accent)' },
    // The stock mark is a data: image, which the page's policy refuses.
    '.cm-lintRange-error': { backgroundImage: 'none', textDecoration: 'underline wavy var(--wrong)' },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.number, color: 'var(--line-2)' },
      { tag: tags.string, color: 'var(--line-1)' },
      { tag: tags.labelName, color: 'var(--line-3)' },
      {
        tag: [tags.keyword, tags.operatorKeyword, tags.modifier, tags.function(tags.variableName)],
        color: 'var(--accent)',
      },
      { tag: tags.comment, color: 'var(--muted)' },
    ]),
  ),
];
