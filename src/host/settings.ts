/** Every setting: its variable, its key in the settings file, and what it may be. */
import { resolve } from 'node:path';
import type { MergeMode } from '../areas/merge.js';
import { isObject, type Json, type JsonObject } from '../base/json.js';
import { valueAt } from '../base/pointer.js';
import { quote } from '../base/problem.js';
import type { EntraOptions } from '../http/access/access.js';
import type { Grant } from '../http/access/grants.js';
import { isLoopback } from '../http/access/origin.js';
import { DEFAULT_CONTAINER } from '../providers/containers.js';
import { badSetting } from './bad-setting.js';
import { DEFAULT_AZURITE_PORT } from './emulator.js';
import { parseGrants } from './parse-grants.js';

export type Env = Readonly<Record<string, string | undefined>>;

/** Each variable that the service reads, with its key in the settings file. */
export const VARIABLES = {
  CONCENTRATE_SETTINGS: undefined,
  CONCENTRATE_PROVIDER: 'configProvider.module',
  CONCENTRATE_STORAGE: 'configProvider.storage',
  CONCENTRATE_CONTAINER: 'configProvider.container',
  CONCENTRATE_CREATE_CONTAINERS: 'configProvider.createContainers',
  CONCENTRATE_SOURCE: 'configProvider.source',
  CONCENTRATE_MERGE: 'merge',
  CONCENTRATE_MAX_STALE_MS: 'maxStaleMs',
  CONCENTRATE_CACHE_MB: 'cacheMb',
  CONCENTRATE_KEYS: 'keys',
  CONCENTRATE_ENTRA_TENANT: 'entra.tenant',
  CONCENTRATE_ENTRA_AUDIENCE: 'entra.audience',
  CONCENTRATE_ENTRA_AUTHORITY: 'entra.authority',
  PORT: 'port',
  AZURITE_PORT: 'azuritePort',
} as const;

const FILE_ONLY_KEYS = ['auth', 'routes'];

const DEFAULT_PORT = 7071;

/** A value as it was given, with the name to blame and the folder that its paths start from. */
export interface Given<T = Json> {
  value: T;
  name: string;
  folder: string;
}

export interface ModuleSetting extends Given<string> {
  options: JsonObject;
}

export interface Settings {
  port: number;
  azuritePort: number;
  provider: ModuleSetting;
  storage: Given<string> | undefined;
  container: string;
  createContainers: boolean;
  source: string;
  mode: MergeMode;
  maxStaleMs: number | undefined;
  cacheMb: number | undefined;
  grants: Grant[];
  entra: EntraOptions | undefined;
  auth: ModuleSetting | undefined;
  routes: ModuleSetting | undefined;
}

/** App Service and Flex set the first two, and Microsoft's Functions images the last. */
export function isHosted(env: Env): boolean {
  return (
    Boolean(env.WEBSITE_SITE_NAME || env.WEBSITE_INSTANCE_ID) || env.AzureWebJobsScriptRoot === '/home/site/wwwroot'
  );
}

export async function readSettings(env: Env, cwd: string): Promise<Settings> {
  const known = [...Object.values(VARIABLES).flatMap((key) => key ?? []), ...FILE_ONLY_KEYS];
  const file = env.CONCENTRATE_SETTINGS
    ? await (await import('./settings-file.js')).readSettingsFile(
        resolve(cwd, env.CONCENTRATE_SETTINGS),
        env.NODE_ENV || 'development',
        known,
      )
    : undefined;
  const fromFile = (key: string): Given | undefined => {
    const value = valueAt(file?.value, key.split('.')) ?? undefined;
    return file && value !== undefined ? { ...file, value, name: `"${key}" in ${file.name}` } : undefined;
  };
  const get = (variable: Exclude<keyof typeof VARIABLES, 'CONCENTRATE_SETTINGS'>): Given | undefined => {
    const value = env[variable];
    return value ? { value, name: variable, folder: cwd } : fromFile(VARIABLES[variable]);
  };

  const storage = text(get('CONCENTRATE_STORAGE'));
  const source = text(get('CONCENTRATE_SOURCE'));
  const fallback = {
    value: storage || isHosted(env) ? 'blob' : 'json-local',
    name: 'CONCENTRATE_PROVIDER',
    folder: cwd,
  };
  const providerOptions = fromFile('configProvider')?.value;
  const grants = parseGrants(get('CONCENTRATE_KEYS'));
  return {
    port: integer(get('PORT'), 0, 65_535) ?? DEFAULT_PORT,
    azuritePort: integer(get('AZURITE_PORT'), 0, 65_535) ?? DEFAULT_AZURITE_PORT,
    provider: {
      ...(text(get('CONCENTRATE_PROVIDER')) ?? fallback),
      options: {
        ...(isObject(providerOptions) && providerOptions),
        ...(env.CONCENTRATE_SOURCE && { source: env.CONCENTRATE_SOURCE }),
      },
    },
    storage,
    container: matching(get('CONCENTRATE_CONTAINER'), CONTAINER, CONTAINER_RULE) ?? DEFAULT_CONTAINER,
    createContainers: flag(get('CONCENTRATE_CREATE_CONTAINERS')) ?? true,
    source: resolve(source?.folder ?? cwd, source?.value ?? 'areas.json'),
    mode: matching(get('CONCENTRATE_MERGE'), /^(deep|classic)$/, 'deep or classic') === 'classic' ? 'classic' : 'deep',
    maxStaleMs: integer(get('CONCENTRATE_MAX_STALE_MS'), 0, 86_400_000),
    cacheMb: integer(get('CONCENTRATE_CACHE_MB'), 1, 65_536),
    grants,
    entra: entra(
      grants,
      get('CONCENTRATE_ENTRA_TENANT'),
      get('CONCENTRATE_ENTRA_AUDIENCE'),
      get('CONCENTRATE_ENTRA_AUTHORITY'),
    ),
    auth: userModule(fromFile('auth')),
    routes: userModule(fromFile('routes')),
  };
}

