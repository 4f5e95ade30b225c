/** Flags that .NET apps bring with them, as its own libraries evaluate them after a change. */
import { beforeAll, describe, expect, it } from 'vitest';
import { workspace } from '../cli/workspace.js';
import { buildProgram } from './dotnet.js';

const USERS = JSON.stringify([{ userId: 'aiden' }, { userId: 'blossom' }]);
const targeted = { Name: 'Targeting', Parameters: { Audience: { Users: ['aiden'] } } };
const percentage = { name: 'Microsoft.Percentage', parameters: { Value: 100 } };
const SETTINGS = {
  FeatureManagement: {
    Targeted: { EnabledFor: [targeted] },
    Both: { requirementType: 'all', enabledFor: [targeted, { name: 'AlwaysOn' }] },
    Either: { EnabledFor: [targeted, { Name: 'AlwaysOn' }] },
    'Joined:EnabledFor': [targeted],
    Plain: true,
  },
  feature_management: {
    feature_flags: [{ id: 'Dice', enabled: true, conditions: { client_filters: [percentage] } }],
    'feature_flags:Foo': { id: 'Foo', enabled: true },
  },
};

let program;
beforeAll(async () => {
  program = await buildProgram('flags');
});

const answersOf = (output) =>
  Object.fromEntries(Object.entries(JSON.parse(output)).map(([id, answers]) => [id, answers.join('').trim()]));
const fromJson = async (config) => answersOf(await program.run([USERS], { input: JSON.stringify(config) }));

describe.each([
  ['the resolved JSON', async ({ service }) => fromJson(await service.read('/areas/app'))],
  [
    'the App Configuration provider',
    async ({ url }) => answersOf(await program.run([USERS, `Endpoint=${url};Id=app:any;Secret=AA==`])),
  ],
])('from %s', (_, answers) => {
  it('each is off for everybody once it is switched off, and has its users again once it is on', async () => {
    const space = await workspace({ 'app/appsettings.json': SETTINGS });
    await space.ok('import app --yes');
    const original = await fromJson(SETTINGS);
    expect(original).toMatchObject({ Targeted: 'true false', Dice: 'true true', Foo: 'true true' });
    expect(await answers(space)).toEqual(original);
    const ids = Object.keys(original);
    for (const id of ids) await space.ok(`flag app ${id} --off`);
    expect(await answers(space)).toEqual(Object.fromEntries(ids.map((id) => [id, 'false false'])));
    for (const id of ids) await space.ok(`flag app ${id} --on`);
    expect(await answers(space)).toEqual(original);
    await space.ok('flag app Plain --rollout 0');
    expect((await answers(space)).Plain).toBe('false false');
  });
});
