import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Explanation } from '../api/types.js';
import { type Client, createClient } from '../client/client.js';
import { hasCode } from '../client/error.js';
import type { Catalog } from './model/catalog.js';
import type { Rights } from './model/rights.js';
import { hrefOf, type Route } from './model/routes.js';

export interface Session {
  client: Client;
  catalog: Catalog;
  rights: Rights;
  /** Nothing, if there was no such area or the caller may not read it. */
  explained(area: string, revision: number): Promise<Explanation | undefined>;
  /** The newest revision seen. Views load again when it moves. */
  revision: number;
  /** Looks for changes in the store. */
  refresh(): void;
  /** Shows a passing message. */
  announce(text: string): void;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error('A view was drawn outside a session.');
  return session;
}

/** A client of the service that served this page. `observe` sees every response. */
export function connect(key: string | undefined, observe?: (response: Response) => void): Client {
  return createClient({
    url: location.origin + location.pathname.replace(/\/console\/?$/i, ''),
    key,
    retries: 1,
    async fetch(url, init) {
      const response = await fetch(url, init);
      observe?.(response);
      return response;
    },
  });
}

/** The diffs of one page ask for the same areas many times, so each answer is kept. */
export function explainer(client: Client): Session['explained'] {
  const answers = new Map<string, ReturnType<Session['explained']>>();
  return (area, revision) => {
    const key = `${area}@${revision}`;
    const answer =
      answers.get(key) ??
      client.explain(area, { revision }).catch((error: unknown) => {
        if (hasCode(error, 'area_not_found', 'forbidden')) return undefined;
        answers.delete(key);
        throw error;
      });
    answers.set(key, answer);
    return answer;
  };
}

export function navigate(route: Route): void {
  location.hash = hrefOf(route);
}
