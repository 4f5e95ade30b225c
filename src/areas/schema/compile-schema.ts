/** Turns a user's JSON Schema into a validator that fetches nothing and treats every key as data. */
import { Ajv, type Options, type ValidateFunction } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { isObject, type Json, type JsonObject, jsonEqual, sortedJson } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import type { Area } from '../area.js';
import { namesSecret } from '../secrets/key-vault-reference.js';
import { compilePattern } from './compile-pattern.js';

const DIALECTS = new Map([
  ['json-schema.org/draft/2020-12/schema', Ajv2020],
  ['json-schema.org/draft-07/schema', Ajv],
]);

const regExp = Object.assign((pattern: string) => compilePattern(pattern), { code: 're2' });

const OPTIONS: Options = {
  strict: false,
  logger: false,
  ownProperties: true,
  allErrors: true,
  // An error then has the values that an `enum` allows.
  verbose: true,
  // In binary, 0.07 is not quite a multiple of 0.01.
  multipleOfPrecision: 9,
};

const SCHEMAS_BY_NAME = ['properties', 'patternProperties', 'dependentSchemas', 'dependencies', '$defs', 'definitions'];

const metaValidators = new Map<typeof Ajv, Ajv>();

function dialectOf(schema: Area['schema']): typeof Ajv {
  const uri = isObject(schema) ? schema.$schema : undefined;
  const dialect = uri === undefined ? Ajv2020 : DIALECTS.get(String(uri).replace(/^https?:\/\/|#$/g, ''));
  if (!dialect) throw new Error('"$schema" must name JSON Schema 2020-12 or draft-07');
  return dialect;
}

function metaValidator(Dialect: typeof Ajv): Ajv {
  let ajv = metaValidators.get(Dialect);
  if (!ajv) {
    ajv = new Dialect({ strict: false, logger: false });
    ajv.validateSchema({});
    metaValidators.set(Dialect, ajv);
  }
  return ajv;
}

/** Does the slow part of a dialect's first compile, which no time limit should count. */
export function prepareFor(schema: Area['schema']): void {
  metaValidator(dialectOf(schema));
}

export function compileSchema(given: JsonObject | boolean): ValidateFunction {
  const Dialect = dialectOf(given);
  // `$async` is ajv's own. It would make the result a promise, which always looks like success.
  const schema = isObject(given) ? { ...withRefsApart(given), $schema: undefined, $async: undefined } : given;
  const meta = metaValidator(Dialect);
  if (!meta.validateSchema(schema)) throw new Error(meta.errorsText(meta.errors?.slice(0, 1), { dataVar: '#' }));
  // An instance of its own keeps one area's `$id` from meeting another's.
  const ajv = new Dialect({ ...OPTIONS, meta: false, validateSchema: false, code: { regExp } });
  formats.default(ajv, { keywords: false });
  addInternationalFormats(ajv);
  ajv.addFormat('key-vault-reference', namesSecret);
  compareAsData(ajv);
  try {
    return ajv.compile(schema);
  } catch (error) {
    if (error instanceof RangeError) throw new Error('a "$ref" leads back to itself, and so never ends');
    const ref = (error as { missingRef?: string }).missingRef;
    throw ref === undefined ? error : new Error(`"$ref" ${quote(ref)} is not inside it, and nothing is fetched`);
  }
}

/**
 * ajv follows a schema that is only a `$ref` while it looks for that schema's `$id`, and so never ends if the `$ref`
 * points inside it. An `allOf` that takes everything gives the schema a rule of its own, and changes no result.
 */
function withRefsApart(schema: JsonObject): JsonObject {
  const inner = (value: Json): Json =>
    Array.isArray(value) ? value.map(inner) : isObject(value) ? withRefsApart(value) : value;
  const entries = Object.entries(schema).map(([keyword, value]): [string, Json] => {
    if (keyword === 'const' || keyword === 'enum') return [keyword, value];
    if (!SCHEMAS_BY_NAME.includes(keyword) || !isObject(value)) return [keyword, inner(value)];
    return [keyword, Object.fromEntries(Object.entries(value).map(([name, each]) => [name, inner(each)]))];
  });
  const isAtRisk = typeof schema.$id === 'string' && typeof schema.$ref === 'string';
  return { ...(isAtRisk && { allOf: [true] }), ...Object.fromEntries(entries) };
}

/** ajv-formats lacks these. Each is checked as its ASCII form, with any other letter standing for an ASCII one. */
function addInternationalFormats(ajv: Ajv): void {
  const forms = {
    iri: 'uri',
    'iri-reference': 'uri-reference',
    'idn-email': 'email',
    'idn-hostname': 'hostname',
  } as const;
  for (const [name, ascii] of Object.entries(forms)) {
    const format = formats.default.get(ascii) as RegExp | ((text: string) => boolean);
    const fits = (text: string): boolean => (format instanceof RegExp ? format.test(text) : format(text));
    ajv.addFormat(name, (text) => fits(text.replace(/[^\p{ASCII}\p{Z}\p{C}]/gu, 'x')));
  }
}

/** ajv's own comparison calls a value's `valueOf` and `toString`, which here may be keys like any other. */
function compareAsData(ajv: Ajv): void {
  const isUnique = (items: Json[]): boolean => new Set(items.map(sortedJson)).size === items.length;
  const keywords: Record<string, [string, (wanted: Json, value: Json) => boolean]> = {
    const: ['must be the one value that is allowed', jsonEqual],
    enum: [
      'must be one of the allowed values',
      (wanted, value) => (wanted as Json[]).some((item) => jsonEqual(item, value)),
    ],
    uniqueItems: [
      'must not have the same item twice',
      (wanted, value) => !wanted || !Array.isArray(value) || isUnique(value),
    ],
  };
  for (const [keyword, [message, validate]] of Object.entries(keywords)) {
    ajv.removeKeyword(keyword).addKeyword({ keyword, validate, errors: false, error: { message } });
  }
}
