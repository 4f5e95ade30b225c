/**
 * Stands in for the Functions Node worker, so that a built app runs through the real `@azure/functions` library
 * without Core Tools. The library finds its worker by requiring `@azure/functions-core`, which is supplied here.
 */
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { HostLog } from './host-log.js';

interface Binding {
  type: string;
  name: string;
  route?: string;
  methods?: string[];
  schedule?: string;
}

interface Metadata {
  name: string;
  bindings: Record<string, Binding>;
}

export interface HttpReply {
  statusCode: string;
  headers: Record<string, string>;
  body?: { bytes?: Uint8Array };
}

interface Invocation {
  getArguments(): Promise<{ context: unknown; inputs: unknown[] }>;
  invokeFunction(context: unknown, inputs: unknown[], handler: unknown): Promise<unknown>;
  getResponse(context: unknown, result: unknown): Promise<{ returnValue?: { http?: HttpReply } }>;
}

interface ProgrammingModel {
  getInvocationModel(context: unknown): Invocation;
}

export interface LoadedFunction {
  name: string;
  trigger: Binding;
  /** `data` is the trigger's input, as the host would send it. */
  invoke(data: unknown): Promise<HttpReply | undefined>;
}

export interface LoadedApp {
  /** In the order that the host tries them. */
  functions: LoadedFunction[];
  terminate(): Promise<unknown>;
}

/** The host gives an app's `appTerminate` hooks about this long. */
const TERMINATE_MS = 5000;

/** Hands a module's query down to the files that it imports, so that each worker has modules of its own. */
const OWN_MODULES = `export async function resolve(specifier, context, next) {
  const found = await next(specifier, context);
  const query = /\\?worker=\\d+$/.exec(context.parentURL ?? '')?.[0] ?? '';
  return found.url.startsWith('file:') && !found.url.includes('?') ? { ...found, url: found.url + query } : found;
}`;
let workers = 0;

/** Loads the app that a folder's package.json names. Each call loads it afresh, as a new worker would. */
export async function loadApp(folder: string, log: HostLog): Promise<LoadedApp> {
  if (++workers === 2) Module.register(`data:text/javascript,${encodeURIComponent(OWN_MODULES)}`);
  let model: ProgrammingModel | undefined;
  const functions: LoadedFunction[] = [];
  const terminators: ((context: unknown) => unknown)[] = [];
  const register = (metadata: Metadata, handler: unknown): void => {
    const trigger = Object.values(metadata.bindings).find(({ type }) => type.endsWith('Trigger'));
    if (!trigger) throw new Error(`${metadata.name} has no trigger.`);
    const { name } = metadata;
    const [system, user] = [`Function.${name}`, `Function.${name}.User`];
    const invoke = async (data: unknown): Promise<HttpReply | undefined> => {
      if (!model) throw new Error('The app set no programming model.');
      let ended = false;
      const invocation = model.getInvocationModel({
        invocationId: randomUUID(),
        metadata,
        request: { inputData: [{ name: trigger.name, data }] },
        log: (level: string, kind: string, message: string) => {
          if (!ended) log(kind === 'user' ? user : system, level, message, name);
        },
      });
      log(system, 'information', 'Executing', name);
      const { context, inputs } = await invocation.getArguments();
      const result = await invocation.invokeFunction(context, inputs, handler).finally(() => {
        ended = true;
      });
      log(system, 'information', 'Executed', name);
      // In Azure this is a row in the table of requests.
      log('Host.Results', 'information', 'Succeeded', name);
      return (await invocation.getResponse(context, result)).returnValue?.http;
    };
    functions.push({ name, trigger, invoke });
  };
  const core = {
    setProgrammingModel: (given: ProgrammingModel) => {
      model = given;
    },
    registerFunction: register,
    registerHook(hook: string, callback: (context: unknown) => unknown) {
      if (hook === 'appTerminate') terminators.push(callback);
      return { dispose() {} };
    },
    log: (level: string, _category: string, message: string) => log('Worker', level, message, 'worker'),
  };
  const { require } = Module.prototype;
  Module.prototype.require = function (this: Module, id: string) {
    return id === '@azure/functions-core' ? core : require.call(this, id);
  } as typeof require;

  const { main } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  await import(pathToFileURL(join(folder, main)).href + (workers > 1 ? `?worker=${workers}` : ''));
  return {
    // Not with `localeCompare`, whose first use would add to the app's start what in Azure is the host's work.
    functions: functions.sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1)),
    terminate: () =>
      Promise.race([
        Promise.all(terminators.map((callback) => callback({ hookData: {}, appHookData: {} }))),
        sleep(TERMINATE_MS),
      ]),
  };
}
