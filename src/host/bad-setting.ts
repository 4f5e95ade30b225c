import { Problem } from '../base/problem.js';

/** `reason` may quote the value, so only `name` is fit to show to a caller of the service. */
export function badSetting(name: string, reason: string): Problem {
  return new Problem('invalid_setting', `${name} ${reason}`, { setting: name });
}
