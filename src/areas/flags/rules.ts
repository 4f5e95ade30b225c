/** Small rules that are put together to say what a flag may hold. No cause quotes a value. */
import { getOwn, isObject, type Json, type JsonObject } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';
import { nearField } from '../../base/unknown-field.js';

export interface Flaw {
  /** A JSON Pointer from the value that was checked. */
  path: string;
  cause: string;
}

export type Rule = (value: Json) => Flaw | undefined;

export function flaw(cause: string, ...path: (string | number)[]): Flaw {
  return { path: toPointer(path), cause };
}

export function within(key: string | number, found: Flaw | undefined): Flaw | undefined {
  return found && { ...found, path: toPointer([key]) + found.path };
}

export function must(be: string, fits: (value: Json) => boolean): Rule {
  return (value) => (fits(value) ? undefined : flaw(`must be ${be}`));
}

export const ANYTHING: Rule = () => undefined;
export const TEXT = must('a string', (value) => typeof value === 'string');
export const BOOLEAN = must('true or false', (value) => typeof value === 'boolean');
export const PERCENTAGE = must('a number from 0 to 100', isPercentage);

export function isPercentage(value: Json): boolean {
  return typeof value === 'number' && value >= 0 && value <= 100;
}

export function oneOf(...names: string[]): Rule {
  return must(`one of ${names.join(', ')}`, (value) => names.includes(value as string));
}

export function orNull(rule: Rule): Rule {
  return (value) => (value === null ? undefined : rule(value));
}

export function firstFlaw<T>(items: Iterable<T>, check: (item: T) => Flaw | undefined): Flaw | undefined {
  for (const item of items) {
    const found = check(item);
    if (found) return found;
  }
  return undefined;
}

export function listOf(rule: Rule): Rule {
  return (value) =>
    Array.isArray(value) ? firstFlaw(value.entries(), ([at, item]) => within(at, rule(item))) : flaw('must be a list');
}

export function mapOf(rule: Rule): Rule {
  return (value) =>
    isObject(value)
      ? firstFlaw(Object.entries(value), ([key, item]) => within(key, rule(item)))
      : flaw('must be an object');
}

/**
 * `together` sees only an object whose fields are right. The libraries ignore other fields, so those pass, unless they
 * look misspelt: .NET would read `Enabled`, and JavaScript would not.
 */
export function fields(
  required: Record<string, Rule>,
  optional: Record<string, Rule> = {},
  together?: (value: JsonObject) => Flaw | undefined,
): Rule {
  const rules = new Map(Object.entries({ ...required, ...optional }));
  const checkField = ([key, value]: [string, Json]): Flaw | undefined => {
    const rule = rules.get(key);
    if (rule) return within(key, rule(value));
    const near = nearField(key, [...rules.keys()]);
    return near === undefined ? undefined : flaw(`is not a field. Write ${near}`, key);
  };
  return (value) => {
    if (!isObject(value)) return flaw('must be an object');
    const missing = Object.keys(required).find((key) => getOwn(value, key) === undefined);
    const found = firstFlaw(Object.entries(value), checkField);
    return found ?? (missing === undefined ? together?.(value) : flaw('is required', missing));
  };
}
