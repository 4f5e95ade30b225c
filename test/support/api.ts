import { once } from 'node:events';
import { get } from 'node:http';
import { createService, memoryProvider } from '../../src/server.js';

/**
 * `call(method, path, body?, headers?)` gives `{ status, headers, text, body }`. A body that is not text or bytes
 * is sent as JSON. `target` is a URL, or a service with a `fetch` of its own.
 */
export function api(target, defaults = {}) {
  const call = async (method, path, body, headers = {}) => {
    const raw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const init = {
      method,
      headers: { ...defaults, ...headers },
      body: raw ? body : JSON.stringify(body),
      redirect: 'manual',
    };
    const response = await (typeof target === 'string'
      ? fetch(target + path, init)
      : target.fetch(new Request(`http://localhost${path}`, init)));
    const text = await response.text();
    const isJson = text !== '' && /json/.test(response.headers.get('content-type') ?? '');
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  };
  const succeed = async (...args) => {
    const response = await call(...args);
    if (response.status !== 200) throw new Error(`${args[0]} ${args[1]} gave ${response.status}: ${response.text}`);
    return response.body;
  };
  return Object.assign(call, {
    /** These give the body, and throw unless the status is 200. */
    ok: succeed,
    read: (path) => succeed('GET', path),
    set: (...areas) => succeed('POST', '/apply', { set: areas }),
    as: (key) => api(target, { ...defaults, authorization: `Bearer ${key}` }),
  });
}

/** A GET whose path and repeated headers go out as they are given, which `fetch` would tidy. */
export async function sendRaw(url, path, headers = {}) {
  const [response] = await once(get(url, { path, headers }), 'response');
  return { status: response.statusCode, text: Buffer.concat(await response.toArray()).toString() };
}

/** A service in this process, with no socket. What it logs is in `logs`. */
export function inProcess(options = {}) {
  const logs = [];
  const log = (level, message) => logs.push(`${level} ${message}`);
  const service = createService({ provider: memoryProvider(), loopback: true, log, ...options });
  return Object.assign(api(service), { logs, service });
}
