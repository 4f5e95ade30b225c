/** Holds configs against users' schemas. Those are code from outside, so none may hold the process for long. */
import { createContext, Script } from 'node:vm';
import type { ErrorObject, ValidateFunction } from 'ajv';
import { LRUCache } from 'lru-cache';
import type { Violation } from '../../api/types.js';
import type { Json, JsonObject } from '../../base/json.js';
import type { Pause } from '../../base/pause.js';
import { toPointer } from '../../base/pointer.js';
import { messageOf, Problem } from '../../base/problem.js';
import type { Area } from '../area.js';
import { compileSchema, prepareFor } from './compile-schema.js';

export interface SchemaCheck {
  area: string;
  config: JsonObject;
  /** The layers that have a schema. */
  owners: readonly Area[];
}

/** No further area's check is begun after this long without a pause. */
const SLICE_MS = 10;
/** The longest that one area's check may take, and all those of one write. */
const TURN_MS = 1000;
const TOTAL_MS = 30_000;
const VIOLATIONS_A_SCHEMA = 10;
/** A refusal repeats the allowed values for each area, so a long list is left out. */
const ALLOWED_LENGTH = 4000;

const validators = new LRUCache<string, ValidateFunction>({
  max: 500,
  maxSize: 2_000_000,
  sizeCalculation: (_, text) => text.length,
});

/** Checks the schemas of one write. */
export class SchemaChecker {
  readonly #pause: Pause;
  readonly #byOwner = new WeakMap<Area, ValidateFunction>();
  #spentMs = 0;

  constructor(pause: Pause) {
    this.#pause = pause;
  }

  /** What is wrong with an area's own schema, if anything. */
  async problemWith(owner: Area): Promise<Problem | undefined> {
    const invalid = (reason: string): Problem =>
      new Problem('invalid_area', `The schema of ${owner.area} is not valid: ${reason}.`, { area: owner.area });
    if (validators.has(JSON.stringify(owner.schema))) return undefined;
    try {
      prepareFor(owner.schema);
      return (await this.#turn(() => this.#validator(owner))) ? undefined : invalid('it takes too long to compile');
    } catch (error) {
      return invalid(messageOf(error));
    }
  }

  /** The violations of each area that has any. */
  async check(checks: readonly SchemaCheck[]): Promise<Violation[][]> {
    const results: Violation[][] = [];
    for (const owner of new Set(checks.flatMap(({ owners }) => owners))) prepareFor(owner.schema);
    while (results.length < checks.length) {
      const done = results.length;
      await this.#turn(() => {
        const until = performance.now() + SLICE_MS;
        for (const check of checks.slice(done)) {
          results.push(this.#violations(check));
          if (performance.now() > until) return;
        }
      });
      const stuck = checks[results.length];
      if (stuck && results.length === done) {
        this.#spentMs = TOTAL_MS;
        const message = 'takes too long to check. Simplify the schema';
        results.push(stuck.owners.map((owner) => ({ area: stuck.area, path: '', owner: owner.area, message })));
        break;
      }
    }
    return results.filter((violations) => violations.length > 0);
  }

  #violations({ area, config, owners }: SchemaCheck): Violation[] {
    return owners.flatMap((owner) => {
      const at = (path: string, message: string): Violation => ({ area, path, owner: owner.area, message });
      try {
        const validate = this.#validator(owner);
        if (validate(config)) return [];
        return (validate.errors ?? [])
          .slice(0, VIOLATIONS_A_SCHEMA)
          .map((error) => ({ ...at(...describe(error)), ...allowedBy(error) }));
      } catch (error) {
        return [at('', error instanceof RangeError ? 'meets a "$ref" that never ends' : 'could not be checked')];
      }
    });
  }

  #validator(owner: Area): ValidateFunction {
    let validate = this.#byOwner.get(owner);
    if (!validate) {
      const text = JSON.stringify(owner.schema);
      validate = validators.get(text) ?? compileSchema(owner.schema ?? true);
      validators.set(text, validate);
      this.#byOwner.set(owner, validate);
    }
    return validate;
  }

  /** False if the work was cut off. RE2 bounds patterns; this bounds the rest, such as `$ref`s that multiply. */
  async #turn(work: () => void): Promise<boolean> {
    if (this.#spentMs >= TOTAL_MS) return false;
    await this.#pause();
    const started = performance.now();
    const finished = runAtMost(TURN_MS, work);
    this.#spentMs += performance.now() - started;
    // A matcher that was stopped half-way cannot be trusted again.
    if (!finished) validators.clear();
    return finished;
  }
}

const sandbox = createContext({});
const callWork = new Script('work()');

function runAtMost(timeout: number, work: () => void): boolean {
  sandbox.work = work;
  try {
    callWork.runInContext(sandbox, { timeout });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  } finally {
    sandbox.work = undefined;
  }
}

function allowedBy({ keyword, schema }: ErrorObject): Pick<Violation, 'allowed'> {
  if (keyword !== 'enum' && keyword !== 'const') return {};
  const allowed = (keyword === 'enum' ? schema : [schema]) as Json[];
  return allowed.length < ALLOWED_LENGTH && JSON.stringify(allowed).length <= ALLOWED_LENGTH ? { allowed } : {};
}

const COMPARISONS: Record<string, string> = { '<=': 'at most', '>=': 'at least', '<': 'less than', '>': 'more than' };

function describe({ instancePath, keyword, params, message }: ErrorObject): [path: string, message: string] {
  const child = (key: unknown): string => instancePath + toPointer([String(key)]);
  if (keyword === 'required') return [child(params.missingProperty), 'is required'];
  const extra = params.additionalProperty ?? params.unevaluatedProperty;
  if (extra !== undefined) return [child(extra), 'is not allowed'];
  if (params.comparison) return [instancePath, `must be ${COMPARISONS[params.comparison]} ${params.limit}`];
  return [instancePath, keyword === 'false schema' ? 'is not allowed' : (message ?? 'is not valid')];
}
