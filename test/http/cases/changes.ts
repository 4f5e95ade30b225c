import { expect, it } from 'vitest';

export function changeCases(target) {
  const revision = async () => Number((await target.call('GET', '/areas')).headers['concentrate-revision']);

  it('applies areas in any order as one revision, and lists what they affect', async () => {
    const { call } = target;
    const first = await call.set(
      { area: 'ap-kid', extend: 'ap' },
      { area: 'ap', config: { n: 1 } },
      { area: 'ap-old', config: { o: 1 } },
    );
    await call.set({ area: 'ap-own', extend: 'ap', config: { n: 9 } });
    expect(await call.ok('POST', '/apply', { set: [{ area: 'ap', config: { n: 2 } }], remove: ['ap-old'] })).toEqual({
      revision: first.revision + 2,
      digest: expect.stringMatching(/^[0-9a-f]{32}$/),
      changes: [
        { area: 'ap', action: 'update' },
        { area: 'ap-old', action: 'remove' },
      ],
      affected: [
        { area: 'ap', diff: [{ path: '/n', before: 1, after: 2 }] },
        { area: 'ap-kid', diff: [{ path: '/n', before: 1, after: 2 }] },
        { area: 'ap-old', diff: [{ path: '/o', before: 1 }] },
      ],
    });
  });

  it('applies nothing if one part is refused, or if the store has moved', async () => {
    const { call } = target;
    const at = await revision();
    expect(
      (await call('POST', '/apply', { set: [{ area: 'all-a' }, { area: 'all-b', extend: 'nobody' }] })).status,
    ).toBe(422);
    expect((await call('POST', '/apply', { set: [{ area: 'all-a' }], expectRevision: at - 1 })).status).toBe(412);
    expect(await call.read('/areas?prefix=all-')).toEqual([]);
    expect((await call.ok('POST', '/apply', { set: [{ area: 'all-a' }], expectRevision: at })).revision).toBe(at + 1);
  });

  it('answers a dry run of every write as an apply, and stores nothing', async () => {
    const { call } = target;
    const { revision: first } = await call.set({ area: 'dry', config: { n: 0 } });
    const { revision: at } = await call.set({ area: 'dry', config: { n: 1 } });
    const writes = [
      ['POST', '/areas', { area: 'dry-new', config: { n: 2 } }, { after: 2 }],
      ['PUT', '/areas/dry', { config: { n: 2 } }, { before: 1, after: 2 }],
      ['PATCH', '/areas/dry', { n: 2 }, { before: 1, after: 2 }],
      ['DELETE', '/areas/dry', undefined, { before: 1 }],
      ['POST', '/apply', { remove: ['dry'] }, { before: 1 }],
      ['POST', '/areas/dry/rollback', { revision: first }, { before: 1, after: 0 }],
      ['POST', '/rollback', { revision: first }, { before: 1, after: 0 }],
    ];
    for (const [method, path, body, difference] of writes) {
      const result = await call.ok(method, `${path}?dryRun=true`, body);
      expect([result.revision, result.affected[0].diff]).toEqual([at, [{ path: '/n', ...difference }]]);
    }
    expect((await call('PATCH', '/areas/dry?dryrun=true', { n: 2 })).body.detail).toContain('did you mean dryRun');
    expect(await revision()).toBe(at);
  });

  it('makes no revision for a write that changes nothing', async () => {
    const { call } = target;
    const { revision: at } = await call.set(
      { area: 'same-base' },
      { area: 'same', extend: 'same-base', config: { a: 1, b: 2 } },
    );
    await call.ok('PUT', '/areas/same', { extend: ['same-base'], config: { b: 2, a: 1 }, template: false });
    await call.ok('PATCH', '/areas/same', {});
    expect(await call.ok('POST', '/apply', {})).toEqual({
      revision: at,
      changes: [],
      affected: [],
      digest: expect.any(String),
    });
  });

  it('refuses an edit that would break a descendant, and names area, path and owner', async () => {
    const { call } = target;
    const schema = { properties: { db: { properties: { pool: { maximum: 50 } } } } };
    await call.set({ area: 'rule', template: true, schema }, { area: 'rule-app', extend: 'rule' });
    expect((await call('PATCH', '/areas/rule', { db: { pool: 51 } })).body).toMatchObject({
      status: 422,
      code: 'schema_violation',
      detail: 'rule-app: /db/pool must be at most 50 (schema of rule)',
      violations: [{ area: 'rule-app', path: '/db/pool', owner: 'rule' }],
    });
  });

  it('keeps history, reads the past, and brings back a removed area', async () => {
    const { call } = target;
    const { revision: at } = await call.ok('POST', '/apply', {
      set: [{ area: 'past', config: { n: 1 } }],
      message: 'first',
    });
    await call.ok('PATCH', `/areas/past?message=${encodeURIComponent('zwölf\n<b>')}`, { n: 2 });
    await call.ok('DELETE', '/areas/past');
    const entry = (offset, message, action) => ({
      revision: at + offset,
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      author: 'local',
      message,
      changes: [{ area: 'past', action }],
    });
    expect(await call.read('/areas/past/history')).toEqual([
      entry(2, '', 'remove'),
      entry(1, 'zwölf\n<b>', 'update'),
      entry(0, 'first', 'create'),
    ]);
    expect(await call.read(`/history?limit=1&before=${at + 1}`)).toEqual([entry(0, 'first', 'create')]);
    expect(await call('GET', `/areas/past?revision=${at}`)).toMatchObject({
      body: { n: 1 },
      headers: { 'concentrate-revision': `${at}` },
    });
    expect((await call.read(`/areas/past/definition?revision=${at + 1}`)).config).toEqual({ n: 2 });
    expect((await call.read(`/areas/past/explain?revision=${at}`)).values[0].value).toBe(1);
    expect((await call('GET', `/areas/past?revision=${at - 1}`)).body.code).toBe('area_not_found');
    expect((await call('GET', `/areas/past?revision=${at + 3}`)).body.code).toBe('revision_not_found');
    expect((await call.ok('POST', '/areas/past/rollback', { revision: at })).revision).toBe(at + 3);
    expect(await call.read('/areas/past')).toEqual({ n: 1 });
  });

  it('rolls the whole store back as a new revision', async () => {
    const { call } = target;
    const { revision: at } = await call.set({ area: 'back-a', config: { n: 1 } }, { area: 'back-b' });
    const then = await call.read('/definitions');
    await call.ok('POST', '/apply', {
      set: [{ area: 'back-a' }, { area: 'back-c', extend: 'back-a' }],
      remove: ['back-b'],
    });
    expect((await call.ok('POST', '/rollback', { revision: at })).revision).toBe(at + 2);
    expect(await call.read('/definitions')).toEqual(then);
  });

  it('takes the ETag of an area or of its definition in If-Match, until the area itself is written', async () => {
    const { call } = target;
    await call.set({ area: 'tag-base' }, { area: 'tag', extend: 'tag-base' });
    for (const [n, path] of ['/areas/tag', '/areas/tag/definition'].entries()) {
      const ifMatch = { 'if-match': (await call('GET', path)).headers.etag };
      await call.ok('PATCH', '/areas/tag-base', { inherited: n });
      await call.ok('PATCH', '/areas/tag', { n }, ifMatch);
      for (const method of ['PUT', 'PATCH', 'DELETE']) {
        expect((await call(method, '/areas/tag', {}, ifMatch)).body).toMatchObject({
          status: 412,
          code: 'precondition_failed',
        });
      }
    }
    expect((await call('PUT', '/areas/tag-new?upsert=true', {}, { 'if-match': '*' })).status).toBe(412);
    const onlyIfNew = () => call('PUT', '/areas/tag-new?upsert=true', {}, { 'if-none-match': '*' });
    expect([(await onlyIfNew()).status, (await onlyIfNew()).status]).toEqual([200, 412]);
  });

  it('holds a waiter until the resolved config changes', async () => {
    const { call } = target;
    await call.set({ area: 'wait-base', config: { n: 1 } }, { area: 'wait', extend: 'wait-base', config: { own: 1 } });
    const known = { 'if-none-match': (await call('GET', '/areas/wait')).headers.etag };
    const waiter = call('GET', '/areas/wait?wait=30', undefined, known);
    expect((await call('GET', '/areas/wait?wait=0.05', undefined, known)).status).toBe(304);
    await call.ok('PATCH', '/areas/wait-base', { own: 'hidden by the child' });
    await call.set({ area: 'wait', extend: 'wait-base', config: { own: 1 }, description: 'no value changes' });
    await call.ok('PATCH', '/areas/wait-base', { n: 2 });
    expect(await waiter).toMatchObject({ status: 200, body: { n: 2, own: 1 } });
  });

  it('refuses a minRevision that the store has not reached', async () => {
    const { revision: at } = await target.call.set({ area: 'min' });
    expect(await target.call.read(`/areas/min?minRevision=${at}`)).toEqual({});
    expect((await target.call('GET', `/areas/min?minRevision=${at + 1}`)).body).toMatchObject({
      status: 400,
      code: 'revision_ahead',
    });
  });
}
