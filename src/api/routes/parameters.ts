export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header';
}

const path = (name: string): Parameter => ({ name, in: 'path' });
const query = (name: string): Parameter => ({ name, in: 'query' });
const header = (name: string): Parameter => ({ name, in: 'header' });

/** By an id, since one name may mean different things on different routes. */
export const PARAMETERS = {
  name: path('name'),
  names: path('name'),
  revisionNumber: path('revision'),
  q: query('q'),
  matches: query('limit'),
  inherited: query('inherited'),
  prefix: query('prefix'),
  revision: query('revision'),
  minRevision: query('minRevision'),
  format: query('format'),
  wait: query('wait'),
  limit: query('limit'),
  before: query('before'),
  after: query('after'),

  dryRun: query('dryRun'),
  report: query('report'),
  upsert: query('upsert'),
  message: query('message'),
  expectRevision: query('expectRevision'),
  allowRemovals: query('allowRemovals'),
  messageHeader: header('Concentrate-Message'),
  ifNoneMatch: header('If-None-Match'),
  ifAbsent: header('If-None-Match'),
  ifMatch: header('If-Match'),

  apps: path('name'),
  profiles: path('profiles'),
  label: path('label'),
  itemKey: path('key'),
  snapshotName: path('name'),
  flagId: path('key'),
  areaHeader: header('Concentrate-Area'),
  exactKey: query('key'),
  keyFilter: query('key'),
  itemLabel: query('label'),
  snapshot: query('snapshot'),
  apiVersion: query('api-version'),
  select: query('$select'),
  syncToken: header('Sync-Token'),
};

export type ParameterId = keyof typeof PARAMETERS;

export const WHEN: ParameterId[] = ['revision', 'minRevision'];
export const WRITE: ParameterId[] = ['dryRun', 'message', 'messageHeader', 'expectRevision'];

export function queryNames(ids: readonly ParameterId[]): string[] {
  return ids.flatMap((id) => (PARAMETERS[id].in === 'query' ? PARAMETERS[id].name : []));
}
