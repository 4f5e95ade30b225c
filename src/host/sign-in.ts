import { namesProxy, plainGet } from '../base/node/plain-get.js';
import type { TokenCredential } from '../client/credential.js';
import { badSetting } from './bad-setting.js';
import type { Env } from './settings.js';

type Token = ReturnType<TokenCredential['getToken']>;

/** Each of these means a platform whose endpoint has another protocol than that of Functions and App Service. */
const OTHER_PLATFORMS = ['IMDS_ENDPOINT', 'IDENTITY_SERVER_THUMBPRINT', 'AZURE_FEDERATED_TOKEN_FILE'];
const FIRST_TOKEN_TIMEOUT_MS = 15_000;

/**
 * `@azure/identity` takes longer to load than the whole service. So on Functions the first token is asked for with one
 * plain request, and the library is loaded to renew it, or to try again and explain if that request fails.
 */
export async function azureCredential(env: Env): Promise<TokenCredential> {
  // With only half of the pair, the library would ignore the endpoint and ask the machine's metadata address instead.
  if (env.IDENTITY_ENDPOINT && !env.IDENTITY_HEADER && !env.IMDS_ENDPOINT) {
    throw badSetting('IDENTITY_HEADER', 'must be set with IDENTITY_ENDPOINT.');
  }
  if (!env.IDENTITY_ENDPOINT || namesProxy(env) || OTHER_PLATFORMS.some((name) => env[name] !== undefined)) {
    return libraryCredential(env);
  }
  let asked = false;
  let library: Promise<TokenCredential> | undefined;
  return {
    async getToken(...request) {
      const first = asked ? null : platformToken(env, String(request[0])).catch(() => null);
      asked = true;
      const token = await first;
      if (token) return token;
      library ??= libraryCredential(env);
      return (await library).getToken(...request);
    },
  };
}

/** Where there is a managed identity, going straight to it spares the default chain's other attempts. */
async function libraryCredential(env: Env): Promise<TokenCredential> {
  const { DefaultAzureCredential, ManagedIdentityCredential } = await import('./credentials.js');
  if (!env.IDENTITY_ENDPOINT) return new DefaultAzureCredential();
  return env.AZURE_CLIENT_ID
    ? new ManagedIdentityCredential({ clientId: env.AZURE_CLIENT_ID })
    : new ManagedIdentityCredential();
}

/** The same request that the library sends. */
async function platformToken(env: Env, scope: string): Token {
  const url = new URL(env.IDENTITY_ENDPOINT ?? '');
  url.searchParams.set('api-version', '2019-08-01');
  url.searchParams.set('resource', scope.replace(/\/\.default$/, ''));
  if (env.AZURE_CLIENT_ID) url.searchParams.set('client_id', env.AZURE_CLIENT_ID);
  const { status, body } = await plainGet(url, {
    headers: { 'x-identity-header': env.IDENTITY_HEADER },
    signal: AbortSignal.timeout(FIRST_TOKEN_TIMEOUT_MS),
  });
  const { access_token: token, expires_on: expiry } = JSON.parse(body.toString());
  const expiresOnTimestamp = Number(expiry) * 1000;
  return status === 200 && token && typeof token === 'string' && expiresOnTimestamp > Date.now()
    ? { token, expiresOnTimestamp }
    : null;
}
