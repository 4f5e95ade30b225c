// biome-ignore-all lint/suspicious/noTemplateCurlyInString: placeholders are written so
import { createHash, generateKeyPairSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { looksSecret, MASK, masked } from '../../../src/areas/secrets/secrets.js';

const digest = (algorithm, encoding) => createHash(algorithm).update('sample').digest(encoding);
const STORAGE_KEY = digest('sha512', 'base64');
const OWN_KEY = `cnc_${digest('sha256', 'base64url')}`;
const HEX = digest('md5', 'hex');
const pair = generateKeyPairSync('ed25519');
const PEM = pair.privateKey.export({ type: 'pkcs8', format: 'pem' }).trim();

test.each([
  'password',
  'DB_PASSWORD',
  'PGPASSWORD',
  'spring.datasource.password',
  'Jwt:SigningKey',
  'Smtp__Pwd',
  'db-pass',
  'clientSecret',
  'APIKey',
  'x-api-key',
  'AWS_SECRET_ACCESS_KEY',
  'refresh_token',
  'SECRET_KEY_BASE',
  'password2',
  'PASSWORD_PROD',
  'privateKeyBase64',
  'resetTokenSecret',
  'passwords[0]',
  'api/key',
  'password/value',
  'apiKeys/0',
])('%s names a secret', (path) => {
  expect(masked(path.split('/'), 'hunter2')).toBe(MASK);
});

test.each([
  'passwordMinLength',
  'tokenUrl',
  'secretName',
  'partitionKey',
  'publicKey',
  'PublicKeyToken',
  'key',
  'cache/key',
  'accessKeyId',
  'passwordFile',
  'existingSecret',
  'showPassword',
  'bypass',
  'eos_token',
  'password/algorithm',
])('%s names none', (path) => {
  expect(looksSecret(path.split('/'), 'hunter2')).toBe(false);
});

test.each([
  '',
  true,
  null,
  8,
  'false',
  '@Microsoft.KeyVault(SecretUri=https://shop.vault.azure.net/secrets/db/)',
  '@Microsoft.KeyVault(VaultName=shop;SecretName=db)',
  '${db.password}',
  '${DB_PASSWORD:}',
  '${A:${B}}',
  '${{ secrets.DB }}',
  '{{ .Values.password }}',
  '$(DbPassword)',
  '<your password>',
  '{cipher}AQB3x',
  '^9.0.0',
  '$(cat secret)',
  MASK,
])('a password of %j is no secret', (value) => {
  expect(masked(['password'], value)).toBe(value);
});

test.each([123456, 'password', 'a "b" \\ é', 'correct horse battery staple', 'pa$$${x}word', '/k3Jd+8s', 'x{abc}'])(
  'a password of %j is a secret',
  (value) => expect(masked(['password'], value)).toBe(MASK),
);

test.each([
  ['postgres://app:§@db:5432/shop', 'hunter2'],
  ['postgres://app@server:§@db/shop', 'p@ss:w#rd'],
  ['amqp://app:§@mq', 'ab/cd+ef'],
  ['redis://:§@cache:6379', '12345'],
  ['postgres://${user}:§@${host}/shop', 'hunter2'],
  ['Server=db;User Id=sa;Password=§;Encrypt=true', 'two words&more'],
  ['Server=db; Pwd="§";Encrypt=true', 'a;b'],
  ['Driver={SQL};PWD={§};UID=sa', 'a;b'],
  ['Driver={SQL};PWD={§}', 'hunter'],
  ['jdbc:mysql://db/shop?user=a&password=§&ssl=true', 'hunter2'],
  ['cache:6380,password=§,ssl=True', 'abc123='],
  ['host=db password=§ dbname=shop', 'hunter2'],
  ['-Xmx1g -Ddb.password=§ -server', 'hunter2'],
  ['{"user":"a","password":"§"}', 'a\\"b'],
  ['AccountName=shop;AccountKey=§;EndpointSuffix=core.windows.net', STORAGE_KEY],
  ['Endpoint=sb://bus/;SharedAccessKeyName=Root;SharedAccessKey=§', 'abc+123='],
  ['§', STORAGE_KEY],
  ['https://shop.example/c?sv=2024-11-04&sig=§&sp=r', encodeURIComponent(digest('sha256', 'base64'))],
  ['§', PEM],
  ['The key is §.', OWN_KEY],
  ['Endpoint=https://config.example;Id=orders:§;Secret=********', 'any-key'],
  ['Bearer §', HEX],
])('masks the § in %s', (text, secret) => {
  const value = text.replace('§', () => secret);
  expect(looksSecret(['setting'], value)).toBe(true);
  expect(masked(['setting'], value)).toBe(text.replace('§', MASK));
});

test.each([
  'https://shop.example:8443/people/a@b.example',
  'http://${host}:${port}/a@b',
  'postgres://app@db:5432/shop',
  'postgres://${DB_USER:app}:${DB_PASSWORD}@db/shop',
  'git+ssh://git@example.com:team/repo@v1',
  'Server=db;Password=${db.password};Encrypt=true',
  'Server=db;Password=;Persist Security Info=False',
  'Shop, Version=1.0.0.0, PublicKeyToken=b77a5c561934e089',
  'InstrumentationKey=11111111-a1b2-4c3d-8e4f-111111111111',
  'GITHUB_TOKEN=$(gh auth token) npm run release',
  'Basic configuration for every app',
  `sha512-${STORAGE_KEY}`,
  HEX,
  pair.publicKey.export({ type: 'spki', format: 'pem' }),
])('sees no secret in %s', (value) => {
  expect(masked(['setting'], value)).toBe(value);
});

test('a vague name counts only with a value that looks generated', () => {
  expect(masked([], { mapsKey: HEX, sortingKey: 'created-at-2024-v2', credentials: 'include' })).toEqual({
    mapsKey: MASK,
    sortingKey: 'created-at-2024-v2',
    credentials: 'include',
  });
});

test('a digest in a section of secrets is none', () => {
  expect(looksSecret(['secrets', 'integrity'], HEX)).toBe(false);
});

test('a section of secrets, and a phrase as a signing key, are masked', () => {
  const config = { secrets: { stripe: HEX, clientId: HEX }, Jwt: { Key: 'This is the phrase that signs our tokens' } };
  expect(masked([], config)).toEqual({ secrets: { stripe: MASK, clientId: HEX }, Jwt: { Key: MASK } });
});

test('masks inside lists and objects, and keeps the rest', () => {
  const config = (secret) => ({
    apiKeys: [secret, ''],
    env: [{ name: 'API_KEY', value: secret }, { name: 'MODE', value: 'fast' }, `DB_PASSWORD=${secret}`],
    ['__proto__']: { password: secret },
  });
  expect(JSON.stringify(masked([], config('hunter2')))).toBe(JSON.stringify(config(MASK)));
});

// A pattern that backtracked would not end on a megabyte of these.
test.each([
  'a',
  'A1',
  ' ',
  '${',
  '$(a ',
  '{{',
  '://a:',
  'key="',
  'pwd={',
  'eyJ',
  ';Id=',
  'a:',
  ' a:a',
  ' a/a@',
  'redis://',
  'x://a:1/',
  'jdbc:oracle:thin:a/',
  'token_a_b_c=',
  '-----BEGIN PRIVATE KEY-----',
])('finds a secret after a megabyte of %j', (piece) => {
  const text = piece.repeat(2 ** 20 / piece.length);
  expect(masked([text], `${text}\n ${OWN_KEY}`).includes(OWN_KEY)).toBe(false);
});
