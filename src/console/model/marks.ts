/** Where in an area a refusal belongs. */
import { findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import { looksSecret } from '../../areas/secrets/secrets.js';
import type { Json } from '../../base/json.js';
import { fromPointer } from '../../base/pointer.js';
import { hasCode } from '../../client/error.js';
import { groupAlike } from './effects.js';

export interface Mark {
  /** Within the definition, such as `config`, `db`, `pool`. */
  keys: string[];
  message: string;
  allowed?: Json[] | undefined;
}

/** The faults that `area` itself can mend: in its own values, in a key that is missing, or in its own schema. */
export function marksOf(error: unknown, area: string): Mark[] {
  if (hasCode(error, 'schema_violation')) {
    return groupAlike(error.violations).flatMap(({ path, message, owner, from, allowed: listed }): Mark[] => {
      const text = `${path || 'The config'} ${message} (schema of ${owner})`;
      const keys = fromPointer(path);
      // A mark is plain text. The preview lists such values, masked.
      const allowed = looksSecret(keys, listed) ? undefined : listed;
      if ((from ?? area) === area) return [{ keys: ['config', ...keys], message: text, allowed }];
      return owner === area ? [{ keys: ['schema'], message: `${text}. The value is from ${from}`, allowed }] : [];
    });
  }
  if (!hasCode(error, 'bad_reference', 'invalid_flag') || (error.problem.from ?? area) !== area) return [];
  const { flag, path = '' } = error.problem;
  const field = typeof flag === 'string' ? ['flags', flag] : ['config'];
  return [{ keys: [...field, ...fromPointer(String(path))], message: error.message }];
}

/** Finds a value in a draft's text. For a section it gives the key, and for a missing key the nearest that is there. */
export function placeIn(text: string): (keys: readonly string[]) => { from: number; to: number } {
  const root = parseTree(text, [], { allowTrailingComma: true });
  return (keys) => {
    let node: Node | undefined = root;
    for (const key of keys) {
      const child = node && findNodeAtLocation(node, [node.type === 'array' ? Number(key) : key]);
      if (!child) break;
      node = child;
    }
    const marked = node?.children && node.parent?.type === 'property' ? node.parent.children?.[0] : node;
    const from = marked?.offset ?? 0;
    return { from, to: from + (marked?.children ? 1 : (marked?.length ?? 0)) };
  };
}
