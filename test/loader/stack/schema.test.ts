import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { env, literal, loadConfig } from '../../../src/index.js';

describe.each([
  ['Zod', z.object({ db: z.object({ pool: z.coerce.number().max(50) }), port: z.number().default(80) })],
  [
    'Valibot',
    v.object({
      db: v.object({ pool: v.pipe(v.unknown(), v.transform(Number), v.maxValue(50)) }),
      port: v.optional(v.number(), 80),
    }),
  ],
])('a %s schema', (_, schema) => {
  const load = (pool: string) => loadConfig([env({ env: { db__pool: pool } })], { schema });

  test('gives the value, with its conversions and defaults', async () => {
    const config = await load('20');
    expect(config.value).toEqual({ db: { pool: 20 }, port: 80 });
    expect(config.get('db.pool')).toBe(20);
    expect(Object.isFrozen(config.value.db)).toBe(true);
    expect(config.explain('port')).toEqual({ path: '/port', value: 80, from: 'schema', overrides: [] });
  });

  test('refuses a bad start, and names the path', async () => {
    await expect(load('51')).rejects.toMatchObject({ code: 'invalid_config', issues: [{ path: '/db/pool' }] });
  });

  test('refuses a bad edit or source, and keeps the old value', async () => {
    const config = await load('20');
    expect(() => config.set('db.pool', 99)).toThrow('/db/pool');
    await expect(config.add(literal({ port: 'x' }))).rejects.toThrow('/port');
    expect(config.set('port', 81).value).toEqual({ db: { pool: 20 }, port: 81 });
  });
});

test('a change is noticed in what a schema makes', async () => {
  const listener = vi.fn();
  const schema = z.object({ since: z.coerce.date(), n: z.number() });
  const config = (await loadConfig([literal({ since: '2020-01-01', n: 1 })], { schema })).on('change', listener);
  config.set('n', 2).set('since', '2021-01-01');
  expect(listener.mock.calls).toEqual([[['/n']], [['/since']]]);
});

test('an asynchronous schema checks sources, and set says what to use in its place', async () => {
  const schema = z.object({ n: z.number().refine(async (n) => n > 0) });
  await expect(loadConfig([literal({ n: 0 })], { schema })).rejects.toThrow('/n');
  const config = await loadConfig([literal({ n: 1 })], { schema });
  expect(() => config.set('n', 0)).toThrow('config.add(literal(values), { first: true })');
  await config.add(literal({ n: 2 }), { first: true });
  expect(config.value).toEqual({ n: 2 });
});
