import type { Schema } from './schemas.js';

/** Schemas by media type. */
export type Content = Record<string, Schema>;

/** What the OpenAPI document says of a route, beyond its description in `api/routes`. */
export interface Endpoint {
  summary: string;
  tag: string;
  body?: Content;
  /** What a success holds. */
  answer: Content | 'redirect';
  /** The statuses of its problems, beyond those that any route may give. By default, those of a read or a write. */
  problems?: number[];
  /** Answers without reading the store, so with no revision. */
  storeless?: true;
  etag?: true;
  /** Where a route departs from the usual: further headers of a success, and the body of a failure. */
  headers?: Record<string, unknown>;
  failure?: Content;
  /** OpenAPI has no optional part of a path, so with that part a route is a second operation. This is how it differs. */
  withLastPart?: Partial<Endpoint> & { id: string };
}

type Describe = (summary: string, details: Omit<Endpoint, 'summary' | 'tag'>) => Endpoint;

export function tagged(tag: string, shared: Partial<Endpoint> = {}): Describe {
  return (summary, details) => ({ summary, tag, ...shared, ...details });
}
