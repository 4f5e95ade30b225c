import { type CryptoKey, createLocalJWKSet, errors, type JSONWebKeySet, type JWSHeaderParameters } from 'jose';
import { messageOf, Problem } from '../../base/problem.js';

const REFRESH_MS = 60 * 60 * 1000;
/** Keys outlive an outage of the issuer, but not for ever: one of them may have been withdrawn. */
const TRUST_MS = 24 * REFRESH_MS;
/** Anyone can send a token with an unknown key id, so such tokens must not each cost a fetch. */
const COOLDOWN_MS = 10_000;
const TIMEOUT_MS = 4000;

interface Published {
  name: string;
  findKey(header: JWSHeaderParameters): Promise<CryptoKey>;
  fetchedAt: number;
}

/**
 * An issuer's name and signing keys, taken from its discovery document. jose's own remote key set is not used
 * because it fails every token while the issuer is down, and then fetches on every request.
 */
export class EntraIssuer {
  readonly #discoveryUrl: string;
  #published: Published | undefined;
  #failure: unknown;
  #attempt: Promise<void> | undefined;
  #attemptedAt = Number.NEGATIVE_INFINITY;

  constructor(discoveryUrl: string) {
    this.#discoveryUrl = discoveryUrl;
  }

  /** Known once `key` has given a key. */
  get name(): string | undefined {
    return this.#published?.name;
  }

  async key(header: JWSHeaderParameters): Promise<CryptoKey> {
    if (this.#age() > REFRESH_MS) await this.#refresh();
    try {
      return await this.#trusted().findKey(header);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
    }
    // The issuer may have rolled over to a new key.
    await this.#refresh();
    if (this.#failure) throw this.#unavailable();
    return this.#trusted().findKey(header);
  }

  #age(): number {
    return Date.now() - (this.#published?.fetchedAt ?? Number.NEGATIVE_INFINITY);
  }

  #trusted(): Published {
    if (!this.#published || this.#age() > TRUST_MS) throw this.#unavailable();
    return this.#published;
  }

  async #refresh(): Promise<void> {
    if (Date.now() - this.#attemptedAt >= COOLDOWN_MS) {
      this.#attemptedAt = Date.now();
      this.#attempt = discover(this.#discoveryUrl).then(
        (published) => {
          this.#published = published;
          this.#failure = undefined;
        },
        (error: unknown) => {
          this.#failure = error;
        },
      );
    }
    await this.#attempt;
  }

  #unavailable(): Problem {
    return new Problem(
      'issuer_unavailable',
      `The token could not be checked, because Entra's signing keys could not be fetched (${messageOf(this.#failure)}). Try again; if this lasts, check CONCENTRATE_ENTRA_TENANT and CONCENTRATE_ENTRA_AUTHORITY.`,
      {},
      { cause: this.#failure },
    );
  }
}

async function discover(url: string): Promise<Published> {
  const { issuer, jwks_uri: keysUrl } = ((await fetchJson(url)) ?? {}) as Record<string, unknown>;
  if (typeof issuer !== 'string' || typeof keysUrl !== 'string') throw new Error(`${url} names no issuer or keys`);
  if (issuer.includes('{tenantid}')) throw new Error(`${url} stands for many tenants, and one is needed`);
  // Plain HTTP is for an authority on loopback, and must not lead anywhere else.
  if (!keysUrl.startsWith('https://') && new URL(keysUrl).origin !== new URL(url).origin) {
    throw new Error(`${url} names keys that are not served over HTTPS`);
  }
  const findKey = createLocalJWKSet((await fetchJson(keysUrl)) as JSONWebKeySet);
  return { name: issuer, findKey, fetchedAt: Date.now() };
}

async function fetchJson(url: string): Promise<unknown> {
  try {
    const response = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(TIMEOUT_MS) });
    const text = await response.text();
    if (!response.ok) throw new Error(`status ${response.status}`);
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`${url}: ${error instanceof SyntaxError ? 'not JSON' : messageOf(error)}`, { cause: error });
  }
}
