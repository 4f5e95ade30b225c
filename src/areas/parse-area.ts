import areaSchema from '../../area.schema.json' with { type: 'json' };
import { isObject, type Json, type JsonObject } from '../base/json.js';
import { LIMITS, MIB } from '../base/limits.js';
import { toPointer } from '../base/pointer.js';
import { Problem, quote } from '../base/problem.js';
import type { Area } from './area.js';
import { fieldFault } from './area-fields.js';
import { FLAGS_PATH } from './flags/list.js';
import { parseName } from './names.js';

/**
 * Checks parsed JSON as an area, and gives it in its stored form.
 * `name` comes from a URL, file or blob: the area takes it if it has none, and must agree with it otherwise.
 */
export function parseArea(input: unknown, name?: string): Area {
  const fields = withoutBareFields(input);
  const fault = fieldFault(fields);
  if (fault)
    throw invalid(name ?? (isObject(fields) && typeof fields.area === 'string' ? fields.area : undefined), fault);
  const value = fields as Partial<Area>;
  const given = value.area ?? name;
  if (given === undefined) throw invalid(undefined, 'the "area" field is missing. Give the area a name.');
  const own = parseName(given);
  if (name !== undefined && own !== parseName(name)) {
    throw invalid(name, `its "area" field says ${quote(own)}. Make the two agree, or leave the field out.`);
  }
  const { extend, config = {}, flags = {}, expand, unset, schema, template, description } = value;
  const badPointer = unset?.find((pointer) => /~(?![01])/.test(pointer));
  if (badPointer) throw invalid(own, `${quote(badPointer)} in "unset" is not a JSON Pointer. Write "~" as "~0".`);
  checkValue(own, config, ['config']);
  checkValue(own, flags, ['flags']);
  checkFlagKinds(own, flags);
  checkValue(own, schema ?? null, ['schema']);
  const area: Area = {
    area: own,
    ...(extend !== undefined && { extend: Array.isArray(extend) ? extend.map(parseName) : parseName(extend) }),
    config,
    // Either field takes a store to format 2, so neither is kept where it says nothing.
    ...(Object.keys(flags).length > 0 && { flags }),
    ...(expand && { expand }),
    ...(unset && { unset }),
    ...(schema !== undefined && { schema }),
    ...(template !== undefined && { template }),
    ...(description !== undefined && { description }),
  };
  const bytes = new TextEncoder().encode(JSON.stringify(area)).length;
  if (bytes > LIMITS.areaBytes) {
    const limit = `${LIMITS.areaBytes / MIB} MiB`;
    throw new Problem(
      'too_large',
      `${own} is ${bytes} bytes, past the limit of ${limit} an area. Split it into parents.`,
    );
  }
  return area;
}

/** YAML reads a field with nothing after its colon as null. The schema says which fields may be left so. */
function withoutBareFields(value: unknown): unknown {
  if (!isObject(value)) return value;
  const bare = Object.entries(areaSchema.properties).flatMap(([field, { type }]) =>
    value[field] === null && type.includes('null') ? field : [],
  );
  return bare.length === 0 ? value : Object.fromEntries(Object.entries(value).filter(([key]) => !bare.includes(key)));
}

/** What a flag holds can be judged only once it is merged with what it inherits. */
function checkFlagKinds(area: string, flags: JsonObject): void {
  for (const [flag, value] of Object.entries(flags)) {
    if (value === null || typeof value === 'boolean' || isObject(value)) continue;
    const message = `${area}: flag ${quote(flag)} must be true, false, null or an object, such as {"enabled": true, "rollout": 10}.`;
    throw new Problem('invalid_flag', message, { area, flag, path: FLAGS_PATH + toPointer([flag]), from: area });
  }
}

function checkValue(area: string, value: Json, path: string[]): void {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw invalid(area, `${toPointer(path)} is not a finite number. Write it as a string.`);
  }
  if (typeof value !== 'object' || value === null) return;
  if (path.length > LIMITS.nesting) {
    throw new Problem('too_deep', `${area}: "${path[0]}" is past the nesting limit of ${LIMITS.nesting}. Flatten it.`);
  }
  for (const [key, child] of Object.entries(value)) {
    path.push(key);
    checkValue(area, child, path);
    path.pop();
  }
}

function invalid(name: string | undefined, reason: string): Problem {
  return new Problem(
    'invalid_area',
    `${name === undefined ? 'The area' : `Area ${quote(name)}`} is not valid: ${reason}`,
  );
}
