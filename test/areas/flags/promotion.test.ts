import { describe, expect, it } from 'vitest';
import { createClient } from '../../../src/client/client.js';
import { promoting } from '../../../src/console/model/edits.js';
import { workspace } from '../../cli/workspace.js';

const FLAG = { enabled: true, rollout: 10 };

/** Each promotes one part of the flag `f` from `a` to `b`, and gives the codes of its warnings. */
const WAYS = {
  'the command line': ({ json }, part) => json(`promote a b flags/f${part} --yes`),
  'the console': ({ url }, part) =>
    promoting(createClient({ url }), { area: 'a' }, 'b', `/feature_management/feature_flags/f${part}`)({}),
};

describe.each(Object.keys(WAYS))('%s', (way) => {
  it.each([
    ['gives the whole flag to an area that lacks it', '/enabled', {}, FLAG, []],
    ['does so for the rollout too', '/rollout', {}, FLAG, []],
    ['warns that everybody gets it', '/enabled', { f: false }, true, ['partial_flag']],
    ['warns of another audience', '/enabled', { f: { rollout: 90 } }, { ...FLAG, rollout: 90 }, ['partial_flag']],
    ['does not warn of the same audience', '/enabled', { f: { rollout: 10 } }, FLAG, []],
    ['takes only the rollout to an area that has the flag', '/rollout', { f: false }, { ...FLAG, enabled: false }, []],
  ])('%s', async (_, part, flags, expected, codes) => {
    const space = await workspace();
    await space.service.set({ area: 'a', flags: { f: FLAG } }, { area: 'b', flags });
    const { warnings = [] } = await WAYS[way](space, part);
    expect((await space.service.read('/areas/b/definition')).flags).toEqual({ f: expected });
    expect(warnings.map(({ code }) => code)).toEqual(codes);
  });

  it.each([
    [{ enabled: 'True' }, '/enabled', {}],
    [{ enabled: 'true' }, '/enabled', { f: false }],
    [{ Enabled: true }, '/Enabled', { f: false }],
  ])('takes a listed flag with %j to be on, as .NET does', async (flag, part, flags) => {
    const space = await workspace();
    const config = { feature_management: { feature_flags: [{ id: 'f', ...flag }] } };
    await space.service.set({ area: 'a', config }, { area: 'b', flags });
    await WAYS[way](space, part);
    expect((await space.service.read('/areas/b/definition')).flags).toEqual({ f: true });
  });
});

it('takes values and flags in one revision, and finds a flag by its place in the list', async () => {
  const { service, ok, fails } = await workspace();
  await service.set(
    { area: 'a', config: { n: 1 }, flags: { f: FLAG, 'g.h': { rollout: 5 } } },
    { area: 'b', flags: { e: false } },
  );
  await ok('promote a b n feature_management.feature_flags.0.enabled flags.g.h --yes');
  expect(await service.read('/areas/b/definition')).toEqual({
    area: 'b',
    config: { n: 1 },
    flags: { e: false, f: FLAG, 'g.h': { enabled: false, rollout: 5 } },
  });
  expect(await service.read('/history')).toHaveLength(2);
  expect(await fails('promote a b flags.f.variants --yes')).toContain('has no value at "flags.f.variants"');
});
