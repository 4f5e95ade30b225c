import { type Alias, isAlias, isMap, isScalar, type ParsedNode, type YAMLMap, type YAMLSeq } from 'yaml';
import { isObject, type Json, type JsonObject, setOwn } from '../../base/json.js';
import { LIMITS, MIB } from '../../base/limits.js';
import { MAX_DEPTH, type Path, type SourceText } from '../source-text.js';
import { scalarValue } from './yaml-scalars.js';

interface Anchor {
  value: Json;
  /** About as many bytes as the value takes in JSON. */
  size: number;
  height: number;
}

/** Turns the nodes of one YAML text into JSON. Aliases share their anchor's value, and are charged for its full size. */
export class YamlValues {
  readonly #source: SourceText;
  readonly #anchors = new Map<string, Anchor | 'open'>();
  readonly #path: Path = [];
  #size = 0;
  #aliasedSize = 0;
  #deepest = 0;

  constructor(source: SourceText) {
    this.#source = source;
  }

  ofDocument(root: ParsedNode): Json {
    this.#anchors.clear();
    return this.#value(root);
  }

  #value(node: ParsedNode | null): Json {
    if (node === null) return null;
    if (isAlias(node)) return this.#alias(node);
    const [sizeBefore, deepestBefore] = [this.#size, this.#deepest];
    if (node.anchor) this.#anchors.set(node.anchor, 'open');
    this.#deepest = 0;
    this.#grow(node, isScalar(node) ? node.source.length + 2 : 2, isScalar(node) ? 0 : 1);
    const value = isScalar(node)
      ? scalarValue(node, this.#source, this.#path)
      : isMap(node)
        ? this.#map(node)
        : this.#list(node);
    if (node.anchor) {
      this.#anchors.set(node.anchor, {
        value,
        size: this.#size - sizeBefore,
        height: this.#deepest - this.#path.length,
      });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return value;
  }

  #grow(node: ParsedNode, size: number, height: number): void {
    this.#size += size;
    this.#deepest = Math.max(this.#deepest, this.#path.length + height);
    if (this.#deepest > MAX_DEPTH) throw this.#source.tooDeep(node.range[0]);
  }

  #alias(node: Alias.Parsed): Json {
    const [offset] = node.range;
    const anchor = this.#anchors.get(node.source);
    if (anchor === 'open') throw this.#source.problem(offset, 'this alias is inside its own anchor, so it never ends.');
    if (!anchor) {
      const cause = 'this alias has no anchor before it in its document. Put a value that starts with "*" in quotes.';
      throw this.#source.problem(offset, cause);
    }
    this.#aliasedSize += anchor.size;
    if (this.#aliasedSize > LIMITS.resolvedBytes) {
      const cause = `aliases expand past the limit of ${LIMITS.resolvedBytes / MIB} MiB. Share values with "extend".`;
      throw this.#source.problem(offset, cause, 'too_large');
    }
    this.#grow(node, anchor.size, anchor.height);
    return anchor.value;
  }

  #list(node: YAMLSeq.Parsed): Json[] {
    return node.items.map((item, index) => this.#child(index, item));
  }

  #map(node: YAMLMap.Parsed): JsonObject {
    const result: JsonObject = {};
    const seen = new Map<string, number>();
    for (const { key: keyNode, value } of node.items) {
      const key = this.#key(keyNode);
      const [offset] = keyNode.range;
      if (key === '<<' && isScalar(keyNode) && keyNode.type === 'PLAIN') {
        this.#mergeInto(result, this.#value(value), offset);
        continue;
      }
      if (seen.has(key)) this.#source.repeatedKey(offset, key, seen.get(key), this.#source.isImported);
      seen.set(key, offset);
      this.#size += key.length + 4;
      setOwn(result, key, this.#child(key, value));
    }
    return result;
  }

  #child(key: string | number, node: ParsedNode | null): Json {
    this.#path.push(key);
    const value = this.#value(node);
    this.#path.pop();
    return value;
  }

  /** A key is the text that was written, so `1.10` and `1.1` stay two keys. */
  #key(node: ParsedNode): string {
    if (isScalar(node)) {
      if (node.anchor) this.#anchors.set(node.anchor, { value: node.source, size: node.source.length, height: 0 });
      // Indentation pasted from a web page would otherwise become part of the key, and move it to the top level.
      if (node.type !== 'PLAIN' || !/^\s/.test(node.source)) return node.source;
      throw this.#source.problem(node.range[0], 'found a no-break or invisible space. Indent with plain spaces.');
    }
    const value = isAlias(node) ? this.#alias(node) : null;
    if (typeof value !== 'object') return String(value);
    throw this.#source.problem(node.range[0], 'expected text as a key. Put a value such as {{name}} in quotes.');
  }

  #mergeInto(target: JsonObject, merged: Json, offset: number): void {
    for (const map of Array.isArray(merged) ? merged : [merged]) {
      if (!isObject(map)) throw this.#source.problem(offset, 'expected a mapping, or a list of them, after "<<".');
      for (const [key, value] of Object.entries(map)) {
        if (!Object.hasOwn(target, key)) setOwn(target, key, value);
      }
    }
  }
}
