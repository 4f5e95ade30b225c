/**
 * Changes the values in a YAML text and leaves every other character as it is. The library's documents give the places.
 * Printing them again would also respace, refold and reindent the lines that did not change.
 */
import { isAlias, isMap, isScalar, isSeq, type ParsedNode, parseAllDocuments, type YAMLMap, type YAMLSeq } from 'yaml';
import { getOwn, isObject, type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import { hasChildren } from '../render/flatten.js';
import { rewriteBlock } from './block-entries.js';
import { withCommas } from './comma-entries.js';
import { type Entry, editedInPlace, lineEnd, lineStart, type Span } from './entries.js';
import { matchItems } from './match-items.js';
import { Splices } from './splices.js';
import { blockText, inlinePair, inlineText, isBlock, itemSpans, type ParsedPair, pairSpan } from './yaml-layout.js';

/** The top node of each document, counted as `parseYaml` counts them. */
export function yamlRoots(text: string): ParsedNode[] {
  const options = { schema: 'core', resolveKnownTags: false, merge: false, uniqueKeys: false, keepSourceTokens: true };
  return parseAllDocuments(text, options).flatMap(({ contents }) =>
    contents === null || (isScalar(contents) && contents.value === null && !contents.source) ? [] : [contents],
  );
}

/** `text` has LF line ends, and its documents must parse to `before`. Rare syntax may come out wrong, so read it back. */
export function editYaml(text: string, before: Json[], after: Json[]): string {
  const splices = new Splices();
  for (const [index, root] of yamlRoots(text).entries()) {
    const wanted = after[index] as Json;
    const edits = new Editor(text, root).change(root, before[index], wanted, false);
    if (edits) splices.addAll(edits);
    else splices.add(root.range[0], root.range[1], `${blockText(wanted, 0)}\n`);
  }
  return splices.applyTo(text);
}

/** Each goes with its `---` and its comments. Those that head a file which has no `---` there stay. */
export function withoutDocuments(text: string, indexes: ReadonlySet<number>): string {
  const splices = new Splices();
  const markers = [...text.matchAll(/^---(?=\s|$)/gm)].map(({ index }) => index);
  for (const [index, { range }] of indexes.size > 0 ? yamlRoots(text).entries() : []) {
    if (!indexes.has(index)) continue;
    const start = markers.findLast((at) => at <= range[0]) ?? lineStart(text, range[0]);
    splices.add(start, markers.find((at) => at > range[0]) ?? text.length, '');
  }
  return splices.applyTo(text);
}

class Editor {
  readonly #text: string;
  readonly #root: ParsedNode;
  /**
   * What each anchor stands for after the edit, as far as the result has been written. An alias whose anchor has gone
   * another way, or now comes later, is written out.
   */
  readonly #anchors = new Map<string, Json>();

  constructor(text: string, root: ParsedNode) {
    this.#text = text;
    this.#root = root;
  }

  /** None if the node has to be written anew together with its key or dash. */
  change(node: ParsedNode | null, before: Json | undefined, after: Json, inFlow: boolean): Splices | undefined {
    if (node === null) return after === null ? new Splices() : undefined;
    const edits = this.#within(node, before, after, inFlow) ?? this.#inPlace(node, after, inFlow);
    if (edits && node.anchor) this.#anchors.set(node.anchor, after);
    return edits;
  }

  #within(node: ParsedNode, before: Json | undefined, after: Json, inFlow: boolean): Splices | undefined {
    if (isMap(node) && isObject(before) && isObject(after) && hasChildren(before) && hasChildren(after)) {
      return this.#map(node, before, after, inFlow || node.flow === true);
    }
    if (isSeq(node) && Array.isArray(before) && Array.isArray(after) && before.length > 0 && after.length > 0) {
      return this.#list(node, before, after, inFlow || node.flow === true);
    }
    return jsonEqual(isAlias(node) ? this.#anchors.get(node.source) : before, after) ? new Splices() : undefined;
  }

  #inPlace(node: ParsedNode, after: Json, inFlow: boolean): Splices | undefined {
    const staysInline = inFlow || !hasChildren(after) || isSeq(node) || (isMap(node) && node.items.length > 0);
    if (!staysInline || isBlock(node) || node.tag || node.range[0] === node.range[1]) return undefined;
    return replacing(node.range[0], node.range[1], inlineText(after, node));
  }

  #map(node: YAMLMap.Parsed, before: JsonObject, after: JsonObject, inFlow: boolean): Splices | undefined {
    const pairs = node.items as ParsedPair[];
    if (!pairs.every(({ key }) => isScalar(key))) return undefined;
    const spans = pairs.map((pair) => pairSpan(this.#text, pair));
    const merges = pairs.map((pair) => this.#merged(pair, after));
    const write = (entry: [string, Json]): string =>
      inFlow ? inlinePair(entry) : blockText(Object.fromEntries([entry]), this.#column(spans));
    const own = new Set<string>();
    const kept = pairs.flatMap((pair, from): Entry[] => {
      if (isMerge(pair)) return merges[from] ? [{ from, edits: new Splices() }] : [];
      const key = keyOf(pair);
      const value = getOwn(after, key);
      if (value === undefined) return [];
      own.add(key);
      const edits =
        this.change(pair.value, getOwn(before, key), value, inFlow) ??
        this.#replace(spans[from] as Span, write([key, value]), inFlow, pair.key.range[1]);
      return [{ from, edits }];
    });
    const merged = merges.flatMap((maps) => maps ?? []);
    const isMerged = (key: string, value: Json): boolean =>
      jsonEqual(getOwn(merged.find((map) => Object.hasOwn(map, key)) ?? {}, key), value);
    const added = Object.entries(after).filter(([key, value]) => !own.has(key) && !isMerged(key, value));
    return this.#arrange(node, spans, [...kept, ...added.map((entry) => ({ text: write(entry) }))], inFlow);
  }

  /** The maps that a `<<` brings in, if it can stay: it cannot once one of their keys has to go. */
  #merged(pair: ParsedPair, after: JsonObject): JsonObject[] | undefined {
    if (!isMerge(pair)) return undefined;
    const sources = isSeq(pair.value) ? pair.value.items : [pair.value];
    const maps = sources.map((source) => (isAlias(source) ? this.#anchors.get(source.source) : undefined));
    const fits = (map: Json | undefined): map is JsonObject =>
      isObject(map) && Object.keys(map).every((key) => Object.hasOwn(after, key));
    return maps.every(fits) ? maps : undefined;
  }

  #list(node: YAMLSeq.Parsed, before: Json[], after: Json[], inFlow: boolean): Splices | undefined {
    const spans = itemSpans(this.#text, node);
    const write = (item: Json): string => (inFlow ? inlineText(item) : blockText([item], this.#column(spans)));
    const entries = matchItems(before, after).map((from, at): Entry => {
      const item = after[at] as Json;
      if (from === undefined) return { text: write(item) };
      const span = spans[from] as Span;
      const edits =
        this.change(node.items[from] ?? null, before[from], item, inFlow) ??
        this.#replace(span, write(item), inFlow, span.start);
      return { from, edits };
    });
    return this.#arrange(node, spans, entries, inFlow);
  }

  #arrange(node: ParsedNode, spans: Span[], entries: Entry[], inFlow: boolean): Splices | undefined {
    const splices = new Splices();
    if (editedInPlace(entries, spans.length, splices)) return splices;
    if (!inFlow) {
      rewriteBlock(this.#text, spans, entries, node === this.#root, splices);
      return splices;
    }
    // The map in `[a: 1]` has no brackets.
    if (node.srcToken?.type !== 'flow-collection') return undefined;
    const inside = { start: node.range[0] + 1, end: node.range[1] - 1 };
    return replacing(inside.start, inside.end, withCommas(this.#text, { inside, spans, newline: '\n' }, entries));
  }

  /** The comment on the first line stays there. `from` is past any quoted key. */
  #replace({ start, end }: Span, text: string, inFlow: boolean, from: number): Splices {
    if (inFlow) return replacing(start, end, text);
    const firstEnd = lineEnd(this.#text, start);
    const rest = this.#text.slice(end <= firstEnd ? end : from, firstEnd);
    const comment = /^[^'"#]*?(\s+#.*)/.exec(rest)?.[1] ?? '';
    return replacing(
      start,
      lineEnd(this.#text, end),
      text.replace(/\n|$/, (found) => comment + found),
    );
  }

  #column([first]: Span[]): number {
    return first ? first.start - lineStart(this.#text, first.start) : 0;
  }
}

function replacing(from: number, to: number, text: string): Splices {
  const splices = new Splices();
  splices.add(from, to, text);
  return splices;
}

function keyOf({ key }: ParsedPair): string {
  return isScalar(key) ? key.source : '';
}

function isMerge({ key }: ParsedPair): boolean {
  return isScalar(key) && key.type === 'PLAIN' && key.source === '<<';
}
