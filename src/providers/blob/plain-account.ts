/** Authorised GETs to a storage account without the SDK, for the two usual ways to sign in: a token, and a key. */
import { createHmac } from 'node:crypto';
import { builtin } from '../../base/node/builtin.js';
import { httpFor, type PlainAnswer, plainGet } from '../../base/node/plain-get.js';
import type { SignIn } from './sign-in.js';

/** The version that the SDK asks for. */
const API_VERSION = '2026-04-06';

type Headers = Record<string, string>;
type Authorize = (url: URL, headers: Headers) => Promise<string>;

/** `path` begins with the container's name. Each of `headers` is an `x-ms-` one, in lower case. */
export type AccountGet = (path: string, headers: Headers, signal: AbortSignal) => Promise<PlainAnswer>;

/**
 * `undefined` for any other form of `storage`, such as one with a SAS token, and for one that is malformed. With
 * `early`, the token is asked for now, so that the first read need not wait as long.
 */
export function plainAccount(storage: string, signIn: SignIn | undefined, early = false): AccountGet | undefined {
  if (signIn) {
    if (early) void signIn.ready();
    return /^https:/i.test(storage) ? accountAt(storage, bearer(signIn)) : undefined;
  }
  const field = (name: string): string | undefined => new RegExp(`(?:^|;)${name}=([^;]+)`).exec(storage)?.[1];
  const [protocol, name, key, suffix] = ['DefaultEndpointsProtocol', 'AccountName', 'AccountKey', 'EndpointSuffix'].map(
    field,
  );
  const secret = Buffer.from(key ?? '', 'base64');
  // The SDK reads more spellings than these, and might take one to mean another endpoint.
  if (!protocol || !name || secret.length === 0 || /\s|^UseDevelopmentStorage/.test(storage)) return undefined;
  const endpoint = field('BlobEndpoint') ?? (suffix && `${protocol}://${name}.blob.${suffix}`);
  return endpoint ? accountAt(endpoint, sharedKey(name, secret)) : undefined;
}

function accountAt(endpoint: string, authorize: Authorize): AccountGet | undefined {
  if (!/^https?:[^?#@]+$/i.test(endpoint) || !URL.canParse(endpoint)) return undefined;
  const base = new URL(endpoint.replace(/\/?$/, '/'));
  // The root certificates are loaded now, and once for all connections.
  const tls = base.protocol === 'https:' && { secureContext: builtin('node:tls').createSecureContext() };
  const agent = new (httpFor(base).Agent)({ keepAlive: true, ...tls });
  return async (path, own, signal) => {
    const url = new URL(base.href + path);
    const headers = { ...own, 'x-ms-date': new Date().toUTCString(), 'x-ms-version': API_VERSION };
    return plainGet(url, { agent, signal, headers: { ...headers, authorization: await authorize(url, headers) } });
  };
}

function bearer(signIn: SignIn): Authorize {
  return async () => {
    void signIn.ready();
    const first = await signIn.firstToken();
    if (!first) throw new Error('There is no first token to use.');
    return `Bearer ${first.token}`;
  };
}

/** Storage's "Shared Key" signature. Its eleven standard headers are all empty in these requests. */
function sharedKey(account: string, key: Buffer): Authorize {
  const lines = (pairs: [string, string][]): string[] => pairs.map((pair) => pair.join(':')).sort();
  return async ({ pathname, searchParams }, headers) => {
    const signed = [...lines(Object.entries(headers)), `/${account}${pathname}`, ...lines([...searchParams])];
    const text = `GET${'\n'.repeat(12)}${signed.join('\n')}`;
    return `SharedKey ${account}:${createHmac('sha256', key).update(text).digest('base64')}`;
  };
}
