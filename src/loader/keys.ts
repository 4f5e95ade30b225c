import { childOf, follow, fromPointer } from '../base/pointer.js';
import { ConfigError } from './config-error.js';
import type { Key } from './source.js';

/** With a colon in it, a name is split only there, so that `hosts:api.example.org` keeps its dots. */
export function splitKey(key: string): string[] {
  return key.split(key.includes(':') ? ':' : '.');
}

/** The path that `key` means in `root`: one that exists if there is any, so that a key with a dot in it is found. */
export function locate(root: unknown, key: Key): string[] {
  if (Array.isArray(key)) return spelledIn(root, key.map(String));
  if (typeof key !== 'string') {
    throw new ConfigError('invalid_argument', `A key is a string or an array, such as 'db.pool', not ${String(key)}.`);
  }
  return existingPath(root, key) ?? spelledIn(root, key.startsWith('/') ? fromPointer(key) : splitKey(key));
}

export function lookUp(root: unknown, key: Key): unknown {
  return follow(root, locate(root, key));
}

function spelledIn(root: unknown, path: string[]): string[] {
  return pathBeside(root, path) ?? path;
}

/** `node` cannot hold both a value and `env`, so flat names leave `node.env` beside it. Every spelling must find that. */
function pathBeside(node: unknown, path: readonly string[]): string[] | undefined {
  const [first] = path;
  if (first === undefined) return node === undefined ? undefined : [];
  if (childOf(node, first) === undefined) return undefined;
  for (let length = 1; length <= path.length; length++) {
    const key = path.slice(0, length).join('.');
    const rest = pathBeside(childOf(node, key), path.slice(length));
    if (rest) return [key, ...rest];
  }
  return undefined;
}

/** A path in `node` that `key` spells, with any of its dots and colons taken as separators. */
export function existingPath(node: unknown, key: string): string[] | undefined {
  if (typeof node !== 'object' || node === null) return undefined;
  for (const { index } of key.matchAll(/[.:]/g)) {
    const head = key.slice(0, index);
    const rest = existingPath(childOf(node, head), key.slice(index + 1));
    if (rest) return [head, ...rest];
  }
  return childOf(node, key) === undefined ? undefined : [key];
}
