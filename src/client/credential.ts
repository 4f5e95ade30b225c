import { messageOf } from '../base/problem.js';
import { ConcentrateError, invalidRequest } from './error.js';

/** What every `@azure/identity` credential is, spelled out so that the SDK need not be loaded. */
export interface TokenCredential {
  getToken(scopes: string | string[]): Promise<{ token: string; expiresOnTimestamp: number } | null>;
}

export interface Identity {
  /** The key of a grant. */
  key?: string | undefined;
  /** Signs in with Microsoft Entra when there is no `key`. */
  credential?: TokenCredential | undefined;
  /**
   * The service's scope: `api://<client id>/.default`. The default, its origin and `/.default`, works only on a custom
   * domain that is an identifier URI of the API.
   */
  scope?: string | undefined;
}

export type BearerSource = () => Promise<string | undefined>;

const RENEW_EARLY_MS = 120_000;
const GIVE_A_SCOPE =
  ' No "scope" was given, so this one was made from the URL, and Entra accepts none under azurewebsites.net. Give it as api://<client id>/.default.';

export function bearerSource({ key, credential, scope }: Identity, base: string): BearerSource {
  // A key read from a file often ends in a newline.
  const trimmed = key?.trim();
  if (trimmed) {
    // Left to fetch, this refusal would quote the key.
    if (/[^ -~]/.test(trimmed)) {
      throw invalidRequest('The key holds a character that is not printable ASCII. Copy it again, as one line.');
    }
    return async () => trimmed;
  }
  if (!credential) return async () => undefined;
  if (scope !== undefined) return tokenSource(credential, scope);
  return tokenSource(credential, `${new URL(base).origin}/.default`, GIVE_A_SCOPE);
}

/** Keeps a token until it is about to expire, because some credentials start a program for each one. */
export function tokenSource(credential: TokenCredential, scope: string, advice = ''): () => Promise<string> {
  let held: { token: string; expiresOnTimestamp: number } | undefined;
  let pending: Promise<string> | undefined;
  const renew = async (): Promise<string> => {
    try {
      const fresh = await credential.getToken(scope);
      if (!fresh) throw new Error('it gave none');
      held = fresh;
      return fresh.token;
    } catch (cause) {
      const detail = `The credential gave no token for the scope ${scope}: ${messageOf(cause)}${advice}`;
      throw new ConcentrateError({ status: 0, code: 'credential_failed', detail }, { cause });
    }
  };
  return async () => {
    if (held && held.expiresOnTimestamp - Date.now() > RENEW_EARLY_MS) return held.token;
    pending ??= renew().finally(() => {
      pending = undefined;
    });
    return pending;
  };
}
