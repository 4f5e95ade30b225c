import type { VNode } from 'preact';
import { LIMITS } from '../../base/limits.js';
import { hasCode } from '../../client/error.js';
import { groupAlike } from '../model/effects.js';
import { Paged } from './paged.js';
import { Failure, Notice } from './states.js';
import { AreaName, AreaNames, Path, Value } from './text.js';

/** Why a write was refused. */
export function Refusal({ error, retry }: { error: unknown; retry: (() => void) | undefined }): VNode {
  if (!hasCode(error, 'schema_violation') || error.violations.length === 0)
    return <Failure error={error} retry={retry} />;
  return (
    <>
      <Notice tone="danger" title="Refused: this would break a schema">
        Nothing was saved. Fix these values, or the schema that they break.
      </Notice>
      <Paged items={groupAlike(error.violations)} first={20}>
        {(shown) => (
          <ul class="card violations" aria-label="Schema violations">
            {shown.map(({ areas, path, message, owner, from, allowed }) => (
              <li key={`${path} ${message} ${owner} ${from} ${areas[0]}`}>
                <p>
                  {path ? <Path path={path} /> : 'The config'} {message}{' '}
                  <span class="muted">
                    (schema of <AreaName area={owner} />)
                  </span>
                </p>
                {allowed && (
                  <p>
                    Allowed: <Value path={path} value={allowed} />
                  </p>
                )}
                {from !== undefined && (
                  <p class="muted">
                    The value is from <AreaName area={from} />
                  </p>
                )}
                <div class="written">
                  <span class="action">Breaks</span>
                  <AreaNames areas={areas} />
                </div>
              </li>
            ))}
          </ul>
        )}
      </Paged>
      {new Set(error.violations.map(({ area }) => area)).size >= LIMITS.areasInRefusal && (
        <p class="muted">The service lists the first {LIMITS.areasInRefusal} areas. More may be broken.</p>
      )}
    </>
  );
}
