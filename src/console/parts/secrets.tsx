/** Whether secrets are shown. The choice is not stored, so a page always opens with them masked. */
import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { masked } from '../../areas/secrets/secrets.js';
import { IconButton } from './icon.js';

const Secrets = createContext({ shown: false, show: (_: boolean): void => {} });

export function SecretsProvider({ children }: { children: ComponentChildren }): VNode {
  const [shown, show] = useState(false);
  return <Secrets.Provider value={{ shown, show }}>{children}</Secrets.Provider>;
}

export function useSecrets(): { shown: boolean; show(shown: boolean): void } {
  return useContext(Secrets);
}

/** For a description or a message. */
export function useMask(): (text: string) => string {
  const { shown } = useSecrets();
  return (text) => (shown ? text : String(masked([], text)));
}

export function SecretsButton(): VNode {
  const { shown, show } = useSecrets();
  const [icon, label] = shown ? (['shown', 'Mask secrets'] as const) : (['masked', 'Show secrets'] as const);
  return <IconButton icon={icon} label={label} onClick={() => show(!shown)} />;
}

/** Stands in for the editor, which only ever holds the true text. */
export function Covered({ text, editable }: { text: string; editable: boolean }): VNode {
  const { show } = useSecrets();
  return (
    <div class="editor covered">
      <p>
        <span class="muted">This definition seems to hold secrets.</span>
        <button type="button" onClick={() => show(true)}>
          {editable ? 'Show secrets and edit' : 'Show them'}
        </button>
      </p>
      <pre>{text}</pre>
    </div>
  );
}
