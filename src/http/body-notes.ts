/** What the parser had to choose while it read a write's body, as warnings for that write's report. */
import type { ApplyResult, Warning } from '../api/types.js';
import { isObject, type Json } from '../base/json.js';
import { toPointer } from '../base/pointer.js';
import type { Path } from '../formats/source-text.js';
import { Warnings } from '../store/planning/warnings.js';
import type { ApiRequest } from './exchange.js';

export interface Note {
  message: string;
  /** In the body. */
  path: Path;
}

const noted = new WeakMap<ApiRequest, Warning[]>();

export function keepNotes(request: ApiRequest, body: Json, notes: readonly Note[]): void {
  if (notes.length > 0)
    noted.set(
      request,
      notes.map((note) => warningOf(request, body, note)),
    );
}

export function withNotes(request: ApiRequest, result: ApplyResult): ApplyResult {
  const warnings = new Warnings();
  for (const warning of noted.get(request) ?? []) warnings.add(warning);
  return warnings.addedTo(result);
}

/** A body is one area, a patch of one's config, or an apply with a list of them. */
function warningOf({ method, params }: ApiRequest, body: Json, { message, path }: Note): Warning {
  const set = params.name === undefined && path[0] === 'set' && isObject(body) ? body.set : undefined;
  const [fields, inArea] = Array.isArray(set) ? [set[Number(path[1])], path.slice(2)] : [body, path];
  const area = String(params.name ?? (isObject(fields) ? (fields.area ?? '') : '')).normalize('NFC');
  // As in the rest of a report, a value's path is the one that it has in the config.
  const shown = method !== 'PATCH' && inArea[0] === 'config' ? inArea.slice(1) : inArea;
  return { code: 'ambiguous_value', area, path: toPointer(shown), message: area ? `${area}: ${message}` : message };
}
