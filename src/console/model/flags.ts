/** An area's flags, each as one row, and the edits to them. */
import type { ExplainedValue } from '../../api/types.js';
import type { FlagEdit } from '../../areas/flags/edit-flag.js';
import { isTargeting } from '../../areas/flags/inherit.js';
import { FLAGS_KEYS, flagsOf, isInFlags, shareOf } from '../../areas/flags/list.js';
import { itemsIn } from '../../base/json.js';
import { fromPointer, toPointer, valueAt } from '../../base/pointer.js';
import { Problem, quote } from '../../base/problem.js';
import type { Client } from '../../client/client.js';
import type { Edit } from '../../client/edit-area.js';
import type { Write } from './write.js';

export interface FlagRow {
  id: string;
  description: string | undefined;
  enabled: boolean;
  /** The layer that turns it on or off. For a flag that none does, one that has the flag. */
  from: string;
  rollout: Rollout | undefined;
  /** What else decides who gets it, or what they get. */
  extras: string[];
}

export interface Rollout {
  percent: number;
  from: string;
  /** It is part of a targeting filter, which has a percentage for as long as it is there. */
  isInFilter: boolean;
}

export function flagRows(area: string, values: readonly ExplainedValue[]): FlagRow[] {
  const flags = new Map<string, Map<string, ExplainedValue>>();
  for (const row of values) {
    const [id, ...rest] = isInFlags(row.path) ? fromPointer(row.path).slice(FLAGS_KEYS.length) : [];
    if (id !== undefined) flags.set(id, (flags.get(id) ?? new Map()).set(toPointer(rest), row));
  }
  return [...flags]
    .sort(([a], [b]) => a.localeCompare(b))
    .map(([id, fields]) => {
      const [enabled, description] = [fields.get('/enabled'), fields.get('/description')?.value];
      const filters = itemsIn(fields.get('/conditions/client_filters')?.value);
      const names = filters.map((filter) => String(valueAt(filter, ['name'])).replace(/^Microsoft\./, ''));
      return {
        id,
        description: typeof description === 'string' ? description : undefined,
        enabled: enabled?.value === true,
        from: (enabled ?? [...fields.values()][0])?.from ?? area,
        rollout: rolloutOf(fields),
        extras: [...new Set([...names, ...(itemsIn(fields.get('/variants')?.value).length > 0 ? ['Variants'] : [])])],
      };
    });
}

function rolloutOf(fields: ReadonlyMap<string, ExplainedValue>): Rollout | undefined {
  const [plain, filters] = [fields.get('/rollout'), fields.get('/conditions/client_filters')];
  if (typeof plain?.value === 'number') return { percent: plain.value, from: plain.from, isInFilter: false };
  const targeting = itemsIn(filters?.value).find(isTargeting);
  if (!filters || !targeting) return undefined;
  const percent = Number(shareOf(targeting) ?? 0);
  return { percent, from: filters.from, isInFilter: true };
}

export function changingFlag(client: Client, area: string, edit: FlagEdit): Write {
  return (options) => client.setFlag(area, edit, options);
}

/** A new flag starts off, so that adding it changes nothing for users. */
export function addingFlag(client: Client, area: string, id: string): Write {
  return async (options) => {
    const config = await client.get(area, { revision: options.expectRevision });
    if (flagsOf(config).some((flag) => flag.id === id)) {
      throw new Problem('invalid_flag', `There is a flag ${quote(id)} already. Change it in its row.`);
    }
    return client.setFlag(area, { id, enabled: false }, options);
  };
}

/** Takes the area's own entry away, so that what it inherits counts again. */
export function removingFlag(id: string): Edit {
  return ({ flags = {}, ...area }) => {
    const rest = Object.entries(flags).filter(([other]) => other !== id);
    return rest.length > 0 ? { ...area, flags: Object.fromEntries(rest) } : area;
  };
}
