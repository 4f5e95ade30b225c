import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';

// A resolver written straight from the rules: no cache, no sharing, and none of the service's code.
const isMap = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

function naiveLayers(areas, name, mode, trail = []) {
  if (trail.includes(name) || !areas.has(name)) throw new Error('unsound');
  const parents = areas.get(name).extend;
  const all = parents.flatMap((parent) =>
    naiveLayers(areas, parent, mode, [...trail, name]).map((layer, at) => ({ layer, listed: at === 0 })),
  );
  const names = all.map(({ layer }) => layer);
  const keeps = ({ layer, listed }, at) => {
    if (mode === 'classic') return names.indexOf(layer) === at;
    return parents.includes(layer) ? listed : names.lastIndexOf(layer) === at;
  };
  return [name, ...all.filter(keeps).map(({ layer }) => layer)];
}

function overlay(target, config, deep) {
  for (const [key, value] of Object.entries(config)) {
    if (deep && isMap(value) && isMap(target[key])) overlay(target[key], value, deep);
    else target[key] = structuredClone(value);
  }
}

function naiveResolve(areas, name, mode) {
  const result = {};
  for (const layer of naiveLayers(areas, name, mode).reverse()) {
    for (const pointer of areas.get(layer).unset) {
      const [first, second] = pointer.split('/').slice(1);
      if (second === undefined) delete result[first];
      else if (isMap(result[first])) delete result[first][second];
    }
    overlay(result, areas.get(layer).config, mode === 'deep');
  }
  return result;
}

function resolveAll(areas, mode) {
  try {
    return new Map([...areas.keys()].map((name) => [name, naiveResolve(areas, name, mode)]));
  } catch {
    return undefined;
  }
}

const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g'];
const name = fc.constantFrom(...NAMES);
const leaf = fc.oneof(fc.nat(3), fc.constant(null), fc.array(fc.nat(2), { maxLength: 2 }));
const map = (value) => fc.dictionary(fc.constantFrom('x', 'y', 'z'), value, { noNullPrototype: true });
const content = {
  config: map(fc.oneof(leaf, map(fc.oneof(leaf, map(leaf))))),
  unset: fc.subarray(['/x', '/y/x', '/z/z']),
};
const parentsAmong = (names) => fc.shuffledSubarray(names, { maxLength: Math.min(3, names.length) });
const soundArea = (area) =>
  fc.record({ area: fc.constant(area), extend: parentsAmong(NAMES.slice(0, NAMES.indexOf(area))), ...content });
const write = fc.oneof(
  { weight: 4, arbitrary: name.chain(soundArea).map((area) => ({ set: [area] })) },
  {
    weight: 2,
    arbitrary: fc.record({ area: name, extend: parentsAmong(NAMES), ...content }).map((area) => ({ set: [area] })),
  },
  { weight: 1, arbitrary: name.map((name) => ({ remove: [name] })) },
);
const step = fc.record({ write, writer: fc.nat(1), reads: fc.subarray(NAMES) });

it.each(['deep', 'classic'])('agrees with a naive resolver over random graphs and writes (%s)', async (merge) => {
  const seen = { accepted: 0, refused: 0, compared: 0 };
  const property = fc.asyncProperty(
    fc.tuple(...NAMES.map(soundArea)),
    fc.array(step, { maxLength: 12 }),
    async (start, steps) => {
      const provider = memoryProvider();
      const instances = [0, 1].map(() => inProcess({ provider, merge, maxStaleMs: 0 }));
      let areas = new Map();
      for (const { write, writer, reads } of [{ write: { set: start }, writer: 0, reads: NAMES }, ...steps]) {
        const next = new Map([...areas, ...(write.set ?? []).map((area) => [area.area, area])]);
        const after = (write.remove ?? []).every((name) => next.delete(name)) ? resolveAll(next, merge) : undefined;
        const { status, body } = await instances[writer]('POST', '/apply', write);
        expect(status).toBeOneOf(after ? [200] : [404, 409, 422]);
        seen[after ? 'accepted' : 'refused']++;
        if (after) {
          const before = resolveAll(areas, merge);
          const changed = NAMES.filter((name) => !isDeepStrictEqual(before.get(name) ?? {}, after.get(name) ?? {}));
          expect(body.affected.map(({ area }) => area)).toEqual(changed);
          areas = next;
        }
        for (const [name, instance] of reads.flatMap((name) => instances.map((instance) => [name, instance]))) {
          const answer = await instance('GET', `/areas/${name}`);
          if (areas.has(name)) expect(answer.body).toEqual(naiveResolve(areas, name, merge));
          else expect(answer.status).toBe(404);
          seen.compared++;
        }
      }
    },
  );
  await fc.assert(property, { seed: 20_261_221, numRuns: 80 });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(50);
});
