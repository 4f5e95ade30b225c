/** The one service that every trigger of an instance shares. */
import type { HttpFunctionOptions, HttpHandler, HttpResponseInit, TimerFunctionOptions } from '@azure/functions';
import type { Core } from '../http/core.js';
import type { Operation } from '../http/exchange.js';
import { functionsLimits } from './functions-limits.js';
import { keepHeapSmall } from './heap.js';
import { asSent, isPlain } from './host-request.js';
import { printHeldLines, withLog } from './invocation-log.js';
import { oneLine } from './log.js';
import { NotStarted } from './not-started.js';
import { isHosted, readSettings } from './settings.js';
import { keepTicksFast } from './ticks.js';
import { RECONCILE_MINUTES, timedReconcile } from './timed-reconcile.js';
import { wire } from './wire.js';

async function start(): Promise<Core | NotStarted> {
  const { env } = process;
  try {
    return await wire(await readSettings(env, process.cwd()), env, !isHosted(env), functionsLimits(env));
  } catch (error) {
    const service = new NotStarted(error);
    // The host gives what a worker prints a level by its words, and drops it without one such as "error".
    oneLine((_, line) => console.error(line))('error', `Error: Concentrate cannot start. ${service.cause}`);
    return service;
  }
}

const service = await start();
keepHeapSmall();
keepTicksFast();

/** The service checks its own grants, so the host's keys stay out of it. */
const authLevel = 'anonymous';

const ANY_PATH = '{*path}';

/** Where the host's routing will not do, the service routes the URL itself, as it does on any other host. */
function handlerOf(operation?: Operation): HttpHandler {
  return (request, context) =>
    withLog(context, (log) => {
      if (service instanceof NotStarted) return service.refuse(request, log);
      if (operation && isPlain(request)) return service.run(operation, request, log);
      return service.route(asSent(request, operation?.route ?? ANY_PATH), log);
    }) as HttpResponseInit;
}

export function httpTrigger(operation: Operation): HttpFunctionOptions {
  const { route, methods } = operation;
  return { route, methods, authLevel, handler: handlerOf(operation) };
}

/** Takes what no other trigger does: users' own routes, and the 404s and 405s that the host would leave empty. */
export function fallbackTrigger(): HttpFunctionOptions {
  return {
    route: ANY_PATH,
    methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'],
    authLevel,
    handler: handlerOf(),
  };
}

export function reconcileTrigger(): TimerFunctionOptions {
  return {
    schedule: `0 */${RECONCILE_MINUTES} * * * *`,
    handler: (_, context) =>
      withLog(context, (log) =>
        service instanceof NotStarted
          ? log('error', `The service cannot start. ${service.cause}`)
          : timedReconcile(service.store, log),
      ),
  };
}

/** Answers those who wait for a change. The real host calls this too late for that, so their waits are kept short. */
export function terminate(): void {
  if (!(service instanceof NotStarted)) service.close();
  printHeldLines();
}
