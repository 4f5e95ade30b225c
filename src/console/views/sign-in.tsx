import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { hasCode } from '../../client/error.js';
import { Brand } from '../parts/icon.js';
import { Failure, Notice } from '../parts/states.js';
import { connect } from '../session.js';

export function SignIn({ expired, onKey }: { expired: boolean; onKey(key: string): void }): VNode {
  const [key, setKey] = useState('');
  const [{ busy, error }, setAttempt] = useState<{ busy?: boolean; error?: unknown }>({});
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    document.title = 'Sign in · Concentrate';
    input.current?.focus();
  }, []);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    setAttempt({ busy: true });
    try {
      await connect(key).history({ limit: 1 });
      onKey(key);
    } catch (error) {
      setAttempt({ error });
      input.current?.select();
    }
  };
  return (
    <main class="gate">
      <Brand />
      <form class="card" onSubmit={submit}>
        <h1>Sign in</h1>
        {expired && error === undefined && (
          <Notice tone="warning" title="Your key is no longer accepted">
            Sign in again. Your drafts are kept.
          </Notice>
        )}
        {hasCode(error, 'unauthorized') ? (
          <Notice tone="danger" title="That key was not accepted">
            {error.message}
          </Notice>
        ) : (
          error !== undefined && <Failure error={error} />
        )}
        <label>
          Key
          <input
            ref={input}
            type="password"
            required
            autocomplete="off"
            value={key}
            onInput={(event) => setKey(event.currentTarget.value)}
          />
        </label>
        <button type="submit" class="primary" disabled={busy}>
          Sign in
        </button>
        <p class="muted">The key is kept in this tab only, until you close it or sign out.</p>
      </form>
    </main>
  );
}
