import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { readSettings, type Settings, VARIABLES } from '../../src/host/settings.js';
import { type Cell, code, table } from './markdown.js';

type Described = [meaning: string, defaultOf?: (settings: Settings) => Cell | boolean | undefined];

const SETTINGS: Record<keyof typeof VARIABLES, Described> = {
  CONCENTRATE_STORAGE: ['A connection string, or the `https` URL of a blob endpoint.'],
  CONCENTRATE_KEYS: ['The [grants](access.md).'],
  CONCENTRATE_PROVIDER: [
    'A [provider](storage.md#providers), or a module of your own. In Azure, or with storage set, the default is `blob`.',
    ({ provider }) => provider.value,
  ],
  CONCENTRATE_CONTAINER: ['The container of area blobs.', ({ container }) => container],
  CONCENTRATE_CREATE_CONTAINERS: [
    'With `false`, a missing container is [an outage](storage.md#a-journal-that-is-deleted-or-replaced).',
    ({ createContainers }) => createContainers,
  ],
  CONCENTRATE_SOURCE: ['The file of `json-local`.', ({ source }) => basename(source)],
  CONCENTRATE_MERGE: ['`deep` or [`classic`](areas.md#classic-mode).', ({ mode }) => mode],
  CONCENTRATE_MAX_STALE_MS: [
    "How long an instance answers from memory before it checks for others' writes.",
    () => storeDefault('DEFAULT_MAX_STALE_MS'),
  ],
  CONCENTRATE_CACHE_MB: ["The size of an instance's cache, in MiB.", () => storeDefault('DEFAULT_CACHE_MB')],
  CONCENTRATE_ENTRA_TENANT: ['The id of the [Microsoft Entra](access.md#microsoft-entra) tenant.'],
  CONCENTRATE_ENTRA_AUDIENCE: ['The audiences to accept, separated by commas.'],
  CONCENTRATE_ENTRA_AUTHORITY: ['The sign-in service, for national clouds.', ({ entra }) => entra?.authority],
  CONCENTRATE_SETTINGS: ['The path of a [settings file](#the-settings-file).'],
  PORT: ['The port of `npm start` and `concentrate serve`.', ({ port }) => port],
  AZURITE_PORT: ["Azurite's port, for the storage `UseDevelopmentStorage=true`.", ({ azuritePort }) => azuritePort],
};

/** The authority has a default only once Entra is in use. */
const WITH_ENTRA = {
  CONCENTRATE_ENTRA_TENANT: '00000000-0000-0000-0000-000000000000',
  CONCENTRATE_ENTRA_AUDIENCE: 'any',
};

const STORE_DEFAULTS = 'src/store/parts.ts';

/** The settings leave these to the store, which does not export them. */
function storeDefault(name: string): string {
  const source = readFileSync(new URL(`../../${STORE_DEFAULTS}`, import.meta.url), 'utf8');
  const digits = new RegExp(`const ${name} = ([\\d_]+);`).exec(source)?.[1];
  if (!digits) throw new Error(`${STORE_DEFAULTS} no longer sets ${name}. Tell scripts/docs/settings.ts where it is.`);
  return digits.replaceAll('_', '');
}

export async function settingsTable(): Promise<string> {
  const defaults = await readSettings(WITH_ENTRA, '.');
  const rows = Object.entries(SETTINGS).map(([variable, [meaning, defaultOf]]) => {
    const key = VARIABLES[variable as keyof typeof VARIABLES];
    return [code(variable), key ? code(key) : '', meaning, defaultOf ? code(String(defaultOf(defaults))) : ''];
  });
  return table(['variable', 'key in the settings file', 'meaning', 'default'], rows);
}
