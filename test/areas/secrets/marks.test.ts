// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { workspace } from '../../cli/workspace.js';
import { inProcess } from '../../support/api.js';

const PASSWORD = 'hunter2-pw';

describe('the service', () => {
  /** The marks that a report, a revision, an inherited history and an explanation all give an area's values. */
  async function marksOf(base, own = {}) {
    const service = inProcess();
    const { affected } = await service.set(
      { area: 'base', expand: true, ...base },
      { area: 'app', extend: 'base', ...own },
    );
    const lists = [
      affected[0].diff,
      (await service.read('/history/1')).affected[0].diff,
      (await service.read('/areas/app/history?inherited=true'))[0].diff,
      (await service.read('/areas/app/explain')).values,
    ].map((rows) => rows.flatMap(({ secrets = [] }) => secrets).sort());
    for (const list of lists) expect(list).toEqual(lists[0]);
    return lists[0];
  }

  it.each([
    ['a text with a password in it', { login: 'app/${db.password}' }, ['/login']],
    ['a chain', { a: 'x${b}', b: '${c}', c: 'y${db.password}' }, ['/a', '/b', '/c']],
    ['a number', { db: { password: 12345678 }, code: '${db.password}' }, ['/code']],
    ['one item of a list', { args: ['-p', '${db.password}'] }, ['/args/1']],
    ['a copied section', { job: { line: 'as ${db.password}', n: 1 }, copy: '${job}' }, ['/copy/line', '/job/line']],
    [
      'a password that is itself put together',
      { a: 'hunter', key: { secret: '${a}22' }, line: 'x ${key.secret}' },
      ['/line'],
    ],
    [
      'a value beside a name',
      { header: { name: 'X-Api-Key', value: 'hunter3' }, v: '=${header.value}' },
      ['/header/value', '/v'],
    ],
    [
      'a URL that masking would show a part of',
      { db: { password: 'a b@c/d' }, url: 'pg://u:${db.password}@h' },
      ['/url'],
    ],
    ['nothing in a URL that is masked by its shape', { url: 'pg://u:${db.password}@h' }, []],
    ['nothing in a text without a secret', { host: 'h', url: 'https://${host}/$${db.password}' }, []],
  ])('marks %s', async (_, config, marks) => {
    expect(await marksOf({ config: { db: { password: PASSWORD }, ...config } })).toEqual(marks);
  });

  it('marks by what a descendant sets', async () => {
    const base = { template: true, config: { login: 'app/${db.password}', header: { name: 'Authorization-Token' } } };
    const own = { config: { db: { password: PASSWORD }, header: { value: 'hunter3' } } };
    expect(await marksOf(base, own)).toEqual(['/header/value', '/login']);
  });

  it('marks a listed flag at the path by which it is shown', async () => {
    const flag = { id: 'beta', enabled: true, description: 'for ${password}' };
    const config = { password: PASSWORD, feature_management: { feature_flags: [flag] } };
    expect(await marksOf({ config, flags: { alpha: true } })).toEqual([
      '/feature_management/feature_flags/beta/description',
    ]);
  });

  it('marks the end of a chain that is too long to follow, and a list with very many secrets as a whole', async () => {
    const chain = Object.fromEntries(Array.from({ length: 3000 }, (_, n) => [`k${n}`, `\${k${n + 1}}`]));
    const marks = await marksOf({
      config: { ...chain, k3000: '${password}', password: PASSWORD, all: Array(500).fill('${k0}') },
    });
    expect([marks.length, marks.includes('/all')]).toEqual([3002, true]);
  });

  it('marks a match whose name is inherited', async () => {
    const service = inProcess();
    await service.set(
      { area: 'base', config: { header: { name: 'X-Api-Key' }, size: { name: 'big' } } },
      { area: 'app', extend: 'base', config: { header: { value: 'hunter3' }, size: { value: 'hunter4' } } },
    );
    expect((await service.read('/search?q=hunter')).matches.map(({ secrets }) => secrets)).toEqual([
      ['/header/value'],
      undefined,
    ]);
  });

  it('marks a match whose name comes from a reference', async () => {
    const service = inProcess();
    await service.set({ area: 'a', expand: true, config: { n: 'API_KEY', h: { name: '${n}', value: 'hunter3' } } });
    expect((await service.read('/search?q=hunter')).matches).toMatchObject([{ secrets: ['/h/value'] }]);
  });
});

