/** Users' names, keys and values, as they are shown everywhere. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Json } from '../../base/json.js';
import { hrefOf, type Tab } from '../model/routes.js';
import { counted, pathText, valueText, visible } from '../model/wording.js';
import { useSession } from '../session.js';
import { useMasking } from './masking.js';
import { Paged } from './paged.js';
import { useSecrets } from './secrets.js';

const SHORT = 400;
/** The style sheet has this many colours for layers. */
const HUES = 6;

/** `path` is the value's place in its config, and helps to tell whether it is a secret. */
export function Value({ path, value }: { path: string; value: Json }): VNode {
  const { mask, state } = useMasking();
  const { shown } = useSecrets();
  const [whole, setWhole] = useState(false);
  // The text that was asked for, so that another value in this place is masked again.
  const [revealed, setRevealed] = useState<string>();
  const plain = valueText(value);
  if (state === 'loading' && !shown)
    return (
      <code class="value" aria-busy="true">
        …
      </code>
    );
  const covered = shown ? plain : valueText(mask(path, value));
  const text = revealed === plain ? plain : covered;
  const cut = !whole && text.length > SHORT;
  return (
    <>
      <code class={`value ${typeof value}`}>{cut ? `${text.slice(0, SHORT)}…` : text}</code>
      {covered !== plain && (
        <button type="button" class="link reveal" onClick={() => setRevealed(text === plain ? undefined : plain)}>
          {text === plain ? 'Mask' : 'Show'}
        </button>
      )}
      {cut && (
        <button type="button" class="link" onClick={() => setWhole(true)}>
          Show all {counted(text.length, 'character')}
        </button>
      )}
    </>
  );
}

export function Path({ path }: { path: string }): VNode {
  const shown = pathText(path);
  const last = shown.lastIndexOf('/') + 1;
  return (
    <code class="path">
      <span>{visible(shown.slice(0, last))}</span>
      {last > 1 && <wbr />}
      {visible(shown.slice(last))}
    </code>
  );
}

/** A link, unless the area is gone or hidden from the caller. */
export function AreaName({ area, view = 'values' }: { area: string; view?: Tab }): VNode {
  const name = <bdi>{area}</bdi>;
  return useSession().catalog.node(area) ? <a href={hrefOf({ view, area })}>{name}</a> : name;
}

export function layerClass(area: string, layers: readonly string[]): string {
  return `layer hue-${layers.indexOf(area) % HUES}`;
}

/** One of an area's layers, in the colour that it has throughout the view. */
export function Layer({ area, layers }: { area: string; layers: readonly string[] }): VNode {
  return (
    <span class={layerClass(area, layers)}>
      <AreaName area={area} />
    </span>
  );
}

export function AreaNames({ areas, first = 8, view }: { areas: readonly string[]; first?: number; view?: Tab }): VNode {
  return (
    <div class="names">
      <Paged items={areas} first={first}>
        {(shown) => shown.map((area) => <AreaName key={area} area={area} view={view} />)}
      </Paged>
    </div>
  );
}
