/** Settings as .NET holds them: keys without regard to case, cut at colons, and lists as keys 0, 1, 2. */
import { visit } from 'jsonc-parser';
import { type Json, type JsonObject, setOwn } from '../../base/json.js';
import { configDocuments, type ParseOptions, parseDocuments, sourceTextOf } from '../../formats/parse/parse.js';
import { MAX_DEPTH, type Path } from '../../formats/source-text.js';

export interface Setting {
  /** As the lowest file spells it. */
  key: string;
  /** A key may have a value and children at once. */
  value?: Json;
  /** By folded key. */
  children: Map<string, Setting>;
  isList?: boolean;
  /** Once it has had both a value and children, they are written side by side, as `A` and `A:B`. */
  isSplit?: boolean;
}

export function noSettings(): Setting {
  return { key: '', children: new Map() };
}

/** .NET compares one character at a time, and never takes a letter outside ASCII for one inside it. */
export function foldKey(key: string): string {
  return key.replace(/./gsu, (letter) => {
    const upper = letter.toUpperCase();
    return upper.length === letter.length && !'ıſ'.includes(letter) ? upper : letter;
  });
}

export async function readSettings(bytes: Uint8Array, options: ParseOptions): Promise<Setting[]> {
  const source = sourceTextOf(bytes, options);
  // This finds the faults. The values are then taken from the text, which has each number as it was written.
  configDocuments(await parseDocuments(source.text, { ...options, warn: () => {} }), options.source);
  const root = noSettings();
  const settingAt = (path: Path, offset: number): Setting => {
    const keys = path.flatMap((key) => String(key).split(':'));
    if (keys.length > MAX_DEPTH) throw source.tooDeep(offset);
    return keys.reduce(childOf, root);
  };
  const open: { setting: Setting; offset: number; empty: Json }[] = [];
  let lastStart = -1;
  const begin = (offset: number, path: Path, empty: Json): void => {
    const setting = settingAt(path, offset);
    setting.isList ||= Array.isArray(empty);
    open.push({ setting, offset, empty });
    lastStart = offset;
  };
  const end = (): void => {
    const closed = open.pop();
    if (closed?.offset === lastStart) closed.setting.value = closed.empty;
  };
  visit(
    source.text,
    {
      onObjectBegin: (offset, _length, _line, _column, path) => begin(offset, path(), {}),
      onArrayBegin: (offset, _length, _line, _column, path) => begin(offset, path(), []),
      onObjectEnd: end,
      onArrayEnd: end,
      onLiteralValue: (value: Json, offset, length, _line, _column, path) => {
        const setting = settingAt(path(), offset);
        // .NET refuses to start on such a file.
        if (setting.value !== undefined) throw source.duplicateKey(offset, path().join(':'));
        const text = source.text.slice(offset, offset + length);
        setting.value = typeof value === 'number' && !keepsSpelling(value, text) ? text : value;
        lastStart = offset;
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return [root];
}

function keepsSpelling(value: number, text: string): boolean {
  return String(value) === text && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
}

function childOf(parent: Setting, key: string): Setting {
  const child = parent.children.get(foldKey(key)) ?? { key, children: new Map() };
  parent.children.set(foldKey(key), child);
  return child;
}

/** A later file sets values, and removes nothing. */
export function overlay(lower: Setting, upper: Setting): Setting {
  const children = new Map(lower.children);
  for (const [key, child] of upper.children) {
    const below = children.get(key);
    children.set(key, below ? overlay(below, child) : child);
  }
  const value = upper.value === undefined ? lower.value : upper.value;
  return { key: lower.key, value, children, isList: lower.isList || upper.isList, isSplit: isSplit(lower) };
}

/** Over children, null and an empty section or list are no value of their own. */
export function isSplit(setting: Setting): boolean {
  const hasValue = setting.value !== undefined && typeof setting.value !== 'object';
  return Boolean(setting.isSplit) || (hasValue && setting.children.size > 0);
}

export function toConfig({ children }: Setting): JsonObject {
  const config: JsonObject = {};
  for (const child of children.values()) {
    setOwn(config, child.key, jsonOf(child));
    if (!isSplit(child)) continue;
    for (const [key, value] of Object.entries(toConfig(child))) setOwn(config, `${child.key}:${key}`, value);
  }
  return config;
}

function jsonOf(setting: Setting): Json {
  const { value = null, children, isList } = setting;
  if (children.size === 0) return value;
  if (isSplit(setting)) return typeof value === 'object' ? null : value;
  const items = [...children.keys()].flatMap((_, index) => children.get(String(index)) ?? []);
  return isList && items.length === children.size && !items.some(isSplit) ? items.map(jsonOf) : toConfig(setting);
}
