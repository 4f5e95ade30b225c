/** Reads a request's query and route parameters. */

import { parseName } from '../areas/names.js';
import { LIMITS } from '../base/limits.js';
import { invalidParam, messageOf, Problem } from '../base/problem.js';
import type { View } from '../store/reading/tracker.js';
import type { ApiRequest, Context } from './exchange.js';

/** The Functions host joins a repeated parameter with commas, so every host does. */
export function textParam({ query }: ApiRequest, name: string): string | undefined {
  if (query.size === 0) return undefined;
  const values = query.getAll(name);
  return values.length > 1 ? values.join(',') : values[0];
}

export function integerParam(
  request: ApiRequest,
  name: string,
  min = 0,
  max = Number.MAX_SAFE_INTEGER,
): number | undefined {
  const text = textParam(request, name);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw invalidParam(
    name,
    text,
    max === Number.MAX_SAFE_INTEGER ? 'a whole number' : `a whole number from ${min} to ${max}`,
  );
}

export function flagParam(request: ApiRequest, name: string): boolean {
  const text = textParam(request, name);
  if (text === undefined || /^(false|0)$/i.test(text)) return false;
  if (/^(true|1|)$/i.test(text)) return true;
  throw invalidParam(name, text, 'true or false');
}

export function waitMs(request: ApiRequest): number {
  const text = textParam(request, 'wait');
  if (text === undefined) return 0;
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= LIMITS.waitSeconds) return Number(text) * 1000;
  throw invalidParam('wait', text, `a number of seconds up to the limit of ${LIMITS.waitSeconds}`);
}

/** The name of an area that should exist. One that no area can have is simply not found, and the answer says why. */
export function soughtName(text: string): string {
  try {
    return parseName(text);
  } catch (error) {
    throw new Problem('area_not_found', messageOf(error));
  }
}

export function nameParam(request: ApiRequest): string {
  return (request.method === 'PUT' ? parseName : soughtName)(request.params.name ?? '');
}

/** `a,b` is a nameless area that extends both. */
export function namesParam(request: ApiRequest): string[] {
  return [...new Set((request.params.name ?? '').split(',').map(soughtName))];
}

/** The view that `?revision=` and `?minRevision=` ask for. */
export function requestedView({ request, store, log }: Context): Promise<View> {
  return store.view(log, {
    revision: integerParam(request, 'revision'),
    minRevision: integerParam(request, 'minRevision'),
  });
}
