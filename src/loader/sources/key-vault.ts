import pMap from 'p-map';
import { isReference, uriOf } from '../../areas/secrets/key-vault-reference.js';
import { isObject, type JsonObject } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';
import { messageOf, quote } from '../../base/problem.js';
import { type TokenCredential, tokenSource } from '../../client/credential.js';
import { backoffMs, pause, withDeadline } from '../../client/timing.js';
import { mapLeaves, seal } from '../values.js';

export interface KeyVaultOptions {
  /** By default, the credential given for the service. */
  credential?: TokenCredential | undefined;
  /** How long a secret is kept before it is read again, to pick up a rotation. Default one hour. */
  refreshMs?: number | undefined;
  /** The cloud of a vault that is given by `VaultName`. By default, that of `AZURE_AUTHORITY_HOST` or of the service. */
  domain?: (typeof CLOUDS)[number]['domain'] | undefined;
  fetch?: typeof fetch | undefined;
}

/**
 * The token for Key Vault opens every vault of the app, so it goes to no domain but one of these. `hosts` are those of
 * a cloud's Function Apps and of its sign-in.
 */
const CLOUDS = [
  { domain: 'vault.azure.net', hosts: /\.azurewebsites\.net$|^login\.microsoftonline\.com$/ },
  { domain: 'vault.azure.cn', hosts: /\.chinacloudsites\.cn$|^login\.(?:chinacloudapi|partner\.microsoftonline)\.cn$/ },
  { domain: 'vault.usgovcloudapi.net', hosts: /\.azurewebsites\.us$|^login\.microsoftonline\.us$/ },
] as const;

const SECRET_URI = /^https:\/\/[a-z\d-]+\.([a-z.]+)(?::443)?\/secrets\/[a-z\d-]+(?:\/[a-z\d]*)?\/?$/i;

const TIMEOUT_MS = 30_000;
const RETRIES = 2;

/** Swaps references for the secrets that they name. Secrets are kept in memory only. */
export class KeyVault {
  readonly #options: KeyVaultOptions;
  readonly #domain: string;
  #tokens = new Map<string, () => Promise<string>>();
  #held = new Map<string, { secret: string; readAt: number }>();

  constructor(options: KeyVaultOptions, serviceUrl?: string | URL) {
    this.#options = options;
    this.#domain =
      options.domain ?? domainNear(process.env.AZURE_AUTHORITY_HOST) ?? domainNear(serviceUrl) ?? CLOUDS[0].domain;
    if (!isVaultDomain(this.#domain)) {
      const domains = CLOUDS.map(({ domain }) => domain).join(', ');
      throw new Error(`"keyVault.domain" is ${quote(String(this.#domain))}. Use one of: ${domains}.`);
    }
  }

  /** For another config. It starts with these secrets, but what it reads or drops does not change them. */
  fork(): KeyVault {
    const fork = new KeyVault({ ...this.#options, domain: this.#domain as KeyVaultOptions['domain'] });
    [fork.#tokens, fork.#held] = [this.#tokens, this.#held];
    return fork;
  }

  /** True if a secret is due to be read again. */
  get due(): boolean {
    return [...this.#held.values()].some(({ readAt }) => this.#isOld(readAt));
  }

  async resolve(config: JsonObject, signal: AbortSignal, retries = RETRIES): Promise<JsonObject> {
    const places = new Map<string, string>();
    mapLeaves(config, (leaf, path) => isReference(leaf) && places.set(leaf, toPointer(path)));
    const hold = async ([reference, place]: [string, string]): Promise<
      [string, { secret: string; readAt: number }]
    > => {
      const known = this.#held.get(reference);
      if (known && !this.#isOld(known.readAt)) return [reference, known];
      try {
        return [reference, { secret: await this.#read(reference, signal, retries), readAt: Date.now() }];
      } catch (cause) {
        throw new Error(`the Key Vault reference at ${place} cannot be resolved: ${messageOf(cause)}`, { cause });
      }
    };
    this.#held = new Map(await pMap(places, hold, { concurrency: 8 }));
    return mapLeaves(config, (leaf) => {
      const known = typeof leaf === 'string' ? this.#held.get(leaf) : undefined;
      return known ? seal(known.secret, leaf) : leaf;
    }) as JsonObject;
  }

  #isOld(readAt: number): boolean {
    return Date.now() - readAt >= (this.#options.refreshMs ?? 3_600_000);
  }

  async #read(reference: string, outer: AbortSignal, retries: number): Promise<string> {
    const uri = uriOf(reference, this.#domain);
    const domain = SECRET_URI.exec(uri)?.[1]?.toLowerCase();
    if (!isVaultDomain(domain)) {
      throw new Error(`it names no Key Vault secret. Write SecretUri=https://<vault>.${this.#domain}/secrets/<name>.`);
    }
    const token = this.#tokenFor(`https://${domain}/.default`);
    const late = (): Error => new Error(`${uri} did not answer within ${TIMEOUT_MS} ms.`);
    return withDeadline(TIMEOUT_MS, outer, late, async (signal) => {
      const init: RequestInit = { headers: { authorization: `Bearer ${await token()}` }, redirect: 'manual', signal };
      const url = `${uri.replace(/\/+$/, '')}?api-version=7.4`;
      for (let failures = 0; ; failures++) {
        signal.throwIfAborted();
        const response = await (this.#options.fetch ?? fetch)(url, init).catch((error: unknown) => {
          if (failures >= retries) throw new Error(`${uri} could not be reached (${messageOf(error)}).`);
        });
        const passing = !response || response.status === 429 || response.status >= 500;
        if (response && (!passing || failures >= retries)) return secretOf(response, uri);
        await response?.body?.cancel();
        await pause(
          (Number(response?.headers.get('retry-after')) || 0) * 1000 + backoffMs(failures, 200, 5000),
          signal,
        );
      }
    });
  }

  #tokenFor(scope: string): () => Promise<string> {
    const { credential } = this.#options;
    if (!credential) {
      throw new Error(
        'there is no credential. Pass "keyVault: { credential }" with one from @azure/identity (npm install @azure/identity), or "keyVault: false" to keep the text.',
      );
    }
    const source = this.#tokens.get(scope) ?? tokenSource(credential, scope);
    this.#tokens.set(scope, source);
    return source;
  }
}

function isVaultDomain(given: string | undefined): boolean {
  return CLOUDS.some(({ domain }) => domain === given);
}

function domainNear(address: string | URL = ''): string | undefined {
  const host = URL.canParse(address) ? new URL(address).hostname : String(address);
  return CLOUDS.find(({ hosts }) => hosts.test(host))?.domain;
}

/** No part of the body goes into an error, not even by way of a parser's message. */
async function secretOf(response: Response, uri: string): Promise<string> {
  const body: unknown = await response.json().catch(() => undefined);
  if (response.ok && isObject(body) && typeof body.value === 'string') return body.value;
  const advice = "Check that the secret exists and is enabled, and that the app's identity may read it.";
  throw new Error(`${uri} answered ${response.status}${response.ok ? ' with no secret' : ''}. ${advice}`);
}
