/** Keys as people type them: with dots, with colons or as a JSON Pointer. */
import { isObject, type JsonObject } from '../base/json.js';
import { follow } from '../base/pointer.js';
import { quote } from '../base/problem.js';
import { existingPath, locate } from '../loader/keys.js';

/** As the loader finds a key. One that is new goes into the deepest section that exists, whose name may hold dots. */
export function pathFor(root: JsonObject, key: string): string[] {
  const found = locate(root, key);
  if (key.startsWith('/') || follow(root, found) !== undefined) return found;
  if (found.includes('')) {
    throw new Error(`${quote(key)} has an empty part. Write a key as db.host, or as a JSON Pointer such as /db/host.`);
  }
  for (let length = found.length - 1; length > 0; length--) {
    const section = existingPath(root, found.slice(0, length).join(key.includes(':') ? ':' : '.'));
    if (section && isObject(follow(root, section))) return [...section, ...found.slice(length)];
  }
  return found;
}
