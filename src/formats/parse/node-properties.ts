import { isObject, type Json, type JsonObject, setOwn } from '../../base/json.js';
import { LIMITS, MIB } from '../../base/limits.js';
import { valueAt } from '../../base/pointer.js';
import { quote } from '../../base/problem.js';
import { MAX_DEPTH, type SourceText } from '../source-text.js';
import { exactNumber } from './numbers.js';
import { logicalLines, propertyOf } from './properties.js';

const WORDS: JsonObject = { '': null, null: null, true: true, false: false };

/**
 * `.properties` as node-config has the `properties` package read it: with `[sections]`, with types, and with `${key}`
 * or `${section|key}` standing for an earlier value.
 */
export function parseNodeProperties(source: SourceText): Json[] {
  const root: JsonObject = {};
  let section: string[] = [];
  for (const { text, offset } of logicalLines(source)) {
    if (/^[#!]/.test(text)) continue;
    const expand = (part: string): string => expanded(part, root, offset, source);
    if (text.startsWith('[')) {
      const name = /^\[([^\]]*)\]/.exec(text)?.[1];
      if (name === undefined) throw source.syntaxError(offset, 'expected "]" after the name of the section.');
      section = expand(name).split('.');
      objectAt(root, section, offset, source);
      continue;
    }
    const [name = '', value = ''] = propertyOf(text, offset, source).map(expand);
    const path = [...section, ...name.split('.')];
    const parent = objectAt(root, path.slice(0, -1), offset, source);
    const key = path.at(-1) ?? '';
    if (Object.hasOwn(parent, key)) source.repeatedKey(offset, name);
    if (value === 'undefined') delete parent[key];
    else if (Object.hasOwn(WORDS, value)) setOwn(parent, key, WORDS[value] ?? null);
    else if (Number.isNaN(Number(value))) setOwn(parent, key, value);
    else
      setOwn(
        parent,
        key,
        exactNumber(Number(value), value, source, offset, () => path),
      );
  }
  return [root];
}

function objectAt(root: JsonObject, path: string[], offset: number, source: SourceText): JsonObject {
  if (path.length >= MAX_DEPTH) throw source.tooDeep(offset);
  return path.reduce((parent, key) => {
    const child = Object.hasOwn(parent, key) ? parent[key] : {};
    if (!isObject(child))
      throw source.problem(offset, `${quote(key)} has a value, so it cannot hold keys. Rename one.`);
    setOwn(parent, key, child);
    return child;
  }, root);
}

/** Placeholders may nest, so each one's name is built up on a stack. */
function expanded(text: string, root: JsonObject, offset: number, source: SourceText): string {
  const outer: string[] = [];
  let built = '';
  for (const piece of text.split(/(\$\{|\})/)) {
    if (piece === '${') {
      outer.push(built);
      built = '';
    } else if (piece === '}' && outer.length > 0) {
      const value = valueAt(root, built.split(/[.|]/));
      if (value === undefined || typeof value === 'object') {
        throw source.problem(offset, 'a "${…}" here names no earlier value, which node-config refuses too.');
      }
      built = `${outer.pop()}${value}`;
      if (built.length > LIMITS.areaBytes) {
        throw source.problem(offset, `this expands past the limit of ${LIMITS.areaBytes / MIB} MiB.`, 'too_large');
      }
    } else built += piece;
  }
  if (outer.length > 0) throw source.problem(offset, 'expected "}" to end the "${" on this line.');
  return built;
}
