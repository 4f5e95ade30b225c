import type { JsonObject } from './json.js';

export const PROBLEM_STATUS = {
  invalid_area: 400,
  invalid_request: 400,
  invalid_syntax: 400,
  invalid_setting: 400,
  area_exists: 400,
  too_deep: 400,
  revision_ahead: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  area_not_found: 404,
  revision_not_found: 404,
  method_not_allowed: 405,
  area_in_use: 409,
  conflict: 409,
  drift: 409,
  still_in_use: 409,
  erased: 409,
  precondition_failed: 412,
  too_large: 413,
  cycle: 422,
  missing_parent: 422,
  schema_violation: 422,
  bad_reference: 422,
  invalid_flag: 422,
  too_many_layers: 422,
  broken_area: 422,
  not_representable: 422,
  internal_error: 500,
  journal_damaged: 500,
  unsupported_format: 500,
  storage_unavailable: 503,
  issuer_unavailable: 503,
  contention: 503,
  overloaded: 503,
} as const;

export type ProblemCode = keyof typeof PROBLEM_STATUS;

/** An expected failure. The message gives people the cause and the remedy, and `fields` gives programs the details. */
export class Problem extends Error {
  override readonly name = 'Problem';
  readonly code: ProblemCode;
  readonly fields: JsonObject;

  constructor(code: ProblemCode, message: string, fields: JsonObject = {}, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.fields = fields;
  }

  get status(): number {
    return PROBLEM_STATUS[this.code];
  }
}

export function isProblem(error: unknown, code: ProblemCode): error is Problem {
  return error instanceof Problem && error.code === code;
}

/** `what` says what the instance has too much of. */
export function overloaded(what: string): Problem {
  return new Problem('overloaded', `This instance is busy with ${what}. Wait a moment, and send the request again.`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Quotes a user's text for a message: on one line, and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 140 ? `${text.slice(0, 140)}…` : text);
}

export function invalidParam(name: string, value: string, wanted: string): Problem {
  return new Problem('invalid_request', `?${name}= must be ${wanted}, not ${quote(value)}.`);
}
