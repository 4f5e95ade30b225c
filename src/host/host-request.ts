/** Recovers what a client sent from what the Functions host hands over. */
import type { HttpRequest } from '@azure/functions';
import { type Unrouted, unrouted } from '../http/core.js';

/** The host decodes a path once, but leaves an escaped slash as it is, and an escape that is not UTF-8. */
const MAYBE_LEFT_ESCAPED = /((?:%[89a-f][0-9a-f])+|%2f)/i;

/**
 * Whether the host's reading can be used as it stands. A percent sign in a parameter may or may not begin an escape.
 * A comma in the query may be the host's, which joins keys that differ in case: `revision` could vanish into `REVISION`.
 */
export function isPlain({ params, query }: HttpRequest): boolean {
  for (const name in params) if (params[name]?.includes('%')) return false;
  if (query.size > 0) for (const value of query.values()) if (value.includes(',')) return false;
  return true;
}

/**
 * The request, for the service's own router. The path comes from the parameters that the host found for `route`,
 * because its `url` is rebuilt from the decoded path, so that decoding that again would turn `%2541` into `A`.
 */
export function asSent(request: HttpRequest, route: string): Unrouted {
  const path = `/${route}`.replace(/\/\{\*?(\w+)\??\}/g, (_, name: string) => {
    const value = request.params[name];
    return value ? `/${escaped(value)}` : '';
  });
  const { origin, search } = new URL(request.url);
  return unrouted(request, `${origin}${path || '/'}${search}`);
}

function escaped(value: string): string {
  const escapeText = (text: string): string => encodeURI(text).replace(/[?#]/g, encodeURIComponent);
  return value
    .split(MAYBE_LEFT_ESCAPED)
    .map((part, index) => (index % 2 === 1 && isLeftEscaped(part) ? part : escapeText(part)))
    .join('');
}

/** The host would have decoded any other escape, so the client must have sent it as text. */
function isLeftEscaped(escapes: string): boolean {
  try {
    return decodeURIComponent(escapes) === '/';
  } catch {
    return true;
  }
}
