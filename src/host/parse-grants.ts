import { isObject, type Json } from '../base/json.js';
import { unknownField } from '../base/unknown-field.js';
import { expiryOf } from '../http/access/expiry.js';
import { type Grant, keyDigest, PATTERN_FIELDS } from '../http/access/grants.js';
import { badSetting } from './bad-setting.js';

const PROOFS = ['key', 'sha256', 'oid', 'role'];
const FIELDS = ['name', ...PROOFS, ...PATTERN_FIELDS, 'expires'];
const EXAMPLE = '[{"name": "ci", "key": "…", "read": ["*"], "write": ["orders-*"]}]';

/** No message here quotes a value, since any of them may be a key. */
export function parseGrants(given: { value: unknown; name: string } | undefined): Grant[] {
  if (!given) return [];
  const list = typeof given.value === 'string' ? parseQuietly(given.value) : given.value;
  if (!Array.isArray(list)) throw badSetting(given.name, `must be a JSON array of grants, such as ${EXAMPLE}.`);
  const digests = new Set<string>();
  return list.map((item: Json, index) => {
    const refuse = (reason: string): Error => badSetting(`${given.name}: grant ${index + 1}`, reason);
    const grant = parseGrant(item, refuse);
    const digest = keyDigest(grant);
    if (digest && digests.has(digest)) throw refuse('has the same key as an earlier one. Give each its own.');
    if (digest) digests.add(digest);
    return grant;
  });
}

function parseGrant(item: Json, refuse: (reason: string) => Error): Grant {
  if (!isObject(item)) throw refuse(`must be an object, as in ${EXAMPLE}.`);
  const unknown = Object.keys(item).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined) {
    throw refuse(
      /^[a-z]{1,12}$/i.test(unknown)
        ? `has an ${unknownField(unknown, FIELDS)}`
        : `may have only: ${FIELDS.join(', ')}.`,
    );
  }
  const isText = (value: Json | undefined): value is string => typeof value === 'string' && value.trim() !== '';
  const { name, sha256, expires } = item;
  if (!isText(name)) throw refuse('needs a "name".');
  const proofs = PROOFS.filter((field) => item[field] !== undefined);
  if (proofs.length !== 1 || !proofs.every((field) => isText(item[field]))) {
    throw refuse(`needs exactly one of ${PROOFS.join(', ')}, as text that is not empty.`);
  }
  if (isText(sha256) && !/^[0-9a-f]{64}$/i.test(sha256)) throw refuse('needs 64 hex digits in "sha256".');
  for (const field of PATTERN_FIELDS) {
    const patterns = item[field] ?? [];
    if (!Array.isArray(patterns) || !patterns.every(isText))
      throw refuse(`needs a list of patterns in "${field}", such as ["*"].`);
  }
  // A time in the past is no fault: the service must start although a grant has run out.
  if (expires !== undefined && (!isText(expires) || expiryOf(expires) === undefined)) {
    throw refuse('needs a date, a time and a zone in "expires", such as "2030-01-31T00:00:00Z".');
  }
  return { ...item, name };
}

function parseQuietly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
