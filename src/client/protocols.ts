/** The client's calls to the routes of other tools' protocols. */
import { isObject } from '../base/json.js';
import type { ProtocolCalls } from './client-types.js';
import { invalidRequest } from './error.js';
import { inArea, type Send } from './send.js';

/** In a path, the Functions host cannot tell this text from a slash. */
const ESCAPED_SLASH = /%2f/i;

export function protocolCalls(send: Send): ProtocolCalls {
  const checked = (name: string): string => decodeURIComponent(inArea(name).name);
  const holds = (field: string) => (value: unknown) => isObject(value) && field in value;
  return {
    keyValues: (name, { key, revision, ...options } = {}) =>
      send('getKeyValues', options, () => {
        const area = revision === undefined ? { label: checked(name) } : { snapshot: `${checked(name)}@${revision}` };
        return { query: { key, ...area }, fits: holds('items') };
      }),
    keyValue: (name, key, options) =>
      send('getKeyValues', options, () => ({
        params: { key: segment(key) },
        query: { label: checked(name), key: ESCAPED_SLASH.test(key) ? key : undefined },
        fits: holds('value'),
      })),
    snapshot: (name, revision, options) =>
      send('getSnapshot', options, () => ({
        params: { name: segment(`${checked(name)}@${revision}`) },
        fits: holds('status'),
      })),
    evaluateFlag: (name, id, context = {}, options = {}) =>
      send('evaluateFlags', options, () => ({
        params: { ...inArea(name), key: flagSegment(id) },
        body: { context },
        fits: holds('value'),
      })),
    evaluateFlags: (name, context = {}, options = {}) =>
      send('evaluateFlags', options, () => ({ params: inArea(name), body: { context }, fits: holds('flags') })),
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