describe('the command line', () => {
  const FILES = { 'app.json': { extend: 'base', config: { pool: 7, db: { password: PASSWORD } } } };
  const BASE = {
    area: 'base',
    template: true,
    expand: true,
    config: { login: 'app/${db.password}', pin: '${db.password}' },
  };

  /** Stands before the service. `refuses` picks the requests that get a 503; with `unmarked` it is as an earlier release. */
  async function gateway(target, { refuses = /^$/, unmarked = false }) {
    const server = createServer(async (request, response) => {
      if (refuses.test(request.url)) return response.writeHead(503).end();
      const body = request.method === 'GET' ? undefined : Buffer.concat(await request.toArray());
      const answer = await fetch(target + request.url, {
        method: request.method,
        body,
        headers: { 'content-type': 'application/json' },
      });
      const headers = [...answer.headers].filter(
        ([name]) => name !== 'content-length' && !(unmarked && name === 'concentrate-marks'),
      );
      const text = await answer.text();
      response
        .writeHead(answer.status, Object.fromEntries(headers))
        .end(unmarked ? text.replace(/,"secrets":\[.*?\]/g, '') : text);
    });
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
    onTestFinished(() => server.close().closeAllConnections());
    return { env: { CONCENTRATE_URL: `http://127.0.0.1:${server.address().port}` } };
  }

  async function setUp(...more) {
    const space = await workspace(FILES);
    await space.service.set(
      BASE,
      { area: 'app', extend: 'base', config: { pool: 5, db: { password: 'hunter1-pw' } } },
      ...more,
    );
    return space;
  }

  function expectMasked({ code, stdout, stderr }) {
    expect(code, stderr).toBe(0);
    expect(stdout).toContain('/login: "********" -> "********"');
    expect(stdout + stderr).not.toContain('hunter');
  }

  it('masks a plan while search is refused', async () => {
    const { run, url } = await setUp();
    expectMasked(await run('plan app.json --timeout 1', await gateway(url, { refuses: /^\/search/ })));
  });

  it('masks a plan in a store with over 1,000 references', async () => {
    const config = { a: 1, ...Object.fromEntries(Array.from({ length: 1100 }, (_, n) => [`k${n}`, '${a}'])) };
    const { run } = await setUp({ area: 'aardvark', expand: true, config });
    expectMasked(await run('plan app.json'));
  });

  it('masks a plan for a key that may not read the layer with the reference', async () => {
    const grants = [
      { name: 'admin', key: 'admin-key-0123456789', write: ['*'] },
      { name: 'team', key: 'team-key-0123456789', write: ['app'] },
    ];
    const { run, service } = await workspace(FILES, { CONCENTRATE_KEYS: JSON.stringify(grants) });
    await service
      .as(grants[0].key)
      .set(BASE, { area: 'app', extend: 'base', config: { db: { password: 'hunter1-pw' } } });
    expectMasked(await run(`plan app.json --key ${grants[1].key}`));
  });

  it('masks a number that a reference has copied', async () => {
    const { ok } = await setUp();
    const shown = await ok('patch app db.password=31415926');
    expect([shown.includes('/pin: "********" -> "********"'), shown.includes('31415926')]).toEqual([true, false]);
  });

  it('masks every difference if the explanation is refused', async () => {
    const { run, ok, url } = await setUp();
    await ok('set app.json');
    expectMasked(await run('diff app@1 app --timeout 1', await gateway(url, { refuses: /explain/ })));
  });

  it('masks all but what the files write, if the service is one that does not mark', async () => {
    const { run, url } = await setUp();
    const result = await run('plan app.json', await gateway(url, { unmarked: true }));
    expectMasked(result);
    expect([result.stdout, result.stderr]).toEqual([
      expect.stringContaining('/pool: 5 -> 7'),
      expect.stringContaining('Upgrade it'),
    ]);
  });

  it.each([false, true])('masks the plan of a promotion, and warns of the copy (unmarked: %s)', async (unmarked) => {
    const { run, url } = await setUp({ area: 'other' });
    const { stdout, stderr } = await run('promote app other login --dry-run', await gateway(url, { unmarked }));
    expect(stdout).toContain('+ /login: "********"');
    expect(stderr.includes('It holds a secret')).toBe(!unmarked);
  });

  it('masks a value that is written out where the other side has a secret from a reference', async () => {
    const { run } = await setUp({ area: 'copy', config: { login: 'app/hunter0-pw' } });
    expectMasked(await run('diff copy app'));
  });

  it('masks a value that gives way to a reference to the same secret, and no other', async () => {
    const plain = { host: 'h', db: { password: PASSWORD }, login: `app/${PASSWORD}`, args: [PASSWORD], url: 'x://h' };
    const config = { ...plain, login: 'app/${db.password}', args: ['${db.password}'], url: 'x://${host}' };
    const { ok, service } = await workspace({ 'app.json': { expand: true, config } });
    await service.set({ area: 'app', config: plain });
    const shown = await ok('apply app.json --yes');
    expect(shown).toContain('/login: "********" -> "app/${db.password}"');
    expect(shown).toContain('/url: "x://h" -> "x://${host}"');
    expect(shown + (await ok('show 2')) + (await ok('revert 2 --dry-run'))).not.toContain('hunter');
  });

  it("masks a filter's parameter in lists of flags that differ only in order", async () => {
    const filter = { name: 'Custom', parameters: { Value: 'app/${password}' } };
    const flags = [{ id: 'a', conditions: { client_filters: [filter] } }, { id: 'b' }];
    const { ok, service } = await workspace();
    for (const feature_flags of [flags, flags.toReversed()]) {
      await service.set({
        area: 'app',
        expand: true,
        config: { password: PASSWORD, feature_management: { feature_flags } },
      });
    }
    expect((await ok('diff app@1 app')).match(/"Value":".*?"/g)).toEqual(Array(2).fill('"Value":"********"'));
  });

  it('masks a value that is pinned beside an inherited name, though nothing resolves otherwise', async () => {
    const { ok, service } = await workspace({
      'app.json': { extend: 'base', config: { header: { value: 'hunter3' } } },
    });
    await service.set(
      { area: 'base', config: { header: { name: 'X-Api-Key', value: 'hunter3' } } },
      { area: 'app', extend: 'base' },
    );
    expect(await ok('plan app.json')).toContain('+ /header/value: "********"');
  });
});
