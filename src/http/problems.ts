import { STATUS_CODES } from 'node:http';
import type { ProblemBody } from '../api/types.js';
import { Problem, quote } from '../base/problem.js';
import type { Log } from '../store/caller.js';
import { type ApiRequest, type ApiResponse, headersFor, isRead, JSON_TYPE, type Operation } from './exchange.js';
import { pathOf } from './router.js';

/** A refusal that healthy apps get all day, such as for a key that they poll and that is not set. It is not logged. */
export class Routine extends Problem {}

/** The one place where a failure becomes a response, and a line of the log. */
export function failure(
  error: unknown,
  request: Pick<ApiRequest, 'method' | 'url'> & Partial<ApiRequest>,
  log: Log,
  operation?: Operation,
): ApiResponse {
  const problem =
    error instanceof Problem
      ? error
      : new Problem('internal_error', 'The service failed. Its log says where.', {}, { cause: error });
  const { status, code, message, fields } = problem;
  // A refusal's text may quote what the caller sent, so only its code is logged.
  const line = `${request.method} ${quote(pathOf(request.url))} ${status} ${code}`;
  if (status >= 500) log('error', `${line}: ${message}${whereOf(problem.cause)}`);
  else if (!(problem instanceof Routine)) log('warn', line);

  const foreign = operation?.errors === 'ofrep' && ofrepFields(problem, request.params?.key);
  const headers = headersFor(foreign ? JSON_TYPE : 'application/problem+json; charset=utf-8');
  if (status === 401) headers['www-authenticate'] = 'Bearer realm="concentrate"';
  if (status === 503) headers['retry-after'] = code === 'issuer_unavailable' ? '10' : '1';
  if (Array.isArray(fields.allow)) headers.allow = fields.allow.join(', ');
  const body: ProblemBody = {
    type: 'about:blank',
    title: STATUS_CODES[status] ?? 'Error',
    status,
    code,
    detail: message,
    message,
    ...(status === 503 && !isRead(request, operation) && { written: 'none' }),
    ...fields,
  };
  return { status, headers, body: JSON.stringify(foreign ? { ...foreign, code, detail: message } : body) };
}

function ofrepFields({ fields, status, message }: Problem, key: string | undefined): Record<string, unknown> {
  const errorCode = fields.errorCode ?? (key && status === 404 ? 'FLAG_NOT_FOUND' : 'GENERAL');
  return { key: key || undefined, errorCode, errorDetails: message };
}

/** An unexpected error's kind and place. Its message stays out, since it may hold a config value or a key. */
export function whereOf(cause: unknown): string {
  if (!(cause instanceof Error)) return '';
  const stack = cause.stack ?? '';
  const frames = stack.slice(stack.indexOf(cause.message) + cause.message.length).match(/^\s+at .*$/gm) ?? [];
  const parts = [cause.name, (cause as NodeJS.ErrnoException).code, ...frames.slice(0, 3).map((frame) => frame.trim())];
  return ` [${parts.filter(Boolean).join(' ')}]`;
}
