/** Keeps the service inside what the Functions host allows, since past that the host fails without a word. */
import { LIMITS } from '../base/limits.js';
import type { CoreOptions } from '../http/core.js';
import { type Env, integer } from './settings.js';

/** A host that is stopping waits 30 s for open requests and then resets them. It tells the app only afterwards. */
const MAX_WAIT_MS = 20_000;

export const HOST_BODY_SETTING = 'FUNCTIONS_REQUEST_BODY_SIZE_LIMIT';
/** A body between the service's limit and the host's gets a 413 that explains, in place of an empty 500. */
const SHARE_OF_HOST_BODY = 0.8;
const ADVICE = `Send less at a time, or raise instanceMemoryMB in the template, which sets ${HOST_BODY_SETTING}.`;

export type HostLimits = Pick<CoreOptions, 'bodyLimit' | 'maxWaitMs' | 'blursEscapedSlash'>;

export function functionsLimits(env: Env): HostLimits {
  const value = env[HOST_BODY_SETTING];
  const hostBytes = integer(value ? { value, name: HOST_BODY_SETTING } : undefined, 1, Number.MAX_SAFE_INTEGER);
  const bytes = Math.floor((hostBytes ?? Infinity) * SHARE_OF_HOST_BODY);
  return {
    maxWaitMs: MAX_WAIT_MS,
    blursEscapedSlash: true,
    bodyLimit: bytes < LIMITS.applyBytes ? { bytes, advice: ADVICE } : undefined,
  };
}
