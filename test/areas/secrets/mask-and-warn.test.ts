// biome-ignore-all lint/suspicious/noTemplateCurlyInString: placeholders are written so
import { expect, test } from 'vitest';
import { MASK, masked } from '../../../src/areas/secrets/secrets.js';
import { nestedAt } from '../../../src/base/pointer.js';
import { workspace } from '../../cli/workspace.js';
import { inProcess } from '../../support/api.js';

/** How a value is shown, and whether its write is warned of. It is shown alike alone and in its config. */
async function treatment(path, value) {
  const keys = path.split('/');
  const config = nestedAt(keys, value);
  const shown = masked(keys, value);
  expect(masked([], config)).toEqual(nestedAt(keys, shown));
  const { warnings = [] } = await inProcess().set({ area: 'app', config });
  return { shown, warned: warnings.some(({ code }) => code === 'possible_secret') };
}

test.each([
  ['jdbc:oracle:thin:u/§@h', 'PW'],
  ['jdbc:oracle:thin:scott/§@//db:1521/orcl', 'ti/g@r'],
  ['jdbc:oracle:oci:scott/§@(DESCRIPTION=(HOST=db))', '"two words"'],
  ['sqlplus -s scott/§@orcl', 'tiger'],
  ['scott/§@db.example:1521/orcl', 'tiger'],
  ['scott/§@//db/orcl', 'tiger'],
  ['u:§@tcp(h)/db', 'PW'],
  ['app@server:§@tcp(db:3306)/shop?parseTime=true', 'p@ss/w:rd'],
  ['mysql://app:§@tcp(db:3306)/shop', 'hunter2'],
  ['DSN=app:§@unix(/run/mysql.sock)/shop', 'hunter2'],
  ['app:§@/shop', 'hunter2'],
  ['app:§@account/shop/public', 'hunter2'],
  ['app:§@proxy.example:8080', 'hunter2'],
  ['app:§@${host}:${port}', 'hunter2'],
  ['redis-sentinel://§@h', 'PW'],
  ['redis-sentinel://§@a:26379,b:26379/0#main', 'hunter2'],
  ['rediss://§@cache:6380', 'ab/cd+ef='],
  ['nats://§@bus:4222', 's3cr3t'],
  ['https://§@git.example/shop.git', '3f9a1c7e5b2d8f4a6c0e'],
  ['amqp://u:§@h', '12345/ab'],
  ['amqps://u:§@h/vhost', '1/ab+cd=='],
  ['mongodb+srv://u:§@h/db?appName=a@b', '12,ab'],
  ['postgres://u:§@h', '12?ab'],
  ['postgres://u:§@h/db', 'a/b:c@d'],
  ['https://u:§@h', '1234567/ab'],
])('masks and warns of the § in %s', async (text, secret) => {
  const value = text.replace('§', () => secret);
  expect(await treatment('setting', value)).toEqual({ shown: text.replace('§', MASK), warned: true });
});

test.each([
  'ssh://git@h',
  'ssh://git@h:22/team/repo@v1',
  'git@github.com:team/repo.git',
  'https://team@dev.azure.com/team/shop/_git/shop',
  'https://3f9a1c7e5b2d8f4a6c0e@o1.ingest.sentry.io/2',
  'http://gitea:3000/people/a@b.example',
  'abfss://data@shop.dfs.core.windows.net/in',
  'oci://registry:5000/chart@1.2.3',
  'registry:5000/shop@sha256:3f9a1c7e',
  'shop:1.2@sha256:3f9a1c7e',
  'actions/checkout@v4',
  'npm:left-pad@1.3.0/index',
  'mailto:ops@shop.example',
  'sip:ops@pbx.example:5060',
  'user:ops@shop.example',
  'redis://cache:6379/0',
  'redis://cache/0?client=a@b',
  'redis://${password}@cache',
  'postgres://db:5432/shop?user=app@server',
  'jdbc:sqlserver://db:1433;user=app@server',
  'jdbc:oracle:thin:@db:1521/orcl',
  'jdbc:oracle:thin:${user}/${password}@db',
  'app@tcp(db:3306)/shop',
  'app:${password}@tcp(db:3306)/shop',
])('neither masks nor warns of %s', async (value) => {
  expect(await treatment('setting', value)).toEqual({ shown: value, warned: false });
});

