import type { Whoami } from '../../api/types.js';
import { matcher } from '../../areas/name-patterns.js';
import type { Catalog } from './catalog.js';

/** What the caller may do, so that the page offers nothing else. The service still checks every request. */
export interface Rights extends Whoami {
  /** `*` asks about the whole store. */
  mayWrite(area: string): boolean;
  /** True also for an area on which a write may only be previewed. */
  mayPlan(area: string): boolean;
  mayCreate: boolean;
  /** The patterns that leave room for a new area. */
  newNames: string[];
}

export function rightsOf(caller: Whoami, catalog: Catalog): Rights {
  const planned = [...caller.plan, ...caller.write];
  const newNames = [...new Set(planned)].filter((pattern) => !catalog.node(pattern));
  return {
    ...caller,
    mayWrite: matcher(caller.write),
    mayPlan: matcher(planned),
    newNames,
    mayCreate: newNames.length > 0,
  };
}
