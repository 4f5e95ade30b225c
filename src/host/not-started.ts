/**
 * What the Function App answers with when the service could not start. Throwing would be simpler, but the host would
 * then stay up with no functions, answer an empty 404 to everything, and log no reason.
 */
import { isProblem, Problem } from '../base/problem.js';
import type { ApiRequest, ApiResponse } from '../http/exchange.js';
import { failure, whereOf } from '../http/problems.js';
import type { Log } from '../store/caller.js';

class Unavailable extends Problem {
  override get status(): number {
    return 503;
  }
}

export class NotStarted {
  /** For the log alone: nobody can be told from a stranger while the grants are unread. */
  readonly cause: string;
  readonly #problem: Problem;

  constructor(error: unknown) {
    const setting = isProblem(error, 'invalid_setting') ? error.fields.setting : undefined;
    this.cause = error instanceof Problem ? error.message : `An unexpected error stopped it.${whereOf(error)}`;
    const detail = setting
      ? `The service cannot start, because of its setting ${setting}. Its log says what to correct.`
      : 'The service cannot start. Its log says why.';
    this.#problem = new Unavailable('invalid_setting', detail, setting ? { setting } : {});
  }

  refuse(request: Pick<ApiRequest, 'method' | 'url'>, log: Log): ApiResponse {
    return failure(this.#problem, request, (level, line) => log(level, `${line} ${this.cause}`));
  }
}
