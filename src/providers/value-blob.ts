import { blobOf } from '../areas/area.js';
import { isObject } from '../base/json.js';
import { type AreaBlob, digestOf } from './provider.js';

/** For providers that hold parsed values: shows one as the blob it would be. Its content is its version. */
export function valueBlob(name: string, value: unknown): AreaBlob {
  // A database row has null where an area has no field.
  const fields = isObject(value) && Object.entries(value).filter(([, field]) => field !== null);
  const bytes = blobOf(fields ? { area: name, ...Object.fromEntries(fields) } : value);
  const digest = digestOf(bytes);
  return { name, version: digest, digest, bytes };
}
