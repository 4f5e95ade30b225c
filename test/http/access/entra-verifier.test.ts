import { SignJWT, UnsecuredJWT } from 'jose';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { createTokenVerifier } from '../../../src/http/access/entra.js';
import {
  API_URI,
  CLIENT_ID,
  claimsOf,
  type Issuer,
  OID,
  OTHER_TENANT,
  sign,
  signingKey,
  startIssuer,
  TENANT,
} from './entra-issuer.js';

const [current, next] = await Promise.all([signingKey('current'), signingKey('next')]);
const HOUR = 3600;

let issuer: Issuer;
let verify: ReturnType<typeof createTokenVerifier>;

function verifierFor(tenant: string): typeof verify {
  return createTokenVerifier({ tenant, audiences: [CLIENT_ID, API_URI], authority: `${issuer.url}/` });
}

function pass(seconds: number): void {
  vi.setSystemTime(Date.now() + seconds * 1000);
}

beforeEach(async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  issuer = await startIssuer([current]);
  verify = verifierFor(TENANT);
});

afterEach(() => {
  vi.useRealTimers();
  issuer.close();
});

describe.each([1, 2] as const)('a v%i token', (version) => {
  const signed = (changes = {}) => sign(current, { ...claimsOf(version), ...changes });

  test('gives its object id and roles', async () => {
    expect(await verify(await signed({ roles: ['Config.Read'] }))).toEqual({ oid: OID, roles: ['Config.Read'] });
  });

  test('passes when the tenant is set by its domain name', async () => {
    expect(await verifierFor('example.onmicrosoft.com')(await signed())).toEqual({ oid: OID, roles: [] });
  });

  test('names no one when its claims have the wrong types', async () => {
    expect(await verify(await signed({ oid: 7, roles: 'Config.Read' }))).toEqual({ oid: undefined, roles: [] });
  });

  test('is allowed a minute of clock drift, and no more', async () => {
    const token = await signed();
    pass(HOUR + 59);
    expect((await verify(token)).oid).toBe(OID);
    pass(2);
    await expect(verify(token)).rejects.toThrow('it has expired');
  });

  test.each<[string, () => string | Promise<string>, string]>([
    ['for another audience', () => signed({ aud: 'https://storage.azure.com' }), `Ask for "${CLIENT_ID}" or`],
    ['from another tenant', () => sign(current, claimsOf(version, OTHER_TENANT)), 'another tenant'],
    ['with no issuer', () => signed({ iss: undefined }), 'another tenant'],
    ['with no expiry', () => signed({ exp: undefined }), '"exp" claim is missing'],
    ['that is not valid yet', () => signed({ nbf: Date.now() / 1000 + HOUR }), 'not valid yet'],
    ['that is unsigned', () => new UnsecuredJWT(claimsOf(version)).encode(), 'not signed with RS256'],
    [
      'signed with a shared secret',
      () =>
        new SignJWT(claimsOf(version)).setProtectedHeader({ alg: 'HS256', kid: 'current' }).sign(new Uint8Array(32)),
      'not signed with RS256',
    ],
    ['signed with an unpublished key', () => sign(next, claimsOf(version)), "not one of the tenant's"],
    ['signed with the wrong key', () => sign({ ...next, jwk: current.jwk }, claimsOf(version)), 'does not match'],
    ['that is cut short', async () => (await signed()).slice(0, 200), 'not a well-formed'],
  ])('%s is refused with the reason, and is not repeated', async (_, make, reason) => {
    const token = await make();
    const problem = await verify(token).catch((error) => error);
    expect(problem).toMatchObject({ code: 'unauthorized', message: expect.stringContaining(reason) });
    expect(problem.message).not.toContain(token.split('.')[1]);
  });
});

describe('signing keys', () => {
  const check = async (key = current) => (await verify(await sign(key, claimsOf(2)))).oid;

  test('are fetched once for many tokens, even at the same time', async () => {
    await Promise.all(Array.from({ length: 10 }, () => check()));
    pass(HOUR - 1);
    await check();
    expect(issuer.requests).toBe(2);
  });

  test('are fetched at most every ten seconds for tokens with an unknown key', async () => {
    await check();
    pass(10);
    for (let count = 0; count < 5; count++) await expect(check(next)).rejects.toMatchObject({ code: 'unauthorized' });
    expect(issuer.requests).toBe(4);
  });

  test('stop working within an hour of being withdrawn', async () => {
    await check();
    issuer.keys = [next];
    pass(HOUR + 1);
    await expect(check()).rejects.toMatchObject({ code: 'unauthorized' });
  });

  test('keep working for a day while the issuer is down', async () => {
    await check();
    issuer.down = true;
    pass(23 * HOUR);
    expect(await check()).toBe(OID);
    pass(2 * HOUR);
    await expect(check()).rejects.toMatchObject({ code: 'issuer_unavailable' });
  });

  test('that are unknown during an outage are not blamed on the token', async () => {
    await check();
    issuer.down = true;
    pass(10);
    await expect(check(next)).rejects.toMatchObject({ code: 'issuer_unavailable' });
  });

  test('are refused from another origin without HTTPS', async () => {
    const elsewhere = await startIssuer([current]);
    issuer.keysUrl = elsewhere.keysUrl;
    await expect(check()).rejects.toThrow('not served over HTTPS');
    expect(elsewhere.requests).toBe(0);
    elsewhere.close();
  });

  test.each([
    ['common', 'stands for many tenants'],
    ['misspelt.onmicrosoft.com', 'status 400'],
  ])('of the tenant %s cannot be had, and the message says why', async (tenant, reason) => {
    verify = verifierFor(tenant);
    await expect(check()).rejects.toMatchObject({
      code: 'issuer_unavailable',
      message: expect.stringMatching(`${reason}.*CONCENTRATE_ENTRA_TENANT`),
    });
  });
});
