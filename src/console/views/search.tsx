import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Match } from '../../api/types.js';
import { isInFlags } from '../../areas/flags/list.js';
import { hrefOf } from '../model/routes.js';
import { counted, digits } from '../model/wording.js';
import { MaskedBy } from '../parts/masking.js';
import { Paged } from '../parts/paged.js';
import { Empty, Loaded, Notice } from '../parts/states.js';
import { AreaName, Path, Value } from '../parts/text.js';
import { navigate, useSession } from '../session.js';
import { useLoad } from '../use-load.js';

/** The most that the service gives. */
const LIMIT = 1000;

export function Search({ query = '' }: { query: string | undefined }): VNode {
  const [typed, setTyped] = useState(query);
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    setTyped(query);
    input.current?.focus();
  }, [query]);
  // Not at each keystroke, since a search reads every area.
  const submit = (event: Event): void => {
    event.preventDefault();
    navigate({ view: 'search', query: typed.trim() });
  };
  return (
    <>
      <header class="heading">
        <h1>Search</h1>
        <p>Finds where a key or a value is set. Areas that only inherit it are left out.</p>
      </header>
      <form class="toolbar start" onSubmit={submit}>
        <input
          ref={input}
          id="search"
          type="search"
          aria-label="Key or value"
          placeholder="A key, such as db.host, or any text"
          autocomplete="off"
          spellcheck={false}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <button type="submit" class="primary">
          Search
        </button>
      </form>
      {query && <Matches key={query} query={query} />}
    </>
  );
}

function Matches({ query }: { query: string }): VNode {
  const { client, revision } = useSession();
  const load = useLoad((signal) => client.search(query, { limit: LIMIT, signal }), [query], revision);
  return (
    <Loaded load={load}>
      {({ matches, truncated }) => (
        <MaskedBy rows={matches}>
          {truncated && (
            <Notice tone="warning" title="There may be more">
              These are the first {digits(matches.length)} matches. A longer text narrows the search.
            </Notice>
          )}
          {matches.length === 0 ? (
            <Empty title="No key or value matches" />
          ) : (
            <>
              <p class="muted" role="status">
                {counted(matches.length, 'match', 'matches')} in{' '}
                {counted(new Set(matches.map(({ area }) => area)).size, 'area')}
              </p>
              <Paged items={matches} first={100} step={100}>
                {(shown) => (
                  <table class="card grid matches">
                    <thead>
                      <tr>
                        <th>Key</th>
                        <th>Value</th>
                        <th>Set in</th>
                      </tr>
                    </thead>
                    <tbody>
                      {shown.map((match) => (
                        <Row key={`${match.area} ${match.path}`} match={match} />
                      ))}
                    </tbody>
                  </table>
                )}
              </Paged>
            </>
          )}
        </MaskedBy>
      )}
    </Loaded>
  );
}

function Row({ match: { area, path, value } }: { match: Match }): VNode {
  const { catalog } = useSession();
  const reach = useMemo(() => catalog.descendantCount(area), [catalog, area]);
  return (
    <tr>
      <th scope="row">
        <a href={hrefOf(isInFlags(path) ? { view: 'flags', area } : { view: 'values', area, query: path })}>
          <Path path={path} />
        </a>
      </th>
      <td>
        <Value path={path} value={value} />
      </td>
      <td>
        <AreaName area={area} /> {reach > 0 && <small>{counted(reach, 'descendant')}</small>}
      </td>
    </tr>
  );
}
