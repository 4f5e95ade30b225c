/**
 * The fields of an area and their types: area.schema.json as code, so that reading an area needs no schema validator.
 * A test holds the two together.
 */
import { isObject } from '../base/json.js';
import { unknownField } from '../base/unknown-field.js';

interface Field {
  fits(value: unknown): boolean;
  expected: string;
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isListOf = (value: unknown, fits: Field['fits']): boolean => Array.isArray(value) && [...value].every(fits);

const FIELDS: Record<string, Field> = {
  $schema: { fits: isText, expected: 'a string' },
  area: { fits: (value) => isText(value) && value !== '', expected: 'a name' },
  extend: { fits: (value) => isText(value) || isListOf(value, isText), expected: 'a name or a list of names' },
  config: { fits: isObject, expected: 'an object' },
  flags: { fits: isObject, expected: 'a map of flags by id, such as {"darkMode": true}' },
  expand: { fits: (value) => typeof value === 'boolean', expected: 'true or false' },
  unset: {
    fits: (value) => isListOf(value, (item) => isText(item) && item.startsWith('/')),
    expected: 'a list of JSON Pointers, such as ["/db/pool"]',
  },
  schema: { fits: (value) => isObject(value) || typeof value === 'boolean', expected: 'a JSON Schema' },
  template: { fits: (value) => typeof value === 'boolean', expected: 'true or false' },
  description: { fits: isText, expected: 'a string' },
};

export const AREA_FIELDS = Object.keys(FIELDS).filter((name) => name !== '$schema');

/** Why `value` does not have the fields of an area, or `undefined` if it has. */
export function fieldFault(value: unknown): string | undefined {
  if (!isObject(value)) return 'it must be an object, such as {"area": "smtp", "config": {"port": 25}}.';
  const unknown = Object.keys(value).find((name) => !Object.hasOwn(FIELDS, name));
  if (unknown !== undefined) return unknownField(unknown, AREA_FIELDS, 'Values belong under "config".');
  const wrong = Object.entries(FIELDS).find(([name, { fits }]) => value[name] !== undefined && !fits(value[name]));
  return wrong && `"${wrong[0]}" must be ${wrong[1].expected}.`;
}
