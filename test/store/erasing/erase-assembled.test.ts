// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { expect, it } from 'vitest';
import { Core, unrouted } from '../../../src/http/core.js';
import { createClient } from '../../../src/index.js';
import { memoryProvider } from '../../../src/server.js';
import { systemClock } from '../../../src/store/clock.js';
import { workspace } from '../../cli/workspace.js';
import { inProcess } from '../../support/api.js';

const WRITTEN = 'pg://app:Zq7xZq7x@${host}/shop';
const SHOWN = 'pg://app:Zq7xZq7x@db/shop';
const BASE = { area: 'base', expand: true, config: { host: 'localhost', url: WRITTEN } };
const PROD = { area: 'prod', extend: 'base', config: { host: 'db' } };
const PLACE = { area: 'prod', path: '/config/url' };

const erase = (service, text = SHOWN, query = '') => service('POST', `/erase${query}`, { text });

it.each(['', '?dryRun=true'])('refuses a text that references put together while it is served (%s)', async (query) => {
  const service = inProcess();
  await service.set(BASE, PROD);
  const { body, text } = await erase(service, SHOWN, query);
  expect(body).toMatchObject({ status: 409, code: 'still_in_use', places: [{ ...PLACE, assembled: true }] });
  expect(body.detail).toContain('references put it together');
  expect(text).not.toContain('Zq7x');
  expect(await service.read('/history')).toHaveLength(1);
});

it.each([
  ['two values', { a: 'Zq7x', b: 'Zq7x', list: ['${a}${b}'] }, 'Zq7xZq7x', '/config/list/0'],
  ['a number', { pin: 4711, code: 'Zq7x${pin}' }, 'Zq7x4711', '/config/code'],
  ['an escape', { password: 'Zq$${7xZq7x' }, 'Zq${7xZq7x', '/config/password'],
])('sees a text that is made of %s', async (_, config, text, path) => {
  const service = inProcess();
  await service.set({ area: 'app', expand: true, config });
  expect((await erase(service, text)).body.places).toEqual([{ area: 'app', path, assembled: true }]);
});

it('refuses if a second writer puts the text together meanwhile', async () => {
  const provider = memoryProvider();
  const [service, other] = [0, 1].map(() => inProcess({ provider, maxStaleMs: 0 }));
  await service.set({ area: 'prod', config: { url: SHOWN } });
  await service.set(BASE, { area: 'prod' });
  const { overwrite } = provider.journal;
  provider.journal.overwrite = async (...args) => {
    await other.set(PROD);
    return overwrite(...args);
  };
  expect((await erase(service)).body.places).toEqual([{ ...PLACE, assembled: true }]);
});

it.each(['Zq7xZq7x', WRITTEN])('afterwards says where history shows it, and its advice works: %s', async (advised) => {
  const service = inProcess();
  await service.set(BASE);
  await service.set(PROD);
  await service.ok('PATCH', '/areas/base', { more: 1 });
  await service.ok('PATCH', '/areas/base', { url: null });
  expect((await erase(service)).body).toMatchObject({
    count: 0,
    assembled: [{ revision: 2, ...PLACE }],
    advice: expect.stringContaining('Erase the secret part alone'),
  });
  expect(Object.keys((await erase(service, advised)).body)).toEqual(['revision', 'count', 'places']);
  for (const revision of [2, 3])
    expect((await service.read(`/areas/prod?revision=${revision}`)).url).not.toContain('Zq7x');
  expect((await erase(service)).body.assembled).toBeUndefined();
});

it.each(['', '?dryRun=true'])('does not pass for complete where it was also stored whole (%s)', async (query) => {
  const service = inProcess();
  await service.set({ area: 'prod', expand: true, config: { url: SHOWN, copy: '${url}' } });
  await service.set(BASE, PROD);
  await service.ok('POST', '/areas/prod/rename', { to: 'live' });
  await service.set({ area: 'base' });
  expect((await erase(service, SHOWN, query)).body).toMatchObject({
    places: [{ revision: 1, ...PLACE }],
    assembled: [
      { revision: 2, ...PLACE },
      { revision: 3, ...PLACE, area: 'live' },
    ],
  });
});

it('says that nothing was found, and what to try', async () => {
  const service = inProcess();
  await service.set({ area: 'app' });
  expect((await erase(service)).body.advice).toMatch(/^Nothing was found\. Try the secret part alone/);
  expect((await service.ok('POST', '/erase', { text: SHOWN, from: 2 })).advice).toContain('from revision 2 on');
});

/** A client of a service on which time passes so fast that each call gets through one revision with references. */
function hurried(provider) {
  let now = 0;
  const core = new Core({ provider, loopback: true, clock: { ...systemClock, now: () => now } });
  const { read } = provider.journal;
  provider.journal.read = (...range) => {
    now += 20_000;
    return read(...range);
  };
  const fetch = async (url, init) => {
    const { status, headers, body } = await core.route(unrouted(new Request(url, init)), () => {});
    return new Response(body, { status, headers });
  };
  return createClient({ url: 'http://localhost', fetch });
}

it('the client gives the places and the advice of all its calls together', async () => {
  const provider = memoryProvider();
  const service = inProcess({ provider });
  await service.set(BASE, PROD);
  await service.ok('PATCH', '/areas/prod', { more: 1 });
  await service.set({ area: 'base' });
  const client = hurried(provider);
  const progress = [];
  expect(await client.erase(SHOWN, { onProgress: (done) => progress.push(done) })).toMatchObject({
    assembled: [{ revision: 1, ...PLACE }],
    advice: expect.stringContaining('References put the text together'),
  });
  expect(progress).toEqual([1, 2]);
  expect((await client.erase('in no revision')).advice).toMatch(/^Nothing was found\./);
  expect(await client.erase('Zq7xZq7x')).not.toHaveProperty('advice');
});

it('the command line says all that, and never prints the text', async () => {
  const { service, run } = await workspace();
  const attempt = async (input = SHOWN) => {
    const { code, stdout, stderr } = await run('erase --yes', { input });
    expect(stdout + stderr).not.toContain('Zq7x');
    return [code, stderr];
  };
  await service.set(BASE, PROD);
  expect(await attempt()).toEqual([
    1,
    expect.stringContaining('prod at /config/url, where references put it together'),
  ]);
  await service.set({ area: 'base' });
  expect(await attempt()).toEqual([
    0,
    expect.stringMatching(/stays in prod at \/config\/url, from revision 1.*warning: History still shows the text/s),
  ]);
  expect(await attempt('zq7xzq7x')).toEqual([0, expect.stringContaining('Nothing was found. Try the secret part')]);
});
