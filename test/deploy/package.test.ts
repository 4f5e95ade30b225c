import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packageFiles, zip } from '../../scripts/package/files.js';
import { writeFiles } from '../../scripts/package/write-files.js';
import { api } from '../support/api.js';
import { scratchFolder, startFunctionApp } from '../support/processes.js';
import { newStorage } from '../support/storage.js';
import { unpackZip } from './unpack.js';

/** Users' alerts, log queries and app settings name these. */
const FUNCTIONS =
  `applyChanges createArea eraseText evaluateFlags evaluateFlagsAtRoot explainArea getArea getAreaHistory
  getConsole getDefinition getFeatureFlags getGraph getHealth getHistory getKeyValues getOpenApi getRevision getSnapshot
  getSpringConfig listAreas listDefinitions patchArea reconcileStore reconcileTimer removeArea renameArea replaceArea
  revertRevision rollbackArea rollbackStore searchAreas setFlag whoami zFallback`.split(/\s+/);
const IN_AZURE = { WEBSITE_SITE_NAME: 'concentrate-test', NODE_ENV: 'production' };

/** Writes a user's project, and gives the path of its first file. */
async function project(files: Record<string, string | object>): Promise<string> {
  const folder = scratchFolder();
  const encode = (contents) => Buffer.from(typeof contents === 'string' ? contents : JSON.stringify(contents));
  await writeFiles(folder, Object.fromEntries(Object.entries(files).map(([path, text]) => [path, encode(text)])));
  return join(folder, Object.keys(files)[0]);
}

describe('the zip', () => {
  test('is under 3 MB, and leaves nothing to install or build', async () => {
    const files = await packageFiles();
    expect(zip(files).length).toBeLessThan(3e6);
    const rest = Object.keys(files).filter((path) => !path.startsWith('dist/app/'));
    expect(rest.sort()).toEqual(['LICENSE', 'host.json', 'package.json']);
    expect(Object.keys(JSON.parse(files['package.json'].toString()))).toEqual(['name', 'version', 'private', 'main']);
  });

  test('registers its functions by their names, and is closed in Azure until it has a grant', async () => {
    const app = await startFunctionApp({ ...IN_AZURE, ...newStorage().env }, await unpackZip());
    expect(app.functions.map(({ name }) => name)).toEqual(expect.arrayContaining(FUNCTIONS));

    expect(await api(app.url).read('/health')).toEqual({ status: 'ok' });
    expect(await api(app.url)('GET', '/areas')).toMatchObject({
      status: 403,
      body: { detail: expect.stringContaining('Set CONCENTRATE_KEYS') },
    });
    await app.stop();
  });
});

describe("a user's own modules", () => {
  test('run from the zip with their packages, after their sources are gone', async () => {
    const settings = await project({
      'deploy/env.yaml': `
        base:
          config:
            configProvider: { module: map-provider, greeting: hello }
            routes: ../src/routes.mjs
        production:
          extend: base
          config:
            auth: { module: auth.cjs, header: x-team }`,
      'node_modules/map-provider/package.json': { name: 'map-provider', main: 'index.js', module: 'missing.js' },
      'node_modules/map-provider/index.js': `
        const areas = new Map();
        module.exports = ({ greeting }) => {
          areas.set('seeded', { area: 'seeded', config: { greeting, separator: require('node:path').posix.sep } });
          return {
            get: (name) => (name === undefined ? [...areas.keys()] : areas.get(name)),
            set: (area) => void areas.set(area.area, area),
            remove: (name) => void areas.delete(name),
          };
        };
        module.exports.areas = areas;`,
      'deploy/auth.cjs': `
        module.exports = ({ header }) => (request) =>
          request.headers.get(header) ? { name: request.headers.get(header), write: ['*'] } : undefined;`,
      'src/routes.mjs': `
        import provider from 'map-provider';
        export default () => [{ route: 'count', handle: () => ({ jsonBody: provider.areas.size }) }];`,
    });
    const folder = await unpackZip({ settings });
    rmSync(join(settings, '../..'), { recursive: true });

    const app = await startFunctionApp(IN_AZURE, folder);
    const team = api(app.url, { 'x-team': 'orders' });
    expect((await api(app.url)('GET', '/areas')).status).toBe(401);
    await team.set({ area: 'orders', extend: 'seeded' });
    expect(await team.read('/areas/orders')).toEqual({ greeting: 'hello', separator: '/' });
    expect(await team.read('/count')).toBe(2);
    await app.stop();
  });

  test.each(['blob', './config_providers/json-local'])(
    'are not looked for under the built-in name %s',
    async (module) => {
      const areas = { production: { config: { configProvider: { module }, auth: null } } };
      const files = await packageFiles({ settings: await project({ 'env.json': areas }) });
      expect(Object.keys(files).filter((path) => path.startsWith('settings/'))).toEqual(['settings/env.json']);
      expect(JSON.parse(files['settings/env.json'].toString())).toEqual(areas);
    },
  );

  test.each([
    ['a missing module', { config: { routes: './gone.mjs' } }, /could not be bundled.*\n.*"\.\/gone\.mjs"/],
    ['a missing package', { config: { routes: './routes.mjs' } }, /routes\.mjs:1: .*"not-installed"/],
    ['a misspelt field', { extends: 'base' }, /did you mean extend/],
  ])('stop the packaging at %s, and name it', async (_, production, message) => {
    const settings = await project({ 'env.json': { production }, 'routes.mjs': "import 'not-installed';" });
    await expect(packageFiles({ settings })).rejects.toThrow(message);
  });
});
