/** An entry of `flags` takes the place of a flag in `config`, so a change to such a flag starts from a copy of it. */
import type { JsonObject } from '../../base/json.js';
import { mergePatch } from '../merge.js';
import { isTrue } from './dotnet-section.js';
import type { Flag } from './list.js';

/** A flag of a list as `flags` would hold it. `rollout` means nothing in a list. */
export function copyOf({ id: _, rollout: __, ...listed }: Flag): JsonObject {
  return { enabled: false, ...mergePatch({}, withPlainSwitch(listed)) };
}

/** In a list, .NET takes `"Enabled": "True"` for `"enabled": true`. */
export function withPlainSwitch(flag: JsonObject): JsonObject {
  const fields = Object.entries(flag);
  const isSwitch = ([key]: [string, unknown]): boolean => key.toLowerCase() === 'enabled';
  const stated = fields.find(isSwitch);
  return stated
    ? { enabled: isTrue(stated[1]), ...Object.fromEntries(fields.filter((field) => !isSwitch(field))) }
    : flag;
}
