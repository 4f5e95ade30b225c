import { ROUTES, type RouteId } from '../api/routes/index.js';
import { isWrite, type RouteSpec } from '../api/routes/route.js';
import type { Handler, Operation } from './exchange.js';
import * as apply from './operations/apply.js';
import * as page from './operations/console.js';
import * as erase from './operations/erase.js';
import * as history from './operations/history.js';
import * as openapi from './operations/openapi.js';
import * as readArea from './operations/read-area.js';
import * as readStore from './operations/read-store.js';
import * as writeArea from './operations/write-area.js';
import * as writeFlag from './operations/write-flag.js';
import * as writeStore from './operations/write-store.js';
import { getSpringConfig } from './protocols/spring/reads.js';
import { writeCheck } from './write-options.js';

/** Keeps a handler's code out of a cold read of any other route. Once it is loaded, it can answer at once. */
function onFirstUse(load: () => Promise<Handler>): Handler {
  let handle: Handler | undefined;
  const first: Handler = async (context) => {
    handle = await load();
    return handle(context);
  };
  return (context) => (handle ?? first)(context);
}

const evaluateFlags = onFirstUse(async () => (await import('./protocols/ofrep/reads.js')).evaluateFlags);

/** A function in `operations` that is exported under a route's id is that route's handler. */
const HANDLERS: Record<RouteId, Handler> = {
  ...readArea,
  ...readStore,
  ...history,
  ...writeArea,
  ...writeFlag,
  ...writeStore,
  ...apply,
  ...erase,
  ...page,
  ...openapi,
  getSpringConfig,
  getKeyValues: onFirstUse(async () => (await import('./protocols/app-configuration/reads.js')).readKeyValues),
  getSnapshot: onFirstUse(async () => (await import('./protocols/app-configuration/reads.js')).readSnapshot),
  getFeatureFlags: onFirstUse(async () => (await import('./protocols/app-configuration/reads.js')).readFeatureFlags),
  evaluateFlags,
  evaluateFlagsAtRoot: evaluateFlags,
};

function operationOf(spec: RouteSpec, handle: Handler): Operation {
  const methods: Operation['methods'] = spec.method === 'GET' ? ['GET', 'HEAD'] : [spec.method];
  return { ...spec, route: spec.path.slice(1), methods, check: isWrite(spec) ? writeCheck(spec) : undefined, handle };
}

export const OPERATIONS = Object.fromEntries(
  Object.entries(ROUTES).map(([id, spec]) => [id, operationOf(spec, HANDLERS[id as RouteId])]),
) as Record<RouteId, Operation>;
