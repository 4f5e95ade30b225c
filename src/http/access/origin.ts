/** Keeps web pages from using a browser's place on the network, or its stored credentials, against the service. */
import { Problem } from '../../base/problem.js';
import type { ApiRequest } from '../exchange.js';

const LOOPBACK =
  /^(?:(?:localhost|(?:::ffff:)?127(?:\.\d{1,3}){3}|\[(?:::1|::ffff:127(?:\.\d{1,3}){3})\])(?::\d+)?|::1)$/i;

/** `host` is a name or an address, with or without a port. */
export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host);
}

function hostOf({ headers, url }: ApiRequest): string {
  return headers.get('host') ?? (URL.canParse(url) ? new URL(url).host : '');
}

export function isFromAnotherOrigin(request: ApiRequest): boolean {
  // The browser's own verdict holds behind a proxy that rewrites `Host`, too.
  const site = request.headers.get('sec-fetch-site');
  const origin = request.headers.get('origin');
  if (site === 'same-origin') return false;
  if (origin === null) return site !== null && site !== 'none' && request.headers.get('sec-fetch-mode') !== 'navigate';
  return !URL.canParse(origin) || new URL(origin).host !== hostOf(request).toLowerCase();
}

/** For a service that takes callers on trust. A foreign `Host` is how a page arrives after DNS rebinding. */
export function requireLocal(request: ApiRequest): void {
  const relayedFor = request.headers.get('x-forwarded-for')?.split(',') ?? [];
  const local = isLoopback(hostOf(request)) && relayedFor.every((address) => isLoopback(address.trim()));
  if (local && !isFromAnotherOrigin(request)) return;
  throw new Problem(
    'forbidden',
    'With no grants, only requests with a loopback Host and no foreign Origin are served. Set CONCENTRATE_KEYS to serve others.',
  );
}
