/** `npm start`: Azurite, and on it the bundle that is deployed. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../src/base/problem.js';
import { EMULATOR } from '../../src/host/emulator.js';
import { readSettings } from '../../src/host/settings.js';
import { wire } from '../../src/host/wire.js';
import { type Azurite, occupant, startAzurite } from './azurite.js';
import { loadExamples } from './examples.js';
import { type FunctionsHost, hostApp } from './functions-host.js';

const PARENT_CHECK_MS = 200;
const root = fileURLToPath(new URL('../..', import.meta.url));
const { env } = process;

let azurite: Promise<Azurite> | undefined;
let host: FunctionsHost | undefined;
let stopping = false;

async function stop(code: number): Promise<void> {
  if (stopping) return;
  stopping = true;
  await host?.close();
  await azurite?.then(
    ({ stop }) => stop(),
    () => {},
  );
  process.exit(code);
}

async function useAzurite(wanted: number): Promise<void> {
  const found = wanted === 0 ? 'nothing' : await occupant(wanted);
  if (found === 'other') {
    throw new Error(
      `Port ${wanted} is in use, and not by Azurite. Stop what is using it, or set AZURITE_PORT to another.`,
    );
  }
  if (found === 'azurite') return console.log(`Using the Azurite that is on port ${wanted}`);
  azurite = startAzurite({ port: wanted, folder: '.azurite' });
  env.AZURITE_PORT = String((await azurite).port);
  console.log(`Azurite is on port ${env.AZURITE_PORT}, with its data in .azurite`);
}

async function start(): Promise<void> {
  const local: Record<string, string> = JSON.parse(readFileSync(`${root}local.settings.json`, 'utf8')).Values;
  // As a variable, the default would win over the storage that a settings file names.
  if ((await readSettings(env, process.cwd())).storage) delete local.CONCENTRATE_STORAGE;
  for (const [name, value] of Object.entries(local)) env[name] ||= value;
  const { port, azuritePort, provider, storage } = await readSettings(env, process.cwd());
  const emulated = provider.value === 'blob' && EMULATOR.test(storage?.value ?? '');
  // Real storage, or a file of the user's, gets no examples.
  if (emulated) {
    await useAzurite(azuritePort);
    const { store } = await wire(await readSettings(env, process.cwd()), env, true);
    if (await loadExamples(store, `${root}examples/areas`)) console.log('Loaded examples/areas into the new store');
  }
  host = await hostApp(root, port, (error) => console.error('The app crashed, and is loaded again.', error));
  if (host.loadError) throw host.loadError;
  // An app that cannot start stays up, for Azure's sake, and has printed why. The root needs no storage and no key.
  if ((await fetch(host.url, { method: 'HEAD', redirect: 'manual' })).status === 503) return stop(1);
  console.log(`\nConcentrate is serving at ${host.url}\n`);
  console.log(`  curl ${host.url}/areas${emulated ? '/googleSmtp' : ''}`);
  console.log(`  ${host.url}/console\n\nCtrl-C stops it.`);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void stop(0));
// npm runs this through a shell, and some shells die of SIGTERM without passing it on.
const parent = process.ppid;
if (env.npm_lifecycle_event) setInterval(() => process.ppid === parent || void stop(0), PARENT_CHECK_MS).unref();
await start().catch((error: unknown) => {
  if (!stopping) console.error(messageOf(error));
  return stop(1);
});
