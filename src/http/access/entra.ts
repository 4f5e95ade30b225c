import { decodeJwt, errors, type JWTPayload, jwtVerify } from 'jose';
import { Problem, quote } from '../../base/problem.js';
import { EntraIssuer } from './entra-issuer.js';

export interface TokenVerifierOptions {
  tenant: string;
  audiences: string[];
  authority: string;
}

/** Who a token names. It may do nothing until one of these matches a grant. */
export interface TokenIdentity {
  oid: string | undefined;
  roles: string[];
}

const CLOCK_TOLERANCE_SECONDS = 60;

/** Checks Microsoft Entra access tokens, v1 and v2, that one tenant issued for one API. */
export function createTokenVerifier(options: TokenVerifierOptions): (token: string) => Promise<TokenIdentity> {
  const tenantUrl = `${options.authority.replace(/\/+$/, '')}/${encodeURIComponent(options.tenant)}`;
  const v1 = new EntraIssuer(`${tenantUrl}/.well-known/openid-configuration`);
  const v2 = new EntraIssuer(`${tenantUrl}/v2.0/.well-known/openid-configuration`);

  return async (token) => {
    try {
      // The unverified claim only picks which of the tenant's two issuers the token must then satisfy.
      const { iss } = decodeJwt(token);
      const issuer = typeof iss === 'string' && iss.endsWith('/v2.0') ? v2 : v1;
      const { payload } = await jwtVerify(token, (header) => issuer.key(header), {
        algorithms: ['RS256'],
        audience: options.audiences,
        requiredClaims: ['exp'],
        clockTolerance: CLOCK_TOLERANCE_SECONDS,
      });
      // Every tenant's tokens are signed with the same keys, so only the issuer tells them apart.
      if (payload.iss !== issuer.name)
        throw refusal("it was issued by another tenant. Sign in to this service's tenant");
      return identityOf(payload);
    } catch (error) {
      throw error instanceof errors.JOSEError ? refusal(reasonFor(error, options.audiences)) : error;
    }
  };
}

function identityOf({ oid, roles }: JWTPayload): TokenIdentity {
  return {
    oid: typeof oid === 'string' ? oid : undefined,
    roles: Array.isArray(roles) ? roles.filter((role) => typeof role === 'string') : [],
  };
}

function refusal(reason: string): Problem {
  return new Problem('unauthorized', `The Entra token was refused: ${reason}.`);
}

function reasonFor(error: errors.JOSEError, audiences: string[]): string {
  if (error instanceof errors.JWTExpired) return 'it has expired. Get a new one';
  if (error instanceof errors.JOSEAlgNotAllowed) return 'it is not signed with RS256, as Entra tokens are';
  if (error instanceof errors.JWKSNoMatchingKey) return "its signing key is not one of the tenant's. Get a new one";
  if (error instanceof errors.JWSSignatureVerificationFailed) {
    return 'its signature does not match. It was altered, or issued for another API';
  }
  if (error instanceof errors.JWTClaimValidationFailed) {
    if (error.claim === 'aud') return `it is for another audience. Ask for ${audiences.map(quote).join(' or ')}`;
    if (error.claim === 'nbf') return 'it is not valid yet';
    return `its ${quote(error.claim)} claim is missing or malformed`;
  }
  return 'it is not a well-formed JSON Web Token';
}
