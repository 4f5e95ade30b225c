/** What makes CodeMirror an editor of areas. */
import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  closeBrackets,
  closeBracketsKeymap,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import {
  bracketMatching,
  foldGutter,
  foldKeymap,
  HighlightStyle,
  indentOnInput,
  syntaxHighlighting,
} from '@codemirror/language';
import { type Diagnostic, linter } from '@codemirror/lint';
import type { Extension, Transaction } from '@codemirror/state';
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { getLocation } from 'jsonc-parser';
import areaSchema from '../../../area.schema.json' with { type: 'json' };
import { Problem } from '../../base/problem.js';
import type { Catalog } from '../model/catalog.js';
import { parseDraft } from '../model/draft.js';

const MAX_COMPLETIONS = 50;

const FIELDS = Object.entries(areaSchema.properties)
  .filter(([field]) => field !== 'area' && field !== '$schema')
  .map(([label, { description }]) => ({ label, info: description }));

const colours = HighlightStyle.define([
  { tag: tags.string, color: 'var(--string)' },
  { tag: tags.number, color: 'var(--number)' },
  { tag: [tags.bool, tags.null], color: 'var(--keyword)' },
]);

const theme = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: '13px/1.6 var(--mono)' },
  '.cm-content': { caretColor: 'var(--text)', padding: '8px 0' },
  '.cm-gutters': { background: 'var(--panel)', color: 'var(--muted)', border: 'none' },
  '.cm-lineNumbers .cm-gutterElement': { paddingLeft: '12px' },
  '.cm-activeLine': { background: 'transparent' },
  '&.cm-focused .cm-activeLine': { background: 'var(--hover)' },
  '.cm-refused': { textDecoration: 'underline wavy var(--danger)', textUnderlineOffset: '3px' },
  '.cm-reason': {
    margin: '0 8px',
    padding: '3px 10px',
    borderLeft: '3px solid var(--danger)',
    background: 'color-mix(in srgb, var(--danger) 9%, transparent)',
    color: 'var(--danger)',
    fontFamily: 'var(--sans)',
  },
  '.cm-foldPlaceholder': { background: 'var(--hover)', color: 'var(--muted)', border: 'none' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': {
    font: '13px var(--mono)',
    maxWidth: 'min(360px, 80vw)',
    padding: '4px',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '4px 8px', borderRadius: '4px' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': { background: 'var(--accent)', color: 'var(--page)' },
  '.cm-tooltip': { background: 'var(--page)', border: '1px solid var(--edge)', borderRadius: '6px' },
});

function faults({ state: { doc } }: EditorView): Diagnostic[] {
  try {
    parseDraft(doc.toString());
    return [];
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const line = doc.line(Number(error.fields.line ?? 1));
    const from = Math.min(line.to, line.from + Number(error.fields.column ?? 1) - 1);
    return [{ from, to: line.to, severity: 'error', message: error.message }];
  }
}

/** Inside a string: the fields of an area, and under `extend` the names of areas. */
function complete(context: CompletionContext, catalog: Catalog): CompletionResult | null {
  const { path, isAtPropertyKey, previousNode } = getLocation(context.state.doc.toString(), context.pos);
  if (!previousNode || context.state.sliceDoc(previousNode.offset, previousNode.offset + 1) !== '"') return null;
  const from = previousNode.offset + 1;
  const typed = context.state.sliceDoc(from, context.pos);
  if (context.pos < from || typed.includes('"')) return null;
  if (isAtPropertyKey) return path.length === 1 ? { from, options: FIELDS } : null;
  if (path[0] !== 'extend') return null;
  const options = catalog
    .search(typed)
    .slice(0, MAX_COMPLETIONS)
    .map(({ area, template }) => ({ label: area, detail: template ? 'template' : undefined }));
  return { from, options, filter: false };
}

/** Left to replace a selection itself, Chromium carries its colour over in an inline style, which the policy forbids. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  const { from, to, empty } = state.selection.main;
  if (inputType !== 'insertText' || data === null || empty || state.readOnly) return false;
  const insert = (): Transaction =>
    state.update(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
  if (!state.facet(EditorView.inputHandler).some((handle) => handle(view, from, to, data, insert)))
    view.dispatch(insert());
  return true;
}

/** Tab is left to the browser, so that the keyboard can always leave the editor. */
export function areaEditing(catalog: () => Catalog): Extension {
  return [
    lineNumbers(),
    foldGutter(),
    highlightActiveLine(),
    highlightSpecialChars(),
    history(),
    indentOnInput(),
    bracketMatching(),
    closeBrackets(),
    autocompletion({ icons: false, override: [(context) => complete(context, catalog())] }),
    json(),
    syntaxHighlighting(colours),
    linter(faults, { delay: 400 }),
    keymap.of([
      ...closeBracketsKeymap,
      ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
      ...historyKeymap,
      ...foldKeymap,
    ]),
    EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ 'aria-label': 'Definition' }),
    theme,
  ];
}
