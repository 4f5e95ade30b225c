/** Turns a route's description and a call's options into a request. */
import { ROUTES, type RouteId } from '../api/routes/index.js';
import { isWrite } from '../api/routes/route.js';
import { parseName } from '../areas/names.js';
import { isObject } from '../base/json.js';
import { messageOf } from '../base/problem.js';
import { unknownField } from '../base/unknown-field.js';
import type { AreaNames, AreaWriteOptions, Call, ReadOptions } from './client-types.js';
import { invalidRequest } from './error.js';
import { placeMessage } from './message.js';
import { Session } from './session.js';
import type { Answer, ApiRequest, Transport } from './transport.js';

export interface Parts extends Pick<ApiRequest, 'query' | 'headers' | 'body' | 'asText' | 'fits' | 'heldMs'> {
  /** For the route's template, already encoded. */
  params?: Record<string, string>;
  /** The options that a write takes, beside those of every write. */
  ownOptions?: string[];
}

/** The parts are built inside the call, so that a bad name rejects like any other failure. */
export type Send = <T>(id: RouteId, options?: ReadOptions & AreaWriteOptions, parts?: () => Parts) => Call<T>;

const WRITE_OPTIONS = ['dryRun', 'message', 'expectRevision', 'ifMatch', 'signal', 'timeoutMs', 'retries'];

export function sender(transport: Transport): Send {
  const session = new Session(transport);
  return (id, options = {}, parts) =>
    call(() => {
      const route = ROUTES[id];
      const { params = {}, ownOptions = [], query, ...rest } = parts?.() ?? {};
      const path = route.path.replace(/\/\{\*?(\w+)\??\}/g, (_, name: string) =>
        name in params ? `/${params[name]}` : '',
      );
      const { signal, timeoutMs, retries, revision, dryRun, expectRevision, ifMatch } = options;
      const request = { ...rest, signal, timeoutMs, retries, method: route.method, path, writes: false };
      if (route.right === 'none') return transport.send(request);
      if (!isWrite(route)) return session.read({ ...request, query: { ...query, revision } }, options.minRevision);

      // With `dryRun` or `ifMatch` misspelt, the write would be made all the same.
      const known = [...WRITE_OPTIONS, ...ownOptions];
      const unknown = Object.keys(options).find((name) => !known.includes(name));
      if (unknown !== undefined) throw invalidRequest(`The write's options have an ${unknownField(unknown, known)}`);
      const { query: message, header } = placeMessage(options.message);
      return session.write({
        fits: holdsList('changes'),
        ...request,
        query: { ...query, dryRun, message, expectRevision },
        headers: { 'if-match': ifMatch, 'concentrate-message': header },
        writes: !dryRun,
      });
    });
}

export function call<T>(start: () => Promise<Answer<T>>): Call<T> {
  const answer = (async () => start())();
  const value = answer.then((settled) => settled.value);
  return Object.assign(value, {
    answer: (): Promise<Answer<T>> => {
      // The caller gets the failure from `answer`; its twin must not count as unhandled.
      value.catch(() => {});
      return answer;
    },
  });
}

export function holdsList(field: string): (value: unknown) => boolean {
  return (value) => isObject(value) && Array.isArray(value[field]);
}

/** Names are checked here because a URL would turn some, such as `..` or an empty one, into another route. */
export function inArea(names: AreaNames): { name: string } {
  const list = [names].flat();
  if (list.length === 0 || list.some((name) => typeof name !== 'string')) {
    throw invalidRequest('The name of the area is missing. Give it as a string.', 'invalid_area');
  }
  try {
    return { name: list.join(',').split(',').map(parseName).map(encodeURIComponent).join(',') };
  } catch (error) {
    throw invalidRequest(messageOf(error), 'invalid_area');
  }
}
