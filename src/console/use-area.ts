import type { Explanation } from '../api/types.js';
import type { Area } from '../areas/area.js';
import { useSession } from './session.js';
import { type Load, useLoad } from './use-load.js';

export interface AreaState extends Explanation {
  revision: number | undefined;
  /** Absent for the past, in which nothing can be changed. */
  definition: Area | undefined;
}

/** An area's values and its definition, both of one revision. */
export function useArea(area: string, at: number | undefined): Load<AreaState> {
  const { client, catalog, revision } = useSession();
  const isCurrent = at === undefined && catalog.node(area) !== undefined;
  return useLoad(
    async (signal) => {
      const { value, revision: read } = await client.explain(area, { revision: at, signal }).answer();
      const definition = isCurrent ? await client.definition(area, { revision: read, signal }) : undefined;
      return { ...value, revision: at ?? read, definition };
    },
    [area, at],
    revision,
  );
}
