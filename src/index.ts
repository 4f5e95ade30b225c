export type { EraseResult } from './api/erase.js';
export type { Conflict, DetailedResult, HistoryEntry, InheritedEntry, RevisionDetails } from './api/history.js';
export type { Drifted, LastWrite, OnDrift } from './api/managers.js';
export type { FlagContext, FlagEvaluation, FlagFailure, KeyValue } from './api/protocols.js';
export type {
  AffectedArea,
  ApplyRequest,
  ApplyResult,
  AreaInput,
  Change,
  Difference,
  Explanation,
  GraphNode,
  ProblemBody,
  ReconcileResult,
  SearchResult,
  Violation,
  Warning,
  Whoami,
} from './api/types.js';
export type { Area } from './areas/area.js';
export type { FlagEdit } from './areas/flags/edit-flag.js';
export type { Json, JsonObject } from './base/json.js';
export { createClient } from './client/client.js';
export type {
  AreaWriteOptions,
  Call,
  Client,
  EraseOptions,
  HistoryOptions,
  ListOptions,
  ReadOptions,
  ReconcileOptions,
  RenameOptions,
  SearchOptions,
  WriteOptions,
} from './client/client-types.js';
export type { TokenCredential } from './client/credential.js';
export { ConcentrateError } from './client/error.js';
export type { Answer, CallOptions, ClientOptions } from './client/transport.js';
export type { WatchOptions } from './client/watch.js';
export type { Config, LoadOptions } from './loader/config/config-types.js';
export { type HapiOptions, hapiPlugin } from './loader/config/hapi.js';
export { loadConfig, type StandardOptions } from './loader/config/load-config.js';
export type { Origin } from './loader/config/origin.js';
export { type TypedConfig, withTypedKeys } from './loader/config/typed-keys.js';
export { ConfigError } from './loader/config-error.js';
export type { ConfigReader, Key, Source, SourceContext, SourceEntry, SourceOptions } from './loader/source.js';
export { type AreasOptions, areas } from './loader/sources/areas.js';
export { type ArgvOptions, argv } from './loader/sources/argv.js';
export { type EnvOptions, env } from './loader/sources/env.js';
export { type FileOptions, file } from './loader/sources/file.js';
export { type FolderOptions, folder } from './loader/sources/folder.js';
export { literal } from './loader/sources/literal.js';
export { type RedisOptions, redis } from './loader/sources/redis.js';
export { type RemoteOptions, remote } from './loader/sources/remote.js';
export type { StandardSchema } from './loader/stack/checks.js';
export type { LogEntry } from './loader/stack/layer.js';
