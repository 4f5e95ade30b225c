import { hash } from 'node:crypto';
import { Problem } from '../../base/problem.js';
import { allRights, type Rights } from '../../store/caller.js';
import { type ApiRequest, isRead, type Operation } from '../exchange.js';
import { connectionId } from './connection-id.js';
import { endOf, expired } from './expiry.js';
import { type Grant, keyDigest, PATTERN_FIELDS, type Permissions, rightsOf } from './grants.js';
import { isFromAnotherOrigin, requireLocal } from './origin.js';

/** A user's own sign-in. It is asked about callers whom no grant matches, and gives nothing to turn one away. */
export type Auth = (request: ApiRequest) => Permissions | undefined | Promise<Permissions | undefined>;

export interface EntraOptions {
  tenant: string;
  audiences: string[];
  authority: string;
}

export interface AccessOptions {
  grants?: Grant[] | undefined;
  auth?: Auth | undefined;
  entra?: EntraOptions | undefined;
  /** The service can be reached on loopback only, so with no grants and no `auth` it is open. Otherwise it is closed. */
  loopback?: boolean | undefined;
}

type Verifier = (token: string) => Promise<{ oid: string | undefined; roles: string[] }>;

export const NO_GRANTS =
  'No grants are set, so nothing is served beyond loopback. Set CONCENTRATE_KEYS; "concentrate key" makes a key and its grant.';

type Granted = Rights & { until: number };

const LOCAL = allRights('local');
const ANONYMOUS = rightsOf({ name: 'anonymous' });
const KEY_HEADERS = ['authorization', 'x-functions-key', 'x-api-key'];
const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;

export class Access {
  readonly #options: AccessOptions;
  /** By the key's digest, which a caller cannot steer, so the time that a lookup takes says nothing of a key. */
  readonly #keys = new Map<string, Granted>();
  #verifier: Promise<Verifier> | undefined;

  constructor(options: AccessOptions) {
    this.#options = options;
    for (const grant of options.grants ?? []) {
      const digest = keyDigest(grant);
      if (digest !== undefined && !this.#keys.has(digest)) this.#keys.set(digest, granted(grant));
    }
  }

  /** The caller's rights, at once for a key. */
  identify(request: ApiRequest, operation: Operation): Rights | Promise<Rights> {
    const { grants, auth, loopback } = this.#options;
    if (!isRead(request, operation) && isFromAnotherOrigin(request)) {
      throw new Problem('forbidden', 'A page on another origin may not write. Use the console, or call from a server.');
    }
    const guarded = Boolean(grants?.length || auth);
    if (!guarded && loopback) requireLocal(request);
    if (operation.right === 'none') return ANONYMOUS;
    if (!guarded) {
      if (loopback) return LOCAL;
      throw new Problem('forbidden', NO_GRANTS);
    }
    const { headers } = request;
    const secret = secretIn(headers.get('authorization'));
    let lapsed: Granted | undefined;
    for (const name of KEY_HEADERS) {
      const key = name === 'authorization' ? secret : headers.get(name);
      const rights = key ? this.#keys.get(hash('sha256', key)) : undefined;
      if (rights && (rights.until === Number.POSITIVE_INFINITY || Date.now() < rights.until)) return rights;
      lapsed ??= rights;
    }
    return this.#byOtherMeans(request, secret, lapsed);
  }

  async #byOtherMeans(request: ApiRequest, secret: string | null, lapsed: Granted | undefined): Promise<Rights> {
    const { auth, entra } = this.#options;
    const permissions = await auth?.(request);
    if (permissions) return rightsOf(checked(permissions));
    if (entra && secret && JWT.test(secret)) return this.#byToken(entra, secret);
    throw lapsed ? expired(lapsed.name, lapsed.until) : new Problem('unauthorized', whyUnknown(request));
  }

  async #byToken(entra: EntraOptions, token: string): Promise<Rights> {
    this.#verifier ??= import('./entra.js').then(({ createTokenVerifier }) => createTokenVerifier(entra));
    const { oid, roles } = await (await this.#verifier)(token);
    const matching = (this.#options.grants ?? []).filter((grant) =>
      grant.oid === undefined
        ? grant.role !== undefined && roles.includes(grant.role)
        : grant.oid.toLowerCase() === oid?.toLowerCase(),
    );
    const [first, ...more] = matching.filter((grant) => Date.now() < endOf(grant));
    if (first) return granted(first, ...more);
    const [last] = matching.sort((a, b) => endOf(b) - endOf(a));
    if (last) throw expired(last.name, endOf(last));
    throw new Problem(
      'forbidden',
      'The token is valid, but no grant names its oid or a role of it. Add one to CONCENTRATE_KEYS.',
    );
  }
}

function granted(...grants: [Grant, ...Grant[]]): Granted {
  return { ...rightsOf(...grants), until: Math.min(...grants.map(endOf)) };
}

function whyUnknown({ headers }: ApiRequest): string {
  if (connectionId(headers.get('authorization'))) {
    return 'The key in the connection string matches no grant. Write Id=<app>:<key>, or Id=<key> with no app.';
  }
  return KEY_HEADERS.some((name) => headers.get(name))
    ? 'The key matches no grant. Check it.'
    : 'A key is needed. Send it as "Authorization: Bearer <key>".';
}

/** A bearer token, the password of Basic, or the key in a connection string's `Id`. */
function secretIn(header: string | null): string | null {
  const space = header?.indexOf(' ') ?? -1;
  if (!header || space < 0) return null;
  const scheme = header.slice(0, space).toLowerCase();
  const value = header.slice(space + 1).trim();
  if (scheme === 'bearer') return value;
  if (scheme !== 'basic') return connectionId(header)?.key ?? null;
  const pair = Buffer.from(value, 'base64').toString();
  return pair.slice(pair.indexOf(':') + 1);
}

function checked(permissions: Permissions): Permissions {
  const isList = (patterns: unknown): boolean =>
    patterns === undefined || (Array.isArray(patterns) && patterns.every((pattern) => typeof pattern === 'string'));
  if (typeof permissions.name === 'string' && PATTERN_FIELDS.every((field) => isList(permissions[field])))
    return permissions;
  throw new Problem(
    'internal_error',
    'The auth module must give {name, read: [patterns], write: [patterns]}, or nothing.',
  );
}
