/** OFREP on the wire, on both hosts. */
import { beforeAll, describe, expect, test } from 'vitest';
import { api } from '../../support/api.js';
import { startFunctionApp, startServe } from '../../support/processes.js';

const PATH = '/areas/shop/ofrep/v1/evaluate/flags';
const filtered = (...client_filters) => ({ enabled: true, conditions: { client_filters } });
const STARTED = { name: 'Microsoft.TimeWindow', parameters: { Start: 'Wed, 01 May 2019 13:59:59 GMT' } };
const Audience = {
  Users: ['ada'],
  Groups: [
    { Name: 'staff', RolloutPercentage: 100 },
    { Name: 'half', RolloutPercentage: 50 },
  ],
  DefaultRolloutPercentage: 0,
  Exclusion: { Users: ['bob'], Groups: ['banned'] },
};

const FLAGS = {
  dark: true,
  Beta: { enabled: true, rollout: 12 },
  all: { enabled: true, rollout: 100 },
  started: filtered(STARTED),
  audience: filtered({ name: 'Microsoft.Targeting', parameters: { Audience } }),
  size: {
    enabled: true,
    variants: [{ name: 'big', configuration_value: 9 }, { name: 'plain' }],
    allocation: { user: [{ variant: 'big', users: ['ada'] }], percentile: [{ variant: 'plain', from: 0, to: 100 }] },
  },
  off: { variants: [{ name: 'none', configuration_value: false }], allocation: { default_when_disabled: 'none' } },
};

/** These could not be written as `flags`, or only an app can evaluate them. */
const LISTED = [
  { id: 'broken', enabled: 'yes' },
  { id: 'custom', ...filtered({ name: 'Browser' }) },
  { id: 'settled', ...filtered(STARTED, { name: 'Browser' }) },
  { id: 'lost', enabled: true, variants: [{ name: 'a' }], allocation: { user: [{ variant: 'b', users: ['ada'] }] } },
];

