/** Reads the file that `az appconfig kv export --profile appconfig/kvset` writes. */
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import { parseDocuments } from '../../formats/parse/parse.js';
import { listKeys } from '../importer.js';

/** What one label holds: values by their keys, and flags by their ids. */
export interface Labelled {
  values: Map<string, Json>;
  flags: Map<string, JsonObject>;
}

const FLAG_PREFIX = '.appconfig.featureflag/';
const FLAG_TYPE = 'application/vnd.microsoft.appconfig.ff+json';
const VAULT_TYPE = 'application/vnd.microsoft.appconfig.keyvaultref+json';
const SNAPSHOT_PROFILE = 'mime-profiles/snapshot-ref';
/** As Microsoft's providers tell JSON. */
const JSON_TYPE = /^application\/(?:[^/+]*\+)*json(?:\+[^/]*)?$/;

const SERVED_BY_ID = `are flags with another id, and are served as ${FLAG_PREFIX}<id>. An app that selects them by a prefix has to select "*" instead`;

/** An app's own list of `items` may well have keys, values and labels, but hardly `content_type` or `tags` too. */
export function isKvset(document: Json | undefined): boolean {
  if (!isObject(document) || !Array.isArray(document.items)) return false;
  const isExported = (item: Json): boolean =>
    isObject(item) && 'key' in item && ('content_type' in item || isObject(item.tags));
  return Object.keys(document).every((key) => key === 'items' || key === '$schema') && document.items.some(isExported);
}

/** By label, with `''` for none. Throws the faults of all the items. */
export async function readItems(
  document: Json | undefined,
  source: string,
  note: (text: string) => void,
): Promise<Map<string, Labelled>> {
  if (!isObject(document) || !Array.isArray(document.items)) {
    throw new Error(`${source} has no list of "items". Export the store with --profile appconfig/kvset.`);
  }
  const labels = new Map<string, Labelled>([['', { values: new Map(), flags: new Map() }]]);
  const remarks = new Map<string, string[]>();
  const faults: Error[] = [];
  /** By label and id. */
  const flagKeys = new Map<string, string>();
  for (const [index, item] of document.items.entries()) {
    const { key, value = null, label = null, content_type: type = null, tags } = isObject(item) ? item : {};
    const place = `${source}, item ${index + 1}${typeof key === 'string' ? ` (${quote(key)})` : ''}`;
    const fault = (cause: string): number => faults.push(new Error(`${place}: ${cause}`));
    if (typeof key !== 'string' || key === '') {
      fault('"key" is missing. Each item must be an object with a key and a value.');
      continue;
    }
    if (!isText(value) || !isText(label) || !isText(type)) {
      fault('"value", "label" and "content_type" must each be a string or null. Put numbers and JSON in quotes.');
      continue;
    }
    const remark = (text: string): unknown => remarks.get(text)?.push(key) ?? remarks.set(text, [key]);
    const name = label === null || label === '\0' ? '' : label.normalize('NFC');
    const own: Labelled = labels.get(name) ?? { values: new Map(), flags: new Map() };
    labels.set(name, own);
    const keep = <T>(map: Map<string, T>, id: string, kept: T): void => {
      if (map.has(id)) remark('are given twice for one label, and the later is used');
      map.set(id, kept);
    };
    const mediaType = type?.split(';')[0]?.trim().toLowerCase() ?? '';
    const json = JSON_TYPE.test(mediaType) && value !== null ? await parsed(value, place, note) : undefined;
    if (isObject(tags) && Object.keys(tags).length > 0) remark('have tags, which are left out');

    if (type?.includes(SNAPSHOT_PROFILE)) {
      remark('refer to snapshots, and are skipped. Export each snapshot with --snapshot, and import that');
    } else if (mediaType === FLAG_TYPE && key.startsWith(FLAG_PREFIX)) {
      if (!isObject(json)) {
        fault('the value of a feature flag must be a JSON object.');
        continue;
      }
      const id = typeof json.id === 'string' ? json.id : key.slice(FLAG_PREFIX.length);
      if (key !== FLAG_PREFIX + id) remark(SERVED_BY_ID);
      const other = flagKeys.get(JSON.stringify([name, id])) ?? key;
      flagKeys.set(JSON.stringify([name, id]), key);
      if (other === key) keep(own.flags, id, json);
      else {
        const lost = `${quote(other)} is left out, since ${quote(key)} has the same id and label`;
        note(`${source}: ${lost}. If they are two apps' flags, export each app's keys with --key, and import those.`);
        own.flags.set(id, json);
      }
    } else if (mediaType === VAULT_TYPE) {
      const uri = isObject(json) ? json.uri : undefined;
      if (typeof uri !== 'string') fault('the value of a Key Vault reference must be JSON with a "uri".');
      else keep(own.values, key, `@Microsoft.KeyVault(SecretUri=${uri})`);
    } else {
      if (isObject(json) && Object.keys(json).length > 0) remark('hold JSON objects, which are served key by key');
      if (json === undefined && mediaType && value !== null) remark('are kept as text, without their content type');
      keep(own.values, key, json === undefined ? value : json);
    }
  }
  if (faults.length > 0) throw new AggregateError(faults, '');
  for (const [text, keys] of remarks) note(`${source}: these keys ${text}: ${listKeys(keys)}.`);
  return labels;
}

function isText(value: Json): value is string | null {
  return value === null || typeof value === 'string';
}

/** The providers allow comments, and take what is not JSON as text. */
async function parsed(text: string, place: string, warn: (text: string) => void): Promise<Json | undefined> {
  const options = { format: 'json', source: `The value of ${place}`, dialect: 'import', warn } as const;
  return (await parseDocuments(text, options).catch(() => []))[0];
}
