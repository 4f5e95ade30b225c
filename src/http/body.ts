import type { Area } from '../areas/area.js';
import { isObject, type Json, type JsonObject } from '../base/json.js';
import { LIMITS, MIB } from '../base/limits.js';
import { isProblem, Problem, type ProblemCode } from '../base/problem.js';
import { unknownField } from '../base/unknown-field.js';
import { pacer } from '../store/pace.js';
import { keepNotes, type Note } from './body-notes.js';
import type { Context } from './exchange.js';

interface BodyKind {
  maxBytes: number;
  limit: string;
  /** The code for a body that cannot be read. */
  code: ProblemCode;
}

const BODY_KINDS = {
  area: { maxBytes: LIMITS.areaTextBytes, limit: `${LIMITS.areaBytes / MIB} MiB an area`, code: 'invalid_area' },
  apply: { maxBytes: LIMITS.applyBytes, limit: `${LIMITS.applyBytes / MIB} MiB an apply`, code: 'invalid_area' },
  context: { maxBytes: 32 * 1024, limit: '32 KiB', code: 'invalid_syntax' },
  fields: { maxBytes: MIB, limit: '1 MiB', code: 'invalid_request' },
} satisfies Record<string, BodyKind>;

type Kind = keyof typeof BODY_KINDS;

export function tooLarge(kind: Kind): Problem {
  return new Problem('too_large', `The body is past the limit of ${BODY_KINDS[kind].limit}. Send less at a time.`);
}

function tooManyValues(): Problem {
  const limit = LIMITS.bodyValues.toLocaleString('en-US');
  return new Problem('too_large', `The body is past the limit of ${limit} values. Send less at a time.`);
}

/** Stops at the first byte that is past a limit, or for which the instance has no room. */
export async function readBytes({ request, limits: { bodyLimit }, share }: Context, kind: Kind): Promise<Buffer> {
  const admit = (length: number): void => {
    if (length > BODY_KINDS[kind].maxBytes) throw tooLarge(kind);
    if (bodyLimit && length > bodyLimit.bytes) {
      const limit = `${Number((bodyLimit.bytes / MIB).toFixed(2))} MiB`;
      throw new Problem('too_large', `The body is past this deployment's limit of ${limit}. ${bodyLimit.advice}`);
    }
    share().take('bytes', length);
  };
  admit(Number(request.headers.get('content-length')) || 0);
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of request.chunks?.() ?? [new Uint8Array(await request.arrayBuffer())]) {
    length += chunk.length;
    admit(length);
    chunks.push(chunk);
  }
  const [only] = chunks;
  return only && chunks.length === 1 ? Buffer.from(only.buffer, only.byteOffset, length) : Buffer.concat(chunks);
}

/** JSON, unless the type says YAML: `curl -d` calls everything a form. */
async function readBody(context: Context, kind: Kind): Promise<Json> {
  const { request } = context;
  const { code } = BODY_KINDS[kind];
  const bytes = await readBytes(context, kind);
  if (bytes.length === 0) {
    throw new Problem(
      code,
      'The body is empty. Send JSON with a Content-Length: Azure Functions drops a chunked body.',
    );
  }
  const format = /^[^;]*ya?ml\s*(;|$)/i.test(request.headers.get('content-type') ?? '') ? 'yaml' : 'json';
  const { parseValue } = await import('../formats/parse/parse.js');
  const pause = pacer(context.store.clock);
  const progress = (values: number): Promise<void> | undefined => {
    if (values > LIMITS.bodyValues) throw tooManyValues();
    context.share().take('values', values);
    return pause();
  };
  const notes: Note[] = [];
  const warn = (message: string, path: Note['path'] = []): void => void notes.push({ message, path: [...path] });
  const body = await parseValue(bytes, { format, source: 'body', progress, warn }).catch((error: unknown) => {
    throw isProblem(error, 'invalid_syntax') ? new Problem(code, error.message, error.fields) : error;
  });
  keepNotes(request, body, notes);
  return body;
}

export async function readArea(context: Context, name?: string): Promise<Area> {
  const value = await readBody(context, 'area');
  const pause = pacer(context.store.clock);
  const area = (await import('../areas/parse-area.js')).parseArea(value, name);
  await pause();
  return area;
}

/** A body that must be an object, with no fields but the route's if it names them. */
export async function readObject(context: Context, kind: Kind = 'fields'): Promise<JsonObject> {
  const value = await readBody(context, kind);
  if (!isObject(value)) throw new Problem(BODY_KINDS[kind].code, 'The body must be a JSON object.');
  const { fields } = context.operation;
  if (!fields) return value;
  const known = [...fields, 'message', 'expectRevision'];
  const unknown = Object.keys(value).find((field) => !known.includes(field));
  if (unknown !== undefined) throw new Problem('invalid_request', `The body has an ${unknownField(unknown, known)}`);
  return value;
}
