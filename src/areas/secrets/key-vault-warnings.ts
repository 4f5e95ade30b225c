/** Finds what was meant as a Key Vault reference, and would reach an app as that text or stop its start. */
import type { Warning } from '../../api/types.js';
import type { Json, JsonObject } from '../../base/json.js';
import { eachPaced, type Pause } from '../../base/pause.js';
import { follow, toPointer } from '../../base/pointer.js';
import type { Area } from '../area.js';
import { originOf } from '../origin.js';
import { isReference, namesSecret, uriOf } from './key-vault-reference.js';
import { finderIn, shortPointer } from './written.js';

/** Neither a resource type, `Microsoft.KeyVault/vaults`, nor a sentence that mentions references. */
const ATTEMPT = /^\s*@Microsoft\.KeyVault|(?:Microsoft\.|@)KeyVault ?\(/i;
const OPENING = /@Microsoft\.KeyVault\(/gi;
const WHOLE = /@Microsoft\.KeyVault\([^()]{0,1000}\)/i;
const VAULT_HOST = /^https:\/\/[a-z\d-]+\.vault\.(?:azure\.net|azure\.cn|usgovcloudapi\.net)(?::443)?\//i;
const ADVICE = 'Write @Microsoft.KeyVault(SecretUri=https://<vault>.vault.azure.net/secrets/<name>)';

/** A layer is shared by the areas that inherit it, and few hold a reference. */
const mentions = new WeakMap<Area, boolean>();

interface Change {
  area: string;
  /** Those that resolve to `now`, winner first. */
  layers: readonly Area[];
  /** The config before and after, with its references expanded. */
  was: JsonObject;
  now: JsonObject;
  canRead(area: string): boolean;
}

/** Warns of each such value that is new to an area. All the areas that inherit one give the same `cause`. */
export async function warnOfVaultReferences(
  { area: subject, layers, was, now, canRead }: Change,
  pause: Pause,
  warn: (warning: Warning, cause: string) => void,
): Promise<void> {
  if (!canRead(subject) || !layers.some(mentionsVault)) return;
  const wasThere = finderIn(was);
  await eachPaced(stringsIn(now, []), pause, ([keys, text]) => {
    if (!ATTEMPT.test(text) || wasThere(keys, text)) return;
    // Its descendants fill that in.
    if (layers[0]?.template && text.includes('${') && layers.some(({ expand }) => expand)) return;
    const fault = faultOf(text);
    if (!fault) return;
    const from = originOf(layers, now, toPointer(keys));
    const origin = layers.find((layer) => layer.area === from);
    const written = follow(origin?.config, keys);
    const isPasted =
      typeof written === 'string' && written !== text && written.includes('${') && !ATTEMPT.test(written);
    const area = origin && written === text && canRead(origin.area) ? origin.area : subject;
    const path = shortPointer(['config', ...keys]);
    const message = `${area}: ${path} ${fault === INSIDE_TEXT && isPasted ? PASTED : fault}.`;
    warn({ code: 'invalid_key_vault_reference', area, path, message }, `${from}${path}=${text}`);
  });
}

const ONLY_WHOLE =
  'Only a whole value is resolved, so apps get the reference as text. Keep the whole text in the vault, or let the app join the parts';
const INSIDE_TEXT = `has a Key Vault reference inside a longer text. ${ONLY_WHOLE}`;
const PASTED = `has a "\${…}" that pastes a Key Vault reference into a longer text. ${ONLY_WHOLE}`;

function faultOf(text: string): string | undefined {
  if (!isReference(text) || (text.match(OPENING)?.length ?? 0) > 1) {
    return WHOLE.test(text)
      ? INSIDE_TEXT
      : `is a misspelled or unclosed Key Vault reference, so apps get it as text. ${ADVICE}`;
  }
  if (!namesSecret(text)) return `is a Key Vault reference that names no secret, so no app can resolve it. ${ADVICE}`;
  if (VAULT_HOST.test(uriOf(text))) return undefined;
  return `is a Key Vault reference to a host that is no vault of Azure's, so the loader refuses it. ${ADVICE}`;
}

function mentionsVault(layer: Area): boolean {
  const known = mentions.get(layer) ?? /KeyVault/i.test(JSON.stringify(layer.config));
  mentions.set(layer, known);
  return known;
}

function* stringsIn(value: Json, keys: string[]): Generator<[keys: string[], text: string]> {
  if (typeof value === 'string') yield [keys, value];
  else if (typeof value === 'object' && value !== null) {
    for (const [key, each] of Object.entries(value)) yield* stringsIn(each, [...keys, key]);
  }
}
