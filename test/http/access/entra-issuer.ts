import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { exportJWK, generateKeyPair, type JWK, type JWTPayload, SignJWT } from 'jose';

export const TENANT = '11111111-1111-4111-8111-111111111111';
export const OTHER_TENANT = '22222222-2222-4222-8222-222222222222';
export const CLIENT_ID = '33333333-3333-4333-8333-333333333333';
export const API_URI = `api://${CLIENT_ID}`;
export const OID = 'aaaaaaaa-4444-4444-8444-444444444444';

export interface SigningKey {
  jwk: JWK;
  privateKey: CryptoKey;
}

export async function signingKey(kid: string): Promise<SigningKey> {
  const { publicKey, privateKey } = await generateKeyPair('RS256');
  return { jwk: { ...(await exportJWK(publicKey)), kid, use: 'sig' }, privateKey };
}

/** The claims that Entra puts in an access token of each version. */
export function claimsOf(version: 1 | 2, tenant = TENANT): JWTPayload {
  const now = Math.floor(Date.now() / 1000);
  return {
    iss: issuerOf(version, tenant),
    aud: version === 1 ? API_URI : CLIENT_ID,
    ver: `${version}.0`,
    tid: tenant,
    oid: OID,
    iat: now,
    nbf: now,
    exp: now + 3600,
  };
}

export function sign(key: SigningKey, claims: JWTPayload): Promise<string> {
  return new SignJWT(claims).setProtectedHeader({ typ: 'JWT', alg: 'RS256', kid: key.jwk.kid }).sign(key.privateKey);
}

function issuerOf(version: 1 | 2, tenant: string): string {
  return version === 1 ? `https://sts.windows.net/${tenant}/` : `https://login.microsoftonline.com/${tenant}/v2.0`;
}

export type Issuer = Awaited<ReturnType<typeof startIssuer>>;

/** Entra's discovery documents and key set, on loopback. As in Entra, all tenants share the keys. */
export async function startIssuer(keys: SigningKey[]) {
  const tenants: Record<string, string> = { [TENANT]: TENANT, 'example.onmicrosoft.com': TENANT, common: '{tenantid}' };
  const server = createServer((request, response) => {
    issuer.requests++;
    const [, name = '', v2] = /^\/([^/]+)(\/v2\.0)?\/\.well-known\/openid-configuration$/.exec(request.url ?? '') ?? [];
    const tenant = tenants[name];
    if (issuer.down) response.writeHead(503).end();
    else if (request.url === '/keys') response.end(JSON.stringify({ keys: issuer.keys.map((key) => key.jwk) }));
    else if (!tenant) response.writeHead(400).end('{"error":"invalid_tenant"}');
    else response.end(JSON.stringify({ issuer: issuerOf(v2 ? 2 : 1, tenant), jwks_uri: issuer.keysUrl }));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const issuer = {
    url,
    keysUrl: `${url}/keys`,
    keys,
    down: false,
    requests: 0,
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
  return issuer;
}
