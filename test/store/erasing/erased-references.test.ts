// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { describe, expect, it } from 'vitest';
import { memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { newStage } from '../hazards/stage.js';

const OTHERS = { host: 'db1', fine: 'at ${host}' };

/** Revision 2 gives `base` this config, revision 3 changes its child, and revision 4 takes the config away. */
async function erasedFrom(config, text, service = inProcess()) {
  await service.set({ area: 'base' }, { area: 'app', extend: 'base' }, { area: 'other' });
  await service.set({ area: 'base', expand: true, config: { ...OTHERS, ...config } });
  await service.ok('PATCH', '/areas/app', { n: 1 });
  await service.set({ area: 'base' });
  await service.ok('POST', '/erase', { text });
  return service;
}

describe.each([
  [
    'its key',
    { db: { password: 'x' }, url: 'pg://${db.password}@${host}', copy: '${url}' },
    'password',
    { url: 'pg://${db.********}@${host}', copy: '${url}' },
  ],
  ['its closing brace', { url: '${host}/private' }, '}/private', { url: '${host*********' }],
  ['an escape before it', { line: 'hunter2$${HOME}' }, 'hunter2$', { line: '********${HOME}' }],
  ['an escape, into a circle', { line: 'hunter2$${line}' }, 'hunter2$', { line: '********${line}' }],
  ['an escape, into a section', { db: {}, line: 'hunter2$${db}' }, 'hunter2$', { line: '********${db}' }],
  [
    'all of one that another leads through',
    { database: { port: 1 }, copy: '${database}', port: '${copy.port}' },
    '${database}',
    { copy: '***********', port: '${copy.port}' },
  ],
])('once an erasure has overwritten a reference in %s', (_, config, text, broken) => {
  const expected = { ...config, ...broken, host: 'db1', fine: 'at db1' };

  it('a past read leaves that string as written, and expands the rest', async () => {
    const service = await erasedFrom(config, text);
    for (const name of ['base', 'app', 'app,other'])
      expect(await service.read(`/areas/${name}?revision=2`)).toEqual(expected);
    expect((await service.read('/areas/app/explain?revision=2')).values).toContainEqual(
      expect.objectContaining({ path: '/fine', value: 'at db1' }),
    );
    expect(JSON.stringify(await service.read('/spring/app/default/2'))).toContain('"fine":"at db1"');
    expect((await service.read('/kv?snapshot=app@2')).items).toContainEqual(
      expect.objectContaining({ key: 'fine', value: 'at db1' }),
    );
  });

  it('history and the details of each revision still read', async () => {
    const service = await erasedFrom(config, text);
    const history = await service.read('/areas/app/history?inherited=true');
    expect(history.map(({ revision }) => revision)).toEqual([4, 3, 2]);
    const reached = async (revision) => (await service.read(`/history/${revision}`)).affected.map(({ area }) => area);
    expect(await Promise.all([2, 3, 4].map(reached))).toEqual([['app', 'base'], ['app'], ['app', 'base']]);
  });
});

const PASSWORD = { db: { password: 'x' }, url: 'pg://${db.password}' };

it('reads so for a key that may not read the erased layer, on an instance that did not erase', async () => {
  const grants = [
    { name: 'admin', key: 'admin', write: ['*'] },
    { name: 'team', key: 'team', read: ['app', 'other'] },
  ];
  const provider = memoryProvider();
  await erasedFrom(PASSWORD, 'password', inProcess({ provider, grants }).as('admin'));
  const team = inProcess({ provider, grants }).as('team');
  expect((await team.read('/areas/app,other?revision=2')).url).toBe('pg://${db.********}');
});

it('reads so when the area was an upload', async () => {
  const { start, storage } = newStage();
  const service = start();
  for (const config of [PASSWORD, {}]) {
    await storage.upload('up.json', { expand: true, config });
    await service.ok('POST', '/reconcile');
  }
  await service.ok('POST', '/erase', { text: 'password' });
  expect((await service.read('/areas/up?revision=1')).url).toBe('pg://${db.********}');
});

it('still refuses a bad reference beside asterisks that somebody wrote', async () => {
  const service = await erasedFrom(PASSWORD, 'password');
  const config = { url: 'pg://me:********@${db.host}' };
  expect((await service('PUT', '/areas/app', { expand: true, config })).body.code).toBe('bad_reference');
  await service.set(
    { area: 'app', expand: true, config: { ...config, db: { host: 'h' } } },
    { area: 'other', config: { db: 1 } },
  );
  await service.set({ area: 'base', config: { later: true } });
  for (const query of ['', '?revision=6'])
    expect((await service('GET', `/areas/other,app${query}`)).body.code).toBe('bad_reference');
});

it('leaves `unset` alone, so that the past does not show a value that it hid', async () => {
  const service = inProcess();
  await service.set(
    { area: 'base', config: { password: 'of the parent' } },
    { area: 'app', extend: 'base', unset: ['/password'] },
  );
  await service.set({ area: 'app' });
  expect((await service.ok('POST', '/erase', { text: 'password' })).remaining).toEqual([1]);
  expect(await service.read('/areas/app?revision=1')).toEqual({});
});
