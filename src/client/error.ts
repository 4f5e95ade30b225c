import type { ProblemBody, Violation } from '../api/types.js';

type Fields = Pick<ProblemBody, 'status' | 'code' | 'detail'> & Partial<ProblemBody>;

/** Every failure of a client call, except the caller's own abort. */
export class ConcentrateError extends Error {
  override readonly name = 'ConcentrateError';
  /** The HTTP status, or 0 if there was no answer. */
  readonly status: number;
  /** The service's problem code, or the client's own: `unreachable`, `timeout`, `redirected`, `bad_response`, `credential_failed`. */
  readonly code: string;
  /** The whole problem, with the fields that its code adds. */
  readonly problem: ProblemBody;

  constructor(fields: Fields, options?: ErrorOptions) {
    super(fields.detail, options);
    this.status = fields.status;
    this.code = fields.code;
    this.problem = { type: 'about:blank', title: fields.code, message: fields.detail, ...fields };
  }

  /** Set when a write failed in transit or in storage: `unknown` means that it may have happened. */
  get written(): 'none' | 'unknown' | undefined {
    return this.problem.written;
  }

  get violations(): Violation[] {
    return this.problem.violations ?? [];
  }
}

export function hasCode(error: unknown, ...codes: string[]): error is ConcentrateError {
  return error instanceof ConcentrateError && codes.includes(error.code);
}

/** True if the service gave no verdict on the request, so that the same one may succeed later. */
export function isOutage(error: unknown): error is ConcentrateError {
  if (!(error instanceof ConcentrateError)) return false;
  return (
    error.status >= 500 ||
    error.status === 408 ||
    error.status === 429 ||
    ['unreachable', 'timeout', 'credential_failed', 'redirected'].includes(error.code) ||
    // Something else answered in the service's place. It will only go on refusing a request that is too large for it.
    (error.code === 'bad_response' && ![413, 414, 431].includes(error.status))
  );
}

export function invalidRequest(detail: string, code = 'invalid_request'): ConcentrateError {
  return new ConcentrateError({ status: 0, code, detail });
}