describe.each([
  ['the Function App', startFunctionApp],
  ['concentrate serve', startServe],
])('on %s', (_, start) => {
  let host;
  let reader;
  beforeAll(async () => {
    const grants = [
      { name: 'admin', key: 'admin-key', write: ['*'] },
      { name: 'reader', key: 'reader-key', read: ['shop', 'bare', 'nowhere'] },
    ];
    host = await start({ CONCENTRATE_PROVIDER: 'memory', CONCENTRATE_KEYS: JSON.stringify(grants) });
    reader = api(host.url).as('reader-key');
    const config = { feature_management: { feature_flags: LISTED } };
    await api(host.url)
      .as('admin-key')
      .set({ area: 'shop', flags: FLAGS, config }, { area: 'bare' }, { area: 'secret' });
  });

  test.each([
    ['dark', {}, true, 'STATIC', 'on'],
    ['started', {}, true, 'TARGETING_MATCH', 'on'],
    ['settled', {}, true, 'TARGETING_MATCH', 'on'],
    ['all', {}, true, 'TARGETING_MATCH', 'on'],
    // This user's percentile for this flag is 11.73.
    ['Beta', { targetingKey: 'Aiden', plan: 'free' }, true, 'SPLIT', 'on'],
    ['audience', { targetingKey: 'ada', groups: ['half'] }, true, 'TARGETING_MATCH', 'on'],
    ['audience', { targetingKey: 'bob', groups: ['half'] }, false, 'TARGETING_MATCH', 'off'],
    ['audience', { targetingKey: 'cy', groups: ['half', 'staff'] }, true, 'TARGETING_MATCH', 'on'],
    ['audience', { targetingKey: 'cy', groups: ['half', 'banned'] }, false, 'TARGETING_MATCH', 'off'],
    ['audience', { targetingKey: 'cy', groups: ['half'] }, expect.any(Boolean), 'SPLIT', expect.any(String)],
    ['audience', {}, false, 'TARGETING_MATCH', 'off'],
    ['size', { targetingKey: 'ada' }, 9, 'TARGETING_MATCH', 'big'],
    ['size', { targetingKey: 'cy' }, true, 'TARGETING_MATCH', 'plain'],
    ['off', {}, false, 'STATIC', 'none'],
  ])('%s for %j is %j, by %s', async (key, context, value, reason, variant) => {
    expect(await reader.ok('POST', `${PATH}/${key}`, { context })).toMatchObject({ key, value, reason, variant });
  });

  test.each([
    ['missing', {}, 404, 'FLAG_NOT_FOUND'],
    ['DARK', {}, 404, 'FLAG_NOT_FOUND'],
    ['a%2Fb', {}, 404, 'FLAG_NOT_FOUND'],
    ['dark', '{"context": ', 400, 'PARSE_ERROR'],
    ['dark', '', 400, 'PARSE_ERROR'],
    ['dark', new Uint8Array([34, 255, 34]), 400, 'PARSE_ERROR'],
    ['dark', [], 400, 'INVALID_CONTEXT'],
    ['dark', { context: 'ada' }, 400, 'INVALID_CONTEXT'],
    ['dark', { context: { targetingKey: 7 } }, 400, 'INVALID_CONTEXT'],
    ['dark', { context: { groups: [7] } }, 400, 'INVALID_CONTEXT'],
    ['Beta', { context: { targetingKey: '' } }, 400, 'TARGETING_KEY_MISSING'],
    ['broken', {}, 400, 'GENERAL'],
    ['custom', {}, 400, 'GENERAL'],
    ['lost', { context: { targetingKey: 'ada' } }, 400, 'GENERAL'],
    ['dark', ' '.repeat(33_000), 413, 'GENERAL'],
  ])("case %#, for %s, fails in OFREP's shape", async (key, body, status, errorCode) => {
    expect(await reader('POST', `${PATH}/${key}`, body)).toMatchObject({
      status,
      headers: { 'content-type': 'application/json; charset=utf-8' },
      body: { key: decodeURIComponent(key), errorCode, errorDetails: expect.any(String) },
    });
  });

  test('all flags come at once, each as it does alone, with failures in their places', async () => {
    const body = { context: { targetingKey: 'ada' } };
    const { flags } = await reader.ok('POST', PATH, body);
    expect(flags.map(({ key }) => key).sort()).toEqual([...Object.keys(FLAGS), ...LISTED.map(({ id }) => id)].sort());
    for (const flag of flags) expect((await reader('POST', `${PATH}/${flag.key}`, body)).body).toMatchObject(flag);
    expect(await reader.ok('POST', PATH.replace('shop', 'bare'), body)).toEqual({ flags: [] });
    const missing = await reader('POST', PATH.replace('shop', 'nowhere'), body);
    expect([missing.status, missing.body.errorCode]).toEqual([404, 'GENERAL']);
  });

  test('their ETag holds only while the results do', async () => {
    const post = (targetingKey, headers) => reader('POST', PATH, { context: { targetingKey } }, headers);
    const known = { 'if-none-match': (await post('ada')).headers.etag };
    expect([(await post('ada', known)).status, (await post('bob', known)).status]).toEqual([304, 200]);
  });

  test('it is a read: for any page that has a key, with no dry run, and only of what may be read', async () => {
    expect((await reader('POST', `${PATH}/dark?dryRun=x`, {}, { origin: 'https://shop.example' })).status).toBe(200);
    for (const area of ['secret', 'unknown']) {
      const { status, body } = await reader('POST', `${PATH.replace('shop', area)}/dark`, '{');
      expect([status, body.errorCode, body.code]).toEqual([403, 'GENERAL', 'forbidden']);
    }
    expect((await api(host.url)('POST', PATH, {})).status).toBe(401);
  });

  test("the library has written nothing of a user's flags to the log", () => {
    expect(host.output()).not.toMatch(/Browser|not found for feature/);
  });
});
