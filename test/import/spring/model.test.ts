/** Holds `/spring` against a model of Spring Boot 2.4 and later that shares no code with the product. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { importedTree } from '../imported.js';
import { SEEDED, trees } from '../trees.js';

const CONDITIONS = {
  '': () => true,
  a: (on) => on('a'),
  b: (on) => on('b'),
  'a, b': (on) => on('a') || on('b'),
  '!a': (on) => !on('a'),
  'a & b': (on) => on('a') && on('b'),
};
const STEMS = ['application', 'shop', 'cart', 'application-a', 'application-b', 'shop-a', 'shop-b'];

function flatten(value, name = '') {
  if (Array.isArray(value) && value.length > 0)
    return value.flatMap((item, index) => flatten(item, `${name}[${index}]`));
  if (value === null || Array.isArray(value)) return [[name, '']];
  if (typeof value !== 'object') return [[name, value]];
  if (Object.keys(value).length === 0 && name.includes('[')) return [[name, '']];
  return Object.entries(value).flatMap(([key, child]) => flatten(child, name ? `${name}.${key}` : key));
}

const relaxed = (name) => name.toLowerCase().replace(/[-_]/g, '');
const listOf = (name) => relaxed(name.split('[')[0]);
const byRelaxedName = (properties) =>
  properties.map(([name, value]) => `${relaxed(name)}=${JSON.stringify(value)}`).sort();

function model(files, app, profiles) {
  const stems = ['', ...profiles.map((profile) => `-${profile}`)].flatMap((end) => [`application${end}`, app + end]);
  let result = [];
  for (const { on, config } of stems
    .flatMap((stem) => [`${stem}.yaml`, `${stem}.yml`])
    .flatMap((name) => files[name] ?? [])) {
    if (!CONDITIONS[on]((profile) => profiles.includes(profile))) continue;
    const flat = flatten(config);
    result = [...result.filter(([name]) => !flat.some(([other]) => listOf(other) === listOf(name))), ...flat];
  }
  return result;
}

/** One document that spells a key in two ways has no one meaning. */
const isUnambiguous = (config) => {
  const names = (value, above) =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.entries(value).flatMap(([key, child]) => names(child, `${above}.${key}`))
      : [relaxed(above)];
  const flat = flatten(config).map(([name]) => relaxed(name));
  return [names(config, ''), flat].every((all) => new Set(all).size === all.length);
};
const config = trees(['db', 'DB', 'max-pool', 'maxPool', 'db.max_pool', 'x:y'], ['x', 'y', 0.5, true, null]).filter(
  isUnambiguous,
);
const documents = fc.array(fc.record({ on: fc.constantFrom('', '', ...Object.keys(CONDITIONS)), config }), {
  minLength: 1,
  maxLength: 3,
});
const repositories = fc.record(
  Object.fromEntries([...STEMS.map((stem) => `${stem}.yml`), 'shop.yaml'].map((name) => [name, documents])),
  {
    requiredKeys: ['application.yml', 'shop.yml'],
  },
);

test('each app gets what Spring gave it; only with two profiles may a key differ, and then a note names it', () =>
  fc.assert(
    fc.asyncProperty(repositories, async (files) => {
      const text = (all) =>
        all
          .map(({ on, config }) => stringify({ ...(on && { 'spring.config.activate.on-profile': on }), ...config }))
          .join('---\n');
      const { service, notes } = await importedTree(
        Object.fromEntries(Object.entries(files).map(([name, all]) => [name, text(all)])),
      );
      const noted = notes
        .flatMap((note) => JSON.parse(`[${/also sets (.*)\. If both/.exec(note)?.[1] ?? ''}]`))
        .map(listOf);
      for (const app of ['shop', 'cart']) {
        for (const profiles of [['default'], ['a'], ['b'], ['a', 'b'], ['b', 'a']]) {
          const { propertySources } = await service.read(`/spring/${app}/${profiles}`);
          const counts = ([name]) => profiles.length === 1 || !noted.includes(listOf(name));
          expect(byRelaxedName(Object.entries(propertySources[0].source).filter(counts)), `${app}/${profiles}`).toEqual(
            byRelaxedName(model(files, app, profiles).filter(counts)),
          );
        }
      }
    }),
    SEEDED,
  ));
