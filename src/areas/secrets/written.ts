import type { Warning } from '../../api/types.js';
import { getOwn, isObject, type Json, type JsonObject } from '../../base/json.js';
import { eachPaced, type Pause } from '../../base/pause.js';
import { toPointer } from '../../base/pointer.js';
import type { Area } from '../area.js';
import { type Leaf, leavesOf, secretIn } from './secrets.js';

/** A path is repeated in each warning, so one that is longer stops at an ancestor. */
const LONGEST_PATH = 1000;

/** Warns of each value that looks like a secret, unless the area held it in that place before. */
export async function warnOfSecrets(
  before: Area | undefined,
  after: Area,
  pause: Pause,
  warn: (warning: Warning) => void,
): Promise<void> {
  const { area } = after;
  const wasThere = finderIn(before ? valuesOf(before) : {});
  for (const [field, values] of Object.entries(valuesOf(after))) {
    await eachPaced(leavesOf([], values), pause, (leaf) => {
      const keys = [field, ...leaf.path];
      const secret = wasThere(keys, leaf.value) ? undefined : secretIn(leaf);
      if (secret?.verdict !== 'secret') return;
      const path = shortPointer(keys);
      const advice = field === 'description' ? 'Take it out' : 'Store a Key Vault reference instead';
      const message = `${area}: ${path} looks like ${secret.kind}. ${advice}, since history keeps every value.`;
      warn({ code: 'possible_secret', area, path, message });
    });
  }
}

function valuesOf({ config, flags = {}, description = '' }: Area): JsonObject {
  return { config, flags, description };
}

/** A list counts as one place, since its items move when another is put in. */
export function finderIn(root: JsonObject): (path: Leaf['path'], value: Json) => boolean {
  const lists = new Map<Json[], Set<Json>>();
  return (path, value) => {
    let held: Json | undefined = root;
    for (const key of path) {
      if (Array.isArray(held)) break;
      held = isObject(held) ? getOwn(held, String(key)) : undefined;
    }
    if (!Array.isArray(held)) return held === value;
    const items = lists.get(held) ?? new Set(Array.from(leavesOf([], held), (leaf) => leaf.value));
    lists.set(held, items);
    return items.has(value);
  };
}

export function shortPointer(path: Leaf['path']): string {
  let room = LONGEST_PATH;
  return toPointer(
    path.filter((key) => {
      room -= String(key).length + 1;
      return room >= 0;
    }),
  );
}
