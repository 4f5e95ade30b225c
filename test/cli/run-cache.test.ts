import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listening } from '../client/wiring.js';
import { workspace } from './workspace.js';

const PROGRAM = ['--', process.execPath, '-e', 'require("fs").writeFileSync("seen", String(process.env.n))'];

/** A program that has run once on `{n: 1}`. */
async function cachedApp() {
  const space = await workspace();
  const read = (name) => readFileSync(join(space.cwd, name), 'utf8');
  const run = async (...flags) => {
    space.write({ seen: '' });
    const { code, stderr } = await space.run(['run', 'app', '--cache-file', 'cache.json', ...flags, ...PROGRAM]);
    return { code, stderr, seen: read('seen'), cached: JSON.parse(read('cache.json')).config };
  };
  await space.service.set({ area: 'app', config: { n: 1 } });
  await run();
  return { ...space, run };
}

const fromCache = (why) => ({ code: 0, seen: '1', cached: { n: 1 }, stderr: expect.stringMatching(why) });

test.each([
  [200, '{"message":"maintenance"}'],
  [404, ''],
  [403, '<h1>Forbidden</h1>'],
])("a gateway's %i is an outage", async (status, body) => {
  const { run } = await cachedApp();
  const { url } = await listening((_, response) => response.writeHead(status).end(body));
  expect(await run('--url', url)).toEqual(fromCache(/from the cache.*not as Concentrate does/));
});

test.each([
  ['two keys that make one variable', { n: 2, a: { b: 1 }, a__b: 2 }, /is refused: .*a__b/],
  ['a value too long for the environment', { n: 2, long: 'x'.repeat(900_000) }, /is refused: .*too large/],
])('a config with %s neither stops the program nor replaces its cache', async (_, config, why) => {
  const { run, service } = await cachedApp();
  await service.set({ area: 'app', config });
  expect(await run()).toEqual(fromCache(why));
  expect(await run('--revision', '2')).toMatchObject({ code: 1, seen: '', cached: { n: 1 } });
  await service.set({ area: 'app', config: { n: 3 } });
  expect(await run()).toMatchObject({ code: 0, seen: '3', cached: { n: 3 } });
});
