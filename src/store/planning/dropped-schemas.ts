import type { Warning } from '../../api/types.js';
import type { Area } from '../../areas/area.js';
import { jsonEqual } from '../../base/json.js';
import { labelFor, type Rights } from '../caller.js';

/** A warning for each schema that bound an area with the layers `before`, and does not with the layers `after`. */
export function droppedSchemas(before: readonly Area[], after: readonly Area[], rights: Rights): Warning[] {
  const [area] = after;
  if (!area) return [];
  const label = labelFor(rights);
  const binding = ownersOf(after);
  // A schema that has moved to another layer, or whose area was renamed, still binds.
  const stays = (owner: Area): boolean =>
    binding.some(({ area, schema }) => area === owner.area || jsonEqual(schema, owner.schema));
  const reasonFor = (owner: Area): string => {
    if (!rights.canRead(area.area)) return '';
    if (area.template) return ', since it would be a template';
    return after.some(({ area }) => area === owner.area)
      ? ', which would be removed'
      : ', which it would no longer extend';
  };
  return ownersOf(before)
    .filter((owner) => !stays(owner))
    .map((owner) => {
      const schema =
        owner.area === area.area && rights.canRead(area.area) ? 'its own schema' : `the schema of ${label(owner.area)}`;
      const message = `${label(area.area)} would no longer be checked against ${schema}${reasonFor(owner)}.`;
      return { code: 'schema_dropped', area: label(area.area), path: '', message };
    });
}

/** `true` and `{}` allow everything, so they are as good as no schema. */
function ownersOf(layers: readonly Area[]): Area[] {
  return layers[0]?.template ? [] : layers.filter(({ schema = true }) => schema !== true && !jsonEqual(schema, {}));
}
