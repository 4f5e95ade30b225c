/** Loads the modules that settings name. Each one's default export takes its options and gives the part. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, quote } from '../base/problem.js';
import type { Auth } from '../http/access/access.js';
import type { Route } from '../http/user-routes.js';
import type { CustomProvider } from '../providers/custom.js';
import { badSetting } from './bad-setting.js';
import type { ModuleSetting } from './settings.js';

const isFunction = (value: unknown): value is (...args: unknown[]) => unknown => typeof value === 'function';

/** The original Concentrate's settings name its file provider by a path. A module that is really there still wins. */
export function meansJsonLocal(setting: Pick<ModuleSetting, 'value' | 'folder'>): boolean {
  return setting.value === './config_providers/json-local' && find(setting) === undefined;
}

export function loadProvider(setting: ModuleSetting): Promise<CustomProvider> {
  return load<CustomProvider>(setting, '{ get, set, remove }', (part) =>
    [part.get, part.set, part.remove].every(isFunction),
  );
}

export function loadAuth(setting: ModuleSetting): Promise<Auth> {
  return load<Auth>(setting, 'a function of the request', isFunction);
}

export function loadRoutes(setting: ModuleSetting): Promise<Route[]> {
  const isRoute = (route: Route | undefined): boolean =>
    typeof route?.route === 'string' && isFunction(route.handle) && Array.isArray(route.methods ?? []);
  return load<Route[]>(
    setting,
    'a list of { route, methods, handle }',
    (part) => Array.isArray(part) && part.every(isRoute),
  );
}

async function load<T>(setting: ModuleSetting, wanted: string, fits: (part: T) => boolean): Promise<T> {
  const refuse = (reason: string): Error =>
    badSetting(setting.name, `names the module ${quote(setting.value)}, ${reason}`);
  let part: T | undefined;
  try {
    const exported = (await import(locate(setting))).default;
    // A module that was compiled to CommonJS has its default export one level down.
    const make: unknown = isFunction(exported) ? exported : exported?.default;
    if (isFunction(make)) {
      const isClass = /^class\b/.test(String(make));
      part = (await (isClass ? Reflect.construct(make, [setting.options]) : make(setting.options))) as T;
    }
  } catch (error) {
    throw refuse(`which could not be loaded: ${messageOf(error).split('\n')[0]}`);
  }
  if (!part || !fits(part)) throw refuse(`whose default export must be a function that returns ${wanted}.`);
  return part;
}

/** A path, or a package as seen from the setting's folder, or else as seen from here. */
function locate(setting: ModuleSetting): string {
  const found = find(setting);
  if (!found && setting.value.startsWith('.')) throw new Error(`there is no such file in ${setting.folder}`);
  return found ?? setting.value;
}

function find({ value, folder }: Pick<ModuleSetting, 'value' | 'folder'>): string | undefined {
  const { resolve } = createRequire(join(folder, 'settings.js'));
  for (const candidate of [value, `./${value}`]) {
    try {
      return pathToFileURL(resolve(candidate)).href;
    } catch {
      // A package that only `import` can load is not found by `require`.
    }
  }
  return undefined;
}
