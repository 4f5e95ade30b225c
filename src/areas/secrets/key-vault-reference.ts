const REFERENCE = /^@Microsoft\.KeyVault\((.*)\)$/is;

export function isReference(value: unknown): value is string {
  return typeof value === 'string' && REFERENCE.test(value);
}

/** App Service has two spellings: `SecretUri=…`, and `VaultName=…;SecretName=…[;SecretVersion=…]`. */
export function uriOf(reference: string, domain = 'vault.azure.net'): string {
  const parts = REFERENCE.exec(reference)?.[1]?.split(';') ?? [];
  const field = (name: string): string | undefined =>
    parts
      .map((part) => part.trim())
      .find((part) => part.toLowerCase().startsWith(`${name}=`))
      ?.slice(name.length + 1);
  const [vault = '', secret = '', version = ''] = ['vaultname', 'secretname', 'secretversion'].map(field);
  return field('secreturi') ?? `https://${vault}.${domain}/secrets/${secret}/${version}`;
}

const SECRET_URI = /^https:\/\/[a-z\d][a-z\d.-]*(?::\d+)?\/secrets\/[a-z\d-]+(?:\/[a-z\d]*\/?)?$/i;

/** A reference that names no vault and secret could hold anything, a password too. */
export function namesSecret(value: unknown): value is string {
  return isReference(value) && SECRET_URI.test(uriOf(value));
}
