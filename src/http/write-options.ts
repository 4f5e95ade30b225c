/** Reads the options and conditions that every write takes. */
import { isUtf8 } from 'node:buffer';
import { queryNames } from '../api/routes/parameters.js';
import type { RouteSpec } from '../api/routes/route.js';
import type { Json, JsonObject } from '../base/json.js';
import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import { unknownField } from '../base/unknown-field.js';
import type { WriteOptions } from '../store/writing/commit-path.js';
import type { ApiRequest } from './exchange.js';
import { flagParam, integerParam, textParam } from './query.js';

/** Every write accepts these, even one that has no use for some of them. */
const PARAMETERS = ['dryRun', 'report', 'message', 'expectRevision', 'upsert'];
/** What a client may add to every URL: its last revision, and the Functions host's own parameters. */
const HARMLESS = ['minRevision', 'code', 'clientId'];

/** Ignoring a misspelt dry run, or a condition that a route does not have, would make the write for real. */
export function writeCheck({ parameters, fields }: RouteSpec): (request: ApiRequest) => void {
  const known = [...new Set([...PARAMETERS, ...queryNames(parameters)])];
  return (request) => {
    const header = fields && !parameters.includes('ifMatch') && etagHeader(request);
    if (header) {
      const message = `${header} is for writes to one area. Send "expectRevision" in the body instead.`;
      throw new Problem('invalid_request', message);
    }
    const unknown = [...request.query.keys()].find((key) => !known.includes(key) && !HARMLESS.includes(key));
    if (unknown !== undefined) throw new Problem('invalid_request', `The query has an ${unknownField(unknown, known)}`);
  };
}

/** A message in the body wins over any other. */
export function writeOptions(request: ApiRequest, body: JsonObject = {}): WriteOptions {
  const message = body.message ?? textParam(request, 'message') ?? messageHeader(request) ?? '';
  if (typeof message !== 'string' || message.length > LIMITS.messageLength) {
    throw new Problem(
      'invalid_request',
      `"message" must be text within the limit of ${LIMITS.messageLength} characters.`,
    );
  }
  return { message, dryRun: flagParam(request, 'dryRun'), report: flagParam(request, 'report') };
}

/** For a message that, percent-encoded, would make the URL longer than a host allows. */
function messageHeader({ headers }: ApiRequest): string | undefined {
  const encoded = headers.get('concentrate-message');
  if (encoded === null) return undefined;
  const bytes = Buffer.from(encoded, 'base64');
  if (bytes.toString('base64') === encoded && isUtf8(bytes)) return bytes.toString();
  throw new Problem('invalid_request', 'Concentrate-Message must be the base64 of UTF-8 text, with its padding.');
}

export function revisionField(name: string, value: Json | undefined): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  throw new Problem('invalid_request', `"${name}" must be a revision: a whole number, such as 12.`);
}

export function expectedRevision(request: ApiRequest, body: JsonObject): number | undefined {
  const expected = body.expectRevision ?? integerParam(request, 'expectRevision');
  return expected === undefined ? undefined : revisionField('expectRevision', expected);
}

export function etagHeader({ headers }: ApiRequest): string | undefined {
  return ['If-Match', 'If-None-Match'].find((name) => headers.get(name.toLowerCase()) !== null);
}
