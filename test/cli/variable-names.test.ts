import { expect, test } from 'vitest';
import { workspace } from './workspace.js';

const RUN = ['run', 'app', '--', process.execPath, '-e', ''];

async function warnings(config, line) {
  const { service, run } = await workspace();
  await service.set({ area: 'app', config });
  const { code, stderr } = await run(line);
  expect(code, stderr).toBe(0);
  return stderr;
}

test.each([
  [
    'get app --format env',
    { Level: { 'Microsoft.Web': 1 }, 'a-b': 2 },
    /"\/Level\/Microsoft.Web" is set only as "Level__Microsoft_Web".*1 more key.*env-file/,
  ],
  ['get app --format env-file', { 'a b': 1, 'a.c': 2 }, /"\/a b" is set only as "a_b".*find it\. Rename/],
  ['get app --format configmap', { 'Db:Host': 1, Db: { Host: 2 } }, /"\/Db:Host" is set only as "Db_Host"/],
  [RUN, { 'a=b': 1, 'f%%': 2 }, /"\/a=b" is set only as "a_b".*1 more key/],
])('%s warns of a key that it cannot set as written', async (line, config, warning) => {
  expect(await warnings(config, line)).toMatch(warning);
});

test.each([
  ['get app --format env', { db: { hosts: ['a'] } }],
  ['get app --format env-file', { 'a.b': 1, 'c:d': 2 }],
  ['get app --format properties', { 'a b': 1 }],
  [RUN, { 'a b': 1 }],
])('%s has nothing to say of %j', async (line, config) => {
  expect(await warnings(config, line)).toBe('');
});
