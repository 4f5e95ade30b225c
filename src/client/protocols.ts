/** The client's calls to the routes of other tools' protocols. */
import type { FlagContext, FlagEvaluation, FlagFailure, KeyValue } from '../api/protocols.js';
import { isObject, type JsonObject } from '../base/json.js';
import { invalidRequest } from './error.js';
import type { Answer, ApiRequest, CallOptions } from './transport.js';

type Call<T> = Promise<T> & { answer(): Promise<Answer<T>> };
type Now = CallOptions & { minRevision?: number | undefined };
type When = Now & { revision?: number | undefined };

export interface ProtocolCalls {
  /** An area as App Configuration's providers get it. `key` is a filter such as `db:*`. */
  keyValues(name: string, options?: When & { key?: string | undefined }): Call<{ items: KeyValue[]; etag: string }>;
  keyValue(name: string, key: string, options?: Now): Call<KeyValue>;
  /** App Configuration's description of the snapshot `<name>@<revision>`. It fails if there is none. */
  snapshot(name: string, revision: number, options?: CallOptions): Call<JsonObject>;
  evaluateFlag(name: string, id: string, context?: FlagContext, options?: When): Call<FlagEvaluation>;
  evaluateFlags(name: string, context?: FlagContext, options?: When): Call<{ flags: (FlagEvaluation | FlagFailure)[] }>;
}

type Read = <T>(options: When, route: () => Omit<ApiRequest, 'method' | 'writes'>, method?: string) => Call<T>;

/** In a path, the Functions host cannot tell this text from a slash. */
const ESCAPED_SLASH = /%2f/i;

export function protocolCalls(read: Read, areaPath: (name: string) => string): ProtocolCalls {
  const checked = (name: string): string => decodeURIComponent(areaPath(name).slice('/areas/'.length));
  const flagsPath = (name: string): string => `${areaPath(name)}/ofrep/v1/evaluate/flags`;
  const holds = (field: string) => (value: unknown) => isObject(value) && field in value;
  return {
    keyValues: (name, { key, revision, ...options } = {}) =>
      read(options, () => {
        const area = revision === undefined ? { label: checked(name) } : { snapshot: `${checked(name)}@${revision}` };
        return { path: '/kv', query: { key, ...area }, fits: holds('items') };
      }),
    keyValue: (name, key, options = {}) =>
      read(options, () => ({
        path: `/kv/${segment(key)}`,
        query: { label: checked(name), key: ESCAPED_SLASH.test(key) ? key : undefined },
        fits: holds('value'),
      })),
    snapshot: (name, revision, options = {}) =>
      read(options, () => ({ path: `/snapshots/${segment(`${checked(name)}@${revision}`)}`, fits: holds('status') })),
    evaluateFlag: (name, id, context = {}, options = {}) =>
      read(
        options,
        () => ({ path: `${flagsPath(name)}/${flagSegment(id)}`, body: { context }, fits: holds('value') }),
        'POST',
      ),
    evaluateFlags: (name, context = {}, options = {}) =>
      read(options, () => ({ path: flagsPath(name), body: { context }, fits: holds('flags') }), 'POST'),
  };
}

/** A URL would turn these into another route. */
function segment(key: string): string {
  if (typeof key === 'string' && !/^\.{0,2}$/.test(key)) return encodeURIComponent(key);
  throw invalidRequest('The key must be a string that is not empty, "." or "..".');
}

function flagSegment(id: string): string {
  if (ESCAPED_SLASH.test(id)) throw invalidRequest('No flag has "%" in its id. Give the id as it is, not encoded.');
  return segment(id);
}
