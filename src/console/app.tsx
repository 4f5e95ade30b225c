import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Answer } from '../client/client.js';
import { hasCode } from '../client/error.js';
import { Catalog } from './model/catalog.js';
import { rightsOf } from './model/rights.js';
import { ago } from './model/wording.js';
import { Brand } from './parts/icon.js';
import { Failure, Loaded, Notice } from './parts/states.js';
import { connect, explainer, type Session, SessionContext } from './session.js';
import { Shell } from './shell.js';
import { draftSlots, forgetAll, savedKey, saveKey } from './tab-storage.js';
import { useWindowListener } from './use-listener.js';
import { useLoad } from './use-load.js';
import { SignIn } from './views/sign-in.js';

export function App(): VNode {
  const [key, setKey] = useState(savedKey);
  // The service is asked first, because on loopback it may want no key.
  const [gate, setGate] = useState<'open' | 'closed' | 'expired'>('open');
  const use = (next: string | undefined, state: typeof gate): void => {
    saveKey(next);
    setKey(next);
    setGate(state);
  };
  const signOut = (): void => {
    if (draftSlots().length > 0 && !confirm('Sign out, and discard your unsaved drafts?')) return;
    forgetAll();
    use(undefined, 'closed');
  };
  if (gate !== 'open') return <SignIn expired={gate === 'expired'} onKey={(given) => use(given, 'open')} />;
  return (
    <Connected
      apiKey={key}
      onRefused={() => use(undefined, key === undefined ? 'closed' : 'expired')}
      onSignOut={key === undefined ? undefined : signOut}
    />
  );
}

interface ConnectedProps {
  apiKey: string | undefined;
  onRefused(): void;
  onSignOut: (() => void) | undefined;
}

function Connected({ apiKey, onRefused, onSignOut }: ConnectedProps): VNode {
  const [staleSeconds, setStaleSeconds] = useState<number>();
  const [refreshes, setRefreshes] = useState(0);
  const [news, setNews] = useState<{ text: string; id: number }>();
  const client = useMemo(
    () =>
      connect(apiKey, ({ status, ok, headers }) => {
        if (status === 401) onRefused();
        const stale = headers.get('concentrate-stale');
        if (ok) setStaleSeconds(stale === null ? undefined : Number(stale));
      }),
    [apiKey],
  );
  const store = useLoad(
    async (signal) => {
      const [{ value, revision = 0 }, caller] = await Promise.all([
        client.graph({ signal }).answer(),
        client.whoami({ signal }),
      ]);
      const catalog = new Catalog(value);
      return { catalog, revision, rights: rightsOf(caller, catalog), explained: explainer(client) };
    },
    [],
    refreshes,
  );
  const refresh = (): void => setRefreshes((count) => count + 1);
  // Nothing polls, since on Azure an open tab would keep an instance billed.
  useWindowListener('focus', () => {
    const compare = ({ revision }: Answer<unknown>): unknown => revision === store.value?.revision || refresh();
    client.health().answer().then(compare, refresh);
  });

  if (!store.value) {
    return (
      <main class="gate">
        <Brand />
        {!hasCode(store.error, 'unauthorized') && <Loaded load={store}>{() => null}</Loaded>}
        {onSignOut && store.error !== undefined && (
          <button type="button" onClick={onSignOut}>
            Sign out
          </button>
        )}
      </main>
    );
  }
  const announce = (text: string): void => setNews((last) => ({ text, id: (last?.id ?? 0) + 1 }));
  const session: Session = { client, ...store.value, refresh, announce };
  return (
    <SessionContext.Provider value={session}>
      <Shell onSignOut={onSignOut}>
        {store.error !== undefined && <Failure error={store.error} retry={store.retry} />}
        {staleSeconds !== undefined && (
          <Notice tone="warning" title="These values may be out of date">
            The service cannot reach its storage, and shows what it last read ({ago(staleSeconds)}).
          </Notice>
        )}
      </Shell>
      <div role="status">
        {news && (
          <p class="toast" key={news.id} onAnimationEnd={() => setNews(undefined)}>
            {news.text}
          </p>
        )}
      </div>
    </SessionContext.Provider>
  );
}
