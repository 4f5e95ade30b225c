import { AREA_ROUTES } from './areas.js';
import { HISTORY_ROUTES } from './history.js';
import { PROTOCOL_ROUTES } from './protocols.js';
import type { RouteSpec } from './route.js';
import { STORE_ROUTES } from './store.js';

const DESCRIBED = { ...AREA_ROUTES, ...HISTORY_ROUTES, ...STORE_ROUTES, ...PROTOCOL_ROUTES };

/** It is also the name of the route's function in Azure, and its `operationId`. */
export type RouteId = keyof typeof DESCRIBED;

/** No two may overlap in both path and method, because the Functions host tries them in the order of their ids. */
export const ROUTES: Record<RouteId, RouteSpec> = DESCRIBED;
