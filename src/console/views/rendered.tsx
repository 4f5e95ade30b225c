import type { VNode } from 'preact';
import { type JsonObject, jsonEqual } from '../../base/json.js';
import type { TextFormat } from '../../client/client.js';
import { render } from '../../formats/render/render.js';
import { useMasking } from '../parts/masking.js';
import { useSecrets } from '../parts/secrets.js';
import { Loaded } from '../parts/states.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';

interface RenderedProps {
  area: string;
  /** The revision that the masking knows. */
  at: number | undefined;
  format: TextFormat;
}

/** The resolved config as an app would get it. */
export function Rendered({ area, at, format }: RenderedProps): VNode {
  const { client, announce } = useSession();
  const { shown } = useSecrets();
  const { mask } = useMasking();
  const load = useLoad(
    async (signal) => {
      const config = await client.get(area, { revision: at, signal });
      const textOf = async (values: JsonObject): Promise<string> =>
        format === 'json' ? JSON.stringify(values, null, 2) : render(values, format, undefined, area);
      const text = await (format === 'json' ? textOf(config) : client.get(area, { format, revision: at, signal }));
      // Each format escapes in its own way, so the values are masked and then written again.
      const hidden = mask('', config) as JsonObject;
      return { text, covered: jsonEqual(hidden, config) ? text : await textOf(hidden) };
    },
    [area, at, format],
  );
  const copy = async (text: string): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      announce('Copied');
    } catch {
      announce('The browser allows no copying here. Select the text instead.');
    }
  };
  return (
    <Loaded load={load}>
      {({ text, covered }) => (
        <div class="card rendered">
          <button type="button" onClick={() => copy(text)}>
            {shown || covered === text ? 'Copy' : 'Copy with secrets'}
          </button>
          <pre>{shown ? text : covered}</pre>
        </div>
      )}
    </Loaded>
  );
}
