/** Tells each `Value` below it which secrets the service has marked, since those do not look like one. */
import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import type { Marked } from '../../areas/secrets/derived.js';
import { MASK } from '../../areas/secrets/secrets.js';
import { type Mask, maskFor } from '../model/masking.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { Waiting } from './states.js';

interface Masking {
  rows: readonly Marked[];
  /** Until the marks are known no value is shown, and if they cannot be read every value is masked. */
  state: 'known' | 'loading' | 'failed';
  mask: Mask;
}

const Context = createContext<Masking>({ rows: [], state: 'known', mask: maskFor([]) });

export function useMasking(): Masking {
  return useContext(Context);
}

interface MaskedByProps {
  rows: readonly Marked[];
  state?: Masking['state'];
  children: ComponentChildren;
}

export function MaskedBy({ rows, state = 'known', children }: MaskedByProps): VNode {
  const outer = useMasking();
  const masking = useMemo((): Masking => {
    const all = [...outer.rows, ...rows.filter(({ secrets }) => secrets)];
    const worst = outer.state === 'known' ? state : outer.state;
    return { rows: all, state: worst, mask: worst === 'known' ? maskFor(all) : () => MASK };
  }, [outer, state, rows]);
  return <Context.Provider value={masking}>{children}</Context.Provider>;
}

/** For a view that cannot be drawn at all until it is known what to mask. */
export function OnceMasked({ children }: { children: ComponentChildren }): ComponentChildren {
  return useMasking().state === 'loading' ? <Waiting /> : children;
}

interface MaskedAsProps {
  areas: readonly string[];
  revisions: readonly number[];
  children: ComponentChildren;
}

const NO_ROWS: Marked[] = [];

/** For a definition's values, which come without marks: it has each area explained at each revision. */
export function MaskedAs({ areas, revisions, children }: MaskedAsProps): VNode {
  const { explained } = useSession();
  const isNeeded = areas.length * revisions.length > 0;
  const { value, error } = useLoad(async () => {
    const found = await Promise.all(areas.flatMap((area) => revisions.map((revision) => explained(area, revision))));
    return found.flatMap((explanation) => explanation?.values ?? []);
  }, [...areas, ...revisions]);
  return (
    <MaskedBy rows={value ?? NO_ROWS} state={value || !isNeeded ? 'known' : error === undefined ? 'loading' : 'failed'}>
      {children}
    </MaskedBy>
  );
}
