/** `concentrate-config/server`: the service and its providers, for embedding. Everything here is kept for good. */
export type { Area } from './areas/area.js';
export { createService, type Service, type ServiceOptions } from './host/embed.js';
export { type RunningServer, type ServeOptions, serve } from './host/serve.js';
export type { Auth } from './http/access/access.js';
export type { Grant, Permissions } from './http/access/grants.js';
export type { ApiRequest } from './http/exchange.js';
export type { Route, RouteContext, RouteResponse } from './http/user-routes.js';
export { type BlobOptions, blobProvider } from './providers/blob/blob.js';
export { type CustomProvider, customProvider } from './providers/custom.js';
export { type JsonLocalOptions, jsonLocalProvider } from './providers/file/json-local.js';
export { memoryProvider } from './providers/memory.js';
export type { Provider } from './providers/provider.js';
export type { Log } from './store/caller.js';
