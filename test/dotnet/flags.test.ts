import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { ACCEPTED, answersInJavaScript, USERS } from '../areas/flags/mutants.js';
import { api } from '../support/api.js';
import { startFunctionApp } from '../support/processes.js';
import { buildProgram } from './dotnet.js';

let program;
beforeAll(async () => {
  program = await buildProgram('flags');
});

it.each(['the resolved JSON', 'the App Configuration provider'])(
  'gives from %s the answers that JavaScript gives, for every flag that is accepted',
  async (source) => {
    const app = await startFunctionApp({ CONCENTRATE_PROVIDER: 'memory' });
    onTestFinished(() => app.stop());
    const flags = Object.fromEntries(ACCEPTED.map(({ id, ...flag }) => [id, flag]));
    const config = await api(app.url).ok('POST', '/areas', { area: 'all', flags });
    const output = source.endsWith('JSON')
      ? await program.run([JSON.stringify(USERS)], { input: JSON.stringify(config) })
      : await program.run([JSON.stringify(USERS), `Endpoint=${app.url};Id=all:any;Secret=AA==`]);
    const answers = JSON.parse(output);
    const differing = [];
    for (const flag of config.feature_management.feature_flags) {
      const [inDotnet, inJavaScript] = [String(answers[flag.id]), String(await answersInJavaScript(flag))];
      if (inDotnet !== inJavaScript) differing.push(`${JSON.stringify(flag)}: ${inDotnet}, not ${inJavaScript}`);
    }
    expect(differing).toEqual([]);
    expect(Object.keys(answers)).toHaveLength(ACCEPTED.length);
  },
);
