import { describe, expect, it } from 'vitest';
import { OPERATIONS } from '../../src/http/handlers.js';
import { unpackZip } from '../deploy/unpack.js';
import { api } from '../support/api.js';
import { startFunctionApp } from '../support/processes.js';
import { newStorage } from '../support/storage.js';
import { httpSuite } from './suite.js';

const storage = newStorage();
let app;

// What is deployed: the zip, unpacked in an empty folder.
httpSuite(async () => {
  app = await startFunctionApp(storage.env, await unpackZip());
  return app;
});

describe('the Function App', () => {
  it('has a trigger for each operation, a timer, and a fallback that sorts last', () => {
    const names = app.functions.map(({ name }) => name);
    // The host has no template for the root, so the fallback serves it.
    const routed = Object.keys(OPERATIONS).filter((name) => OPERATIONS[name].route !== '');
    expect(names.toSorted()).toEqual([...routed, 'reconcileTimer', 'zFallback'].sort());
    expect(names.at(-1)).toBe('zFallback');
  });

  it('keeps each area as one readable blob, and nothing else', async () => {
    const names = await api(app.url).read('/areas');
    expect((await storage.blobNames()).sort()).toEqual(names.map((name) => `${name}.json`).sort());
    expect(await storage.download('googleSmtp.json')).toBe(
      '{\n  "area": "googleSmtp",\n  "extend": "smtp",\n  "config": {\n    "host": "smtp.google.com"\n  }\n}\n',
    );
  });

  it('takes in an uploaded blob when its timer fires, and logs that through the invocation', async () => {
    await storage.upload('timed.json', { extend: 'smtp' });
    await app.fireTimer('reconcileTimer');
    expect(await api(app.url).read('/areas?prefix=timed')).toEqual(['timed']);
    await expect.poll(app.output).toMatch(/\[reconcileTimer\] Revision \d+ by storage: create timed/);
  });

  it('serves no area in Azure until it has grants', async () => {
    const call = api((await startFunctionApp({ ...storage.env, WEBSITE_SITE_NAME: 'app' })).url);
    expect((await call('GET', '/areas/smtp')).body).toMatchObject({
      status: 403,
      detail: expect.stringContaining('CONCENTRATE_KEYS'),
    });
    expect((await call('GET', '/health')).status).toBe(200);
  });

  it('serves a route in any letter case, as the host routes it', async () => {
    expect(await api(app.url).read('/AREAS/smtp')).toEqual(await api(app.url).read('/areas/smtp'));
  });
});
