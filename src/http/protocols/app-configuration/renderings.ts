/** The bodies of `/kv` and `/kv/{key}`. Their ETags follow the values alone, so that no app reloads for nothing. */
import { hash } from 'node:crypto';
import { Problem, quote } from '../../../base/problem.js';
import { type Item, itemsOf } from '../../../formats/app-configuration/items.js';
import { type KeyPattern, parseKeyFilter } from '../../../formats/app-configuration/key-filter.js';
import { spellOut } from '../../../formats/render/spell-out.js';
import type { Answer, Rendering } from '../../../store/reading/resolver.js';

function digest(text: string): string {
  return hash('sha256', text, 'base64url').slice(0, 22);
}

/** .NET reloads for ever unless the label is the one that it asked for, and the ETag is the same on both routes. */
function written({ key, value, type }: Item, label: string): { text: string; etag: string } {
  const etag = digest(JSON.stringify([key, value, type]));
  const text = JSON.stringify({ key, label: label || null, value, content_type: type, etag, tags: {} });
  return { text, etag: `"${etag}"` };
}

/** JavaScript's provider looks for the ETag in the body, and .NET's in the header. */
function list(items: string): { text: string; etag: string } {
  const etag = `"${digest(items)}"`;
  return { text: `{"items":[${items}],"etag":${etag}}`, etag };
}

export const EMPTY_LIST: Answer = { body: Buffer.from(list('').text), etag: list('').etag };

export function listRendering(filter: string, label: string, flat: boolean): Rendering {
  return {
    key: `${flat ? 'flat' : 'kv'},${label},${filter}`,
    async render(config, pause) {
      const items = await itemsOf(config, parseKeyFilter(filter), pause, flat);
      return list(await spellOut(items, pause, (item) => written(item, label).text, ','));
    },
  };
}

/** A key that is missing gives no text, which is cached like any other. */
export function itemRendering(key: KeyPattern, label: string): Rendering {
  return {
    key: key.readings ? `readings,${label},${key.readings.source}` : `item,${label},${key.text}`,
    async render(config, pause) {
      const [item, other] = await itemsOf(config, [key], pause, true);
      if (item && other) {
        const cause = `In a path, the Functions host cannot tell the key ${quote(item.key)} from ${quote(other.key)}.`;
        throw new Problem('invalid_request', `${cause} Ask for /kv?key=…, or rename one of them.`);
      }
      return item ? written(item, label) : { text: '' };
    },
  };
}
