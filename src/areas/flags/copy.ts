/** An entry of `flags` takes the place of a flag in `config`, so a change to such a flag starts from a copy of it. */
import type { JsonObject } from '../json.js';
import { mergePatch } from '../merge.js';
import { isTrue } from './dotnet-section.js';
import type { Flag } from './list.js';

/** A flag of a list as `flags` would hold it. `rollout` means nothing in a list, and .NET reads `Enabled` too. */
export function copyOf({ id: _, rollout: __, ...listed }: Flag): JsonObject {
  const fields = Object.entries(listed);
  const isSwitch = ([key]: [string, unknown]): boolean => key.toLowerCase() === 'enabled';
  const rest = mergePatch({}, Object.fromEntries(fields.filter((field) => !isSwitch(field))));
  return { enabled: isTrue(fields.find(isSwitch)?.[1]), ...rest };
}
