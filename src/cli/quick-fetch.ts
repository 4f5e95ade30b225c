import { plainGet } from '../base/node/plain-get.js';

/** What `fetch` would send, since a gateway may refuse a request without an agent's name, or answer from its cache. */
const USUAL_HEADERS = { accept: '*/*', 'user-agent': 'node', 'cache-control': 'no-cache', pragma: 'no-cache' };

/**
 * As much of `fetch` as the client uses for a read. Node's own takes longer to load, and to put away at exit, than all
 * the rest of `concentrate get`. Writes still go through it, as its errors tell whether one was sent.
 */
export const quickFetch: typeof fetch = async (url, init = {}) => {
  if (init.method !== 'GET') return fetch(url, init);
  const { status, headers, body } = await plainGet(new URL(String(url)), {
    headers: { ...USUAL_HEADERS, ...(init.headers as Record<string, string>) },
    signal: init.signal ?? undefined,
  });
  return {
    status,
    ok: status >= 200 && status < 300,
    headers: { has: (name) => name in headers, get: (name) => headers[name]?.toString() ?? null },
    text: async () => new TextDecoder().decode(body),
  } as Response;
};