// Azure allows 63 characters, and the journal's name is 8 longer.
const CONTAINER = /^(?=.{3,55}$)[a-z0-9]+(-[a-z0-9]+)*$/;
const CONTAINER_RULE = '3 to 55 lower-case letters, digits and single inner hyphens';
const GUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

function text(given: Given | undefined): Given<string> | undefined {
  if (!given) return undefined;
  if (typeof given.value !== 'string') throw badSetting(given.name, 'must be text.');
  return { ...given, value: given.value };
}

function matching(given: Given | undefined, pattern: RegExp, wanted: string): string | undefined {
  const setting = text(given);
  if (setting && !pattern.test(setting.value))
    throw badSetting(setting.name, `must be ${wanted}, not ${quote(setting.value)}.`);
  return setting?.value;
}

/** Any letter case will do, since Azure's templates spell a boolean `False`. */
function flag(given: Given | undefined): boolean | undefined {
  const word = matching(given && { ...given, value: String(given.value) }, /^(true|false)$/i, 'true or false');
  return word === undefined ? undefined : word.toLowerCase() === 'true';
}

export function integer(given: Omit<Given, 'folder'> | undefined, min: number, max: number): number | undefined {
  if (!given) return undefined;
  const digits = typeof given.value === 'string' ? given.value : JSON.stringify(given.value);
  if (/^\d+$/.test(digits) && Number(digits) >= min && Number(digits) <= max) return Number(digits);
  throw badSetting(given.name, `must be a whole number from ${min} to ${max}, not ${quote(digits)}.`);
}

function entra(
  grants: readonly Grant[],
  tenantId?: Given,
  audience?: Given,
  authorityUrl?: Given,
): EntraOptions | undefined {
  if (!tenantId && !audience && grants.every(({ oid, role }) => oid === undefined && role === undefined))
    return undefined;
  const tenant = matching(tenantId, GUID, "the tenant's id, a GUID");
  if (!tenant) throw badSetting('CONCENTRATE_ENTRA_TENANT', 'must be set for Microsoft Entra tokens to be checked.');
  const listed = [audience?.value ?? []].flat().flatMap((item) => String(item).split(','));
  const audiences = listed.map((item) => item.trim()).filter(Boolean);
  if (audiences.length === 0) throw badSetting('CONCENTRATE_ENTRA_AUDIENCE', "must be set to the API's client id.");
  const authority = text(authorityUrl)?.value ?? 'https://login.microsoftonline.com';
  const url = URL.canParse(authority) ? new URL(authority) : undefined;
  if (url?.protocol !== 'https:' && !(url?.protocol === 'http:' && isLoopback(url.host))) {
    throw badSetting(authorityUrl?.name ?? '', `must be an https URL, not ${quote(authority)}.`);
  }
  return { tenant, audiences, authority };
}

function userModule(given: Given | undefined): ModuleSetting | undefined {
  if (!given) return undefined;
  const options = isObject(given.value) ? given.value : { module: given.value };
  if (typeof options.module !== 'string')
    throw badSetting(given.name, 'must be a module\'s path, or {"module": path, …options}.');
  return { ...given, value: options.module, options };
}
