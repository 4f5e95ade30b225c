/** The changes that can be made in a row. Each is an `Edit`, and `editing` makes a write of any of them. */
import type { Area } from '../../areas/area.js';
import { asWritten, withValue } from '../../areas/edit.js';
import type { Json, JsonObject } from '../../base/json.js';
import { fromPointer, valueAt } from '../../base/pointer.js';
import { Problem } from '../../base/problem.js';
import type { Client } from '../../client/client.js';
import { draftOf, type Edit, writeDraft } from '../../client/edit-area.js';
import { promotion } from '../../client/promotion.js';
import { despiteRivals } from '../../client/rivals.js';
import type { Side } from './comparison.js';
import { nested } from './explained.js';
import { refuseMasks } from './masking.js';
import type { Write } from './write.js';

/**
 * The edit is made anew on the stored area for each preview, so it keeps whatever else has been written there.
 * `usualMessage` is for a write whose message was left empty.
 */
export function editing(client: Client, name: string, edit: Edit, usualMessage = ''): Write {
  const attempt: Write = async (options) => {
    const draft = await draftOf(client, name, edit);
    const { before, after } = draft;
    refuseMasks({ config: before.config }, { config: after.config });
    const exactly: Write = async (how) => {
      const result = await writeDraft(client, draft, {
        ...how,
        message: how.message === '' ? usualMessage : how.message,
      });
      return { ...result, changes: result.changes.map((change) => ({ ...change, before, after })), exactly };
    };
    return exactly(options);
  };
  return (options) => (options.dryRun ? despiteRivals(() => attempt(options)) : attempt(options));
}

/** With `expands`, the value's references have to work, even if the area has had none so far. */
export function setting(keys: string[], value: Json, expands = false): Edit {
  return (area, resolved) => {
    const needsExpand = expands && !area.expand && JSON.stringify(value).includes('${');
    return withValue(needsExpand ? expanding(area) : area, resolved, keys, value);
  };
}

/** Its own strings keep their meaning. */
function expanding(area: Area): Area {
  const next = { ...area, expand: true };
  return { ...next, config: asWritten(next, area.config) as JsonObject };
}

export function removing(keys: string[]): Edit {
  return (area, resolved) => withValue(area, resolved, keys, undefined);
}

/** Drops an inherited key, or with `isUnset` false lets it be inherited again. */
export function unsetting(pointer: string, isUnset: boolean): Edit {
  return ({ unset = [], ...area }) => {
    const next = [...unset.filter((other) => other !== pointer), ...(isUnset ? [pointer] : [])];
    return next.length > 0 ? { ...area, unset: next } : area;
  };
}

/** The value at `path` goes from one area to another, as `concentrate promote` would take it. */
export function promoting(client: Client, from: Side, to: string, path: string): Write {
  const keys = fromPointer(path);
  return async (options) => {
    const explanation = await client.explain(from.area, { revision: from.revision });
    const source = nested(explanation.values);
    if (valueAt(source, keys) === undefined) {
      throw new Problem('invalid_area', `${from.area} no longer has a value at ${path}.`);
    }
    const { edit, warnings } = promotion(client, explanation, source, [keys]);
    const result = await editing(client, to, edit, `Promote ${path} from ${from.area}`.slice(0, 200))(options);
    return { ...result, warnings: [...warnings, ...(result.warnings ?? [])] };
  };
}
