/** Changes the values in a JSON text, in one pass. Its layout stays, and each comment stays with its value. */
import { type Node, parseTree } from 'jsonc-parser';
import { getOwn, isObject, type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import { withCommas } from './comma-entries.js';
import { type Entry, editedInPlace, indentBefore, type Span } from './entries.js';
import { matchItems } from './match-items.js';
import { Splices } from './splices.js';

/** `text` must parse to `before`. jsonc-parser's own `modify` parses the whole text again for each value. */
export function editJson(text: string, before: Json, after: Json): string {
  const root = parseTree(text, [], { allowTrailingComma: true });
  if (!root) return `${text}\n${JSON.stringify(after, null, 2)}\n`;
  return new Editor(text).value(root, before, after, '').applyTo(text);
}

class Editor {
  readonly #text: string;
  readonly #newline: string;

  constructor(text: string) {
    this.#text = text;
    this.#newline = text.includes('\r\n') ? '\r\n' : '\n';
  }

  /** `indent` is that of the line on which the node begins. */
  value(node: Node, before: Json | undefined, after: Json, indent: string): Splices {
    const splices = new Splices();
    if (jsonEqual(before, after)) return splices;
    const entries =
      (isObject(before) && isObject(after) && this.#properties(node, before, after, indent)) ||
      (Array.isArray(before) && Array.isArray(after) && this.#items(node, before, after, indent));
    const spans = (node.children ?? []).map((child) => ({ start: child.offset, end: endOf(child) }));
    if (!entries) splices.add(node.offset, endOf(node), this.#json(after, indent));
    else if (!editedInPlace(entries, spans.length, splices)) {
      const inside = { start: node.offset + 1, end: endOf(node) - 1 };
      const text =
        spans.length > 0
          ? withCommas(this.#text, { inside, spans, newline: this.#newline }, entries)
          : this.#filled(inside, entries, indent);
      splices.add(inside.start, inside.end, text);
    }
    return splices;
  }

  /** For brackets that held at most comments, which stay above the first entry. */
  #filled({ start, end }: Span, entries: Entry[], indent: string): string {
    const lines = entries.map((entry) => `${this.#newline}${indent}  ${entry.from === undefined ? entry.text : ''}`);
    return this.#text.slice(start, end).trimEnd() + lines.join(',') + this.#newline + indent;
  }

  #properties(node: Node, before: JsonObject, after: JsonObject, outer: string): Entry[] {
    const kept = (node.children ?? []).flatMap((property, from): Entry[] => {
      const [key, value] = property.children as [Node, Node];
      const wanted = getOwn(after, key.value);
      if (wanted === undefined) return [];
      return [{ from, edits: this.value(value, getOwn(before, key.value), wanted, this.#indent(property, outer)) }];
    });
    const added = Object.entries(after).filter(([key]) => !Object.hasOwn(before, key));
    return [
      ...kept,
      ...added.map(([key, value]) => ({ text: `${JSON.stringify(key)}: ${this.#added(node, value, outer)}` })),
    ];
  }

  #items(node: Node, before: Json[], after: Json[], outer: string): Entry[] {
    return matchItems(before, after).map((from, at): Entry => {
      const [item, wanted] = [node.children?.[from ?? -1], after[at] as Json];
      if (from === undefined || !item) return { text: this.#added(node, wanted, outer) };
      return { from, edits: this.value(item, before[from], wanted, this.#indent(item, outer)) };
    });
  }

  /** On one line, if the last entry of `parent` shares its line. */
  #added(parent: Node, value: Json, outer: string): string {
    const last = parent.children?.at(-1);
    const indent = last ? indentBefore(this.#text, last.offset) : `${outer}  `;
    if (indent !== undefined) return this.#json(value, indent);
    return JSON.stringify(value, null, 1).replace(/(,?)\n */g, (_, comma) => comma && ', ');
  }

  #indent({ offset }: Node, outer: string): string {
    return indentBefore(this.#text, offset) ?? outer;
  }

  #json(value: Json, indent: string): string {
    return JSON.stringify(value, null, 2).replaceAll('\n', this.#newline + indent);
  }
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}