test.each([
  'DB_PASSWORD_RO',
  'DB_PASS_READ_ONLY',
  'passwordAdmin',
  'password/admin',
  'passwords.admin',
  'passwords/admin',
  'passwords/alice',
  'Passwords__Orders',
  'apiKeys/live',
  'GITHUB_TOKEN_RW',
  'secretKeyV2',
  'dbPasswort',
])('any value of %s is masked and warned of', async (path) => {
  expect(await treatment(path, 'swordfish')).toEqual({ shown: MASK, warned: true });
});

test.each([
  'passwordOrders',
  'API_KEY_GOOGLE_MAPS',
  'clientSecretGithub',
  'secrets/stripe',
  'secrets/db',
  'passwords/db/orders',
  'passwords/vault',
])('any value of %s is masked, and one that looks like a password is warned of', async (path) => {
  expect(await treatment(path, 'swordfish')).toEqual({ shown: MASK, warned: false });
  expect(await treatment(path, 'Sw0rdfish')).toEqual({ shown: MASK, warned: true });
});

test.each([
  'passwordEncoder',
  'passwords/minLength',
  'PASSWORD_FILE_RO',
  'tokenEndpointProd',
  'token/issuer',
  'secrets/db/name',
  'apiKeyHeader',
  'passwordAllowedChars',
  'passwordKdf',
  'passThrough',
  'resetPasswordPage',
  'publicKeyTokenOld',
])('%s is a setting about a secret, or none', async (path) => {
  expect(await treatment(path, 'Sw0rdfish')).toEqual({ shown: 'Sw0rdfish', warned: false });
});

test.each([
  'Correct horse battery',
  '/xk/9Fq2Lm',
  'MyS3cret.key',
  '$ECRET',
  '%s3cret%',
  'your-mother-1',
  '<k3J9>',
  'Enter your password',
  '/run/secrets/db',
])('a password of %j may be none, so it is masked with no warning', async (value) => {
  expect(await treatment('password', value)).toEqual({ shown: MASK, warned: false });
  expect(await treatment('setting', `Server=db;Password=${value};Encrypt=true`)).toEqual({
    shown: `Server=db;Password=${MASK};Encrypt=true`,
    warned: false,
  });
});

test('so is one in a URL, and a long number as a key', async () => {
  expect(await treatment('url', 'pg://app:$ECRET@db')).toEqual({ shown: `pg://app:${MASK}@db`, warned: false });
  expect(await treatment('apiKey', 48151623)).toEqual({ shown: MASK, warned: false });
});

test.each(['sftp://files.shop.example:22/home/ann@shop', 'imap://localhost:993/ops@shop.example'])(
  'what follows the host in %s is more likely a port and a path, so it is masked with no warning',
  async (value) => {
    expect(await treatment('url', value)).toEqual({ shown: expect.stringContaining(MASK), warned: false });
  },
);

test('a pattern for passwords is not warned of', async () => {
  expect((await treatment('passwordValidation', '^(?=.*[A-Z])[a-z0-9]{8,}$')).warned).toBe(false);
});

test('a doubtful value does not hide a sure one from the warning', async () => {
  expect((await treatment('setting', 'Token=$TOKEN;Password=hunter2')).warned).toBe(true);
  expect(await treatment('secret', 'pg://app:hunter2@db')).toEqual({ shown: MASK, warned: true });
});

test('a plan prints none of them', async () => {
  const config = { dsn: 'u:Zq7x@tcp(h)/db', DB_PASSWORD_RO: 'Zq7x', password: '/xk/Zq7x' };
  const { run } = await workspace({ 'areas/app.json': { config } });
  const { stdout, stderr } = await run('plan areas');
  expect(stdout).toContain('@tcp(h)/db');
  expect(stdout + stderr).not.toContain('Zq7x');
});
