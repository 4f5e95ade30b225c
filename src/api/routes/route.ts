import type { ParameterId } from './parameters.js';

/** What a caller needs. The service checks it before the route's handler runs. In a dry run, `plan` counts as `write`. */
export type Right =
  /** No credentials, and the handler gets no rights. */
  | 'none'
  /** Any grant. The answer leaves out the areas that the caller may not read. */
  | 'grant'
  /** To read, or to write, the areas in the path. */
  | 'read'
  | 'write'
  /** To read an area that another tool's protocol selects in its own way. The handler checks it as it finds that. */
  | 'readSelected'
  /** To write some area, so that no other caller has its body read. The handler checks the areas that it names. */
  | 'writeSome'
  | 'writeAll';

/** A route, as data. The service, its triggers, the client and the OpenAPI document all work from it. */
export interface RouteSpec {
  /** A GET is a HEAD too. */
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** A Functions route template. Its last part may be optional (`{label?}`), or the rest of the path (`{*key}`). */
  path: string;
  right: Right;
  parameters: readonly ParameterId[];
  /** The parameters when the path has such a last part. */
  withLastPart?: readonly ParameterId[];
  /** Those of a body of named fields, beside the `message` and `expectRevision` that each may have. */
  fields?: readonly string[];
  /** It is newer than users' own routes may be, so one of those that matches too is used in its place. */
  givesWay?: true;
  /** It changes nothing, though its method is that of a write. */
  onlyReads?: true;
  /** Ends the 405 that another method gets on its path. */
  advice?: string;
  /** Its failures have that protocol's shape, and not a problem's. */
  errors?: 'ofrep';
}

export function isWrite({ method, onlyReads }: RouteSpec): boolean {
  return method !== 'GET' && !onlyReads;
}
