/** Which kinds of value, and which very values, some schemas together allow. `undefined` stands for any. */
import { type Part, partsOf } from '../../areas/schema/declared.js';
import { isObject, itemsIn, type Json, type JsonObject } from '../../base/json.js';

type Allowed = string[] | undefined;

/** Of `anyOf` within `anyOf`. They can refer to each other without end. */
const DEEPEST = 4;

export function kindOf(value: Json): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

/** For each `anyOf` and `oneOf`, its alternatives. */
export function choicesIn(parts: readonly Part[]): Part[][][] {
  return parts.flatMap(({ schema: { anyOf, oneOf }, root }) =>
    [anyOf, oneOf].filter(Array.isArray).map((each) => each.map((schema) => partsOf(schema, root))),
  );
}

export function allowedKinds(parts: readonly Part[]): Allowed {
  return allowed(parts, 0, (schema) => {
    const named = schema.type === undefined ? undefined : [schema.type].flat().map(String);
    return listedIn(schema)?.map(kindOf) ?? named?.map((kind) => (kind === 'integer' ? 'number' : kind));
  });
}

/** As TypeScript writes them. */
export function allowedLiterals(parts: readonly Part[]): Allowed {
  return allowed(parts, 0, (schema) => {
    const listed = schema.type === 'null' ? [null] : listedIn(schema);
    const isPlain = listed?.every((value) => !isObject(value) && !Array.isArray(value));
    return isPlain ? listed?.map((value) => JSON.stringify(value)) : undefined;
  });
}

function listedIn(schema: JsonObject): Json[] | undefined {
  if (schema.const !== undefined) return [schema.const];
  return schema.enum === undefined ? undefined : itemsIn(schema.enum);
}

function allowed(parts: readonly Part[], depth: number, read: (schema: JsonObject) => Allowed): Allowed {
  const ofChoices = (depth < DEEPEST ? choicesIn(parts) : []).map((alternatives) => {
    const each = alternatives.map((alternative) => allowed(alternative, depth + 1, read));
    return each.includes(undefined) ? undefined : (each.flat() as string[]);
  });
  const [first, ...rest] = [...parts.map(({ schema }) => read(schema)), ...ofChoices].filter(
    (each) => each !== undefined,
  );
  return first && [...new Set(first)].filter((item) => rest.every((other) => other.includes(item)));
}
