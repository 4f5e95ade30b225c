import type { ApiResponse } from '../exchange.js';

/** For an answer whose values have their `secrets` marked. It says so, since one of an earlier release has none either. */
export function marked(response: ApiResponse): ApiResponse {
  response.headers['concentrate-marks'] = 'secrets';
  return response;
}
