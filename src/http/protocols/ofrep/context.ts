import { isObject } from '../../../base/json.js';
import { Problem } from '../../../base/problem.js';
import { readBytes } from '../../body.js';
import type { Context } from '../../exchange.js';
import type { User } from './evaluate.js';

/** Microsoft's flags know a user by id and groups alone, so the context's other fields are left unread. */
export async function readUser(exchange: Context): Promise<User> {
  const body = parse(await readBytes(exchange, 'context'));
  const context = isObject(body) ? (body.context ?? {}) : undefined;
  if (!isObject(context)) throw invalidContext('The body must be {"context": {"targetingKey": …}}.');
  const { targetingKey = null, groups = null } = context;
  if (targetingKey !== null && typeof targetingKey !== 'string') {
    throw invalidContext('"targetingKey" must be a string. Put a number in quotes.');
  }
  if (groups !== null && !(Array.isArray(groups) && groups.every((group) => typeof group === 'string'))) {
    throw invalidContext('"groups" must be a list of strings.');
  }
  return { userId: targetingKey || undefined, groups: groups?.length ? groups : undefined };
}

function parse(bytes: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    const fault = bytes.length === 0 ? 'is empty, as a chunked one is in Azure Functions' : 'is not JSON in UTF-8';
    const message = `The body ${fault}. Send {"context": {"targetingKey": …}}, with a Content-Length.`;
    throw new Problem('invalid_syntax', message, { errorCode: 'PARSE_ERROR' });
  }
}

function invalidContext(message: string): Problem {
  return new Problem('invalid_request', message, { errorCode: 'INVALID_CONTEXT' });
}
