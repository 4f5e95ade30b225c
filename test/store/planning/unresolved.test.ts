import { expect, it } from 'vitest';
import { NO_PAUSE } from '../../../src/base/pause.js';
import { allRights } from '../../../src/store/caller.js';
import { Snapshot } from '../../../src/store/journal/snapshot.js';
import { plan } from '../../../src/store/planning/plan.js';

it('resolves only those descendants that have a schema, a flag or a reference, unless a report is wanted', async () => {
  const areas = [
    { area: 'base', config: {} },
    ...Object.entries({
      plain: {},
      bound: { schema: {} },
      flagged: { flags: { f: true } },
      expanding: { expand: true },
    }).map(([area, fields]) => ({ area, extend: 'base', config: {}, ...fields })),
  ];
  const loaded = new Set();
  const load = (row) => [row, loaded.add(row.name) && areas.find(({ area }) => area === row.name)];
  const loadEach = (batches) => batches.map((batch) => [batch, new Map(batch.rows.map(load))]);
  const context = {
    snapshot: Snapshot.empty,
    mode: 'deep',
    rights: allRights('test'),
    report: false,
    documents: { loadEach },
    pause: NO_PAUSE,
  };
  const { next } = await plan(
    context,
    areas.map((area) => ({ name: area.area, area })),
  );
  const edits = [{ name: 'base', area: { area: 'base', config: { n: 1 } } }];
  await plan({ ...context, snapshot: next }, edits);
  expect([...loaded].sort()).toEqual(['base', 'bound', 'expanding', 'flagged']);
  await plan({ ...context, snapshot: next, report: true }, edits);
  expect(loaded).toContain('plain');
});
