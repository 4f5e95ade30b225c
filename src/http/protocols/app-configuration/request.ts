/** Reads what a client of App Configuration asks for. A filter that is not served is refused, never ignored. */
import { queryNames } from '../../../api/routes/parameters.js';
import { PROTOCOL_ROUTES } from '../../../api/routes/protocols.js';
import { invalidParam, Problem, quote } from '../../../base/problem.js';
import type { KeyPattern } from '../../../formats/app-configuration/key-filter.js';
import { connectionId } from '../../access/connection-id.js';
import type { ApiRequest, Context } from '../../exchange.js';
import { textParam } from '../../query.js';
import { pathOf } from '../../router.js';

const { getKeyValues, getSnapshot } = PROTOCOL_ROUTES;

export const PARAMETERS = {
  list: queryNames(getKeyValues.parameters),
  item: queryNames(getKeyValues.withLastPart),
  snapshot: queryNames(getSnapshot.parameters),
};

/** `$select` only asks for less to be sent, so a client that gets every field has what it wanted. */
export function requireKnown({ query, headers }: ApiRequest, known: readonly string[]): void {
  for (const [name, value] of query) {
    if (known.includes(name) || name === '$Select' || (name === 'tags' && value === '')) continue;
    const advice =
      name === 'tags' ? 'Values have no tags here: select them by key and label.' : `Use ${known.join(', ')}.`;
    throw new Problem('invalid_request', `The parameter ${quote(name)} is not served. ${advice}`);
  }
  if (headers.get('accept-datetime') !== null) {
    throw new Problem('invalid_request', 'Accept-Datetime is not served. Ask for the snapshot <area>@<revision>.');
  }
}

/**
 * The key of `/kv/{key}`. The Functions host hands over `%2F` and `%252F` alike, so there each may be a slash or that
 * text, unless `?key=` says which.
 */
export function pathKey({ request, limits }: Context, key: string): KeyPattern {
  const isBlurred = limits.blursEscapedSlash && key.includes('/') && /%2f/i.test(pathOf(request.url));
  const readings = isBlurred ? readingsOf(pathOf(request.url).slice('/kv/'.length)) : undefined;
  const stated = textParam(request, 'key');
  if (stated === undefined) return { text: key, isPrefix: false, readings };
  if (readings?.test(stated) ?? stated === key) return { text: stated, isPrefix: false };
  throw new Problem(
    'invalid_request',
    'The parameter "key" is not served here, unless it repeats the key in the path.',
  );
}

function readingsOf(escaped: string): RegExp {
  const literal = (text: string): string => decodeURIComponent(text).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const parts = escaped.split(/(%2f)/i).map((part, at) => (at % 2 === 1 ? `(?:/|${part})` : literal(part)));
  return new RegExp(`^${parts.join('')}$`);
}

/** Empty if the connection string names none. A header carries only ASCII, so the name may be percent-encoded. */
export function appOf({ headers }: ApiRequest): string {
  const app = connectionId(headers.get('authorization'))?.app ?? '';
  try {
    return app.includes('%') ? decodeURIComponent(app).normalize('NFC') : app;
  } catch {
    throw new Problem('invalid_request', 'The app in the Id is not valid percent-encoded UTF-8. Encode it again.');
  }
}

/** Empty for no label, which clients write as `%00`. */
export function labelOf(request: ApiRequest): string {
  const label = textParam(request, 'label') ?? '';
  if (/[*,]/.test(label)) throw invalidParam('label', label, 'one label, with no "*" or ","');
  return label === '\0' ? '' : label;
}

/** `appsettings.json` may have `a` beside `a:b`, which .NET holds well and JavaScript's provider throws on. */
export function isDotnet({ headers }: ApiRequest): boolean {
  return /Microsoft\.Extensions\.Configuration|azsdk-net-/.test(headers.get('user-agent') ?? '');
}

export function parseSnapshotName(name: string): { area: string; revision: number } {
  const [, area, revision] = /^([^@]+)@(\d{1,15})$/.exec(name) ?? [];
  if (area !== undefined) return { area: area.normalize('NFC'), revision: Number(revision) };
  // The providers take a 404 for an empty snapshot, and start the app with no values.
  throw new Problem('invalid_request', `${quote(name)} is not a snapshot's name. Write <area>@<revision>.`);
}

/** Nearly every request has the token that the one before it had, so its Base64 is not worked through again. */
function keepingLast<K, V>(work: (input: K) => V): (input: K) => V {
  let last: { input: K; result: V } | undefined;
  return (input) => {
    if (!last || last.input !== input) last = { input, result: work(input) };
    return last.result;
  };
}

/** Clients send the newest token back, so that no instance gives them older values than they have had. */
export const syncToken = keepingLast((revision: number): string => `rev=${btoa(String(revision))};sn=${revision}`);

const revisionIn = keepingLast((header: string): number => {
  const token = /(?:^|,) *rev=([\w=]+)/.exec(header)?.[1];
  const revision = token ? Buffer.from(token, 'base64').toString() : '';
  return /^\d{1,15}$/.test(revision) ? Number(revision) : 0;
});

export function syncedRevision({ headers }: ApiRequest): number {
  const header = headers.get('sync-token');
  return header === null ? 0 : revisionIn(header);
}
