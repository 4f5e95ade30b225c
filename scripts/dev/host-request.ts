/** How the real Functions host reads a request's path, query and headers. */
import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';

const TAIL = '%[89ab][0-9a-f]';
const ESCAPED_CHARACTER = new RegExp(
  `(?!%2f)%[0-7][0-9a-f]|%[cd][0-9a-f]${TAIL}|%e[0-9a-f](?:${TAIL}){2}|%f[0-4](?:${TAIL}){3}`,
  'gi',
);

/**
 * The path that the host routes: decoded, and then rid of `.` and `..`. An escaped slash stays as it is, and so does an
 * escape that is not UTF-8.
 */
export function segmentsOf(path: string): string[] {
  const decoded = path.includes('%') ? path.replace(ESCAPED_CHARACTER, decodeOrKeep) : path;
  const segments = decoded.slice(1).split('/');
  if (!decoded.includes('/.')) return segments;
  const kept: string[] = [];
  for (const [index, segment] of segments.entries()) {
    if (segment === '..') kept.pop();
    if (segment !== '.' && segment !== '..') kept.push(segment);
    else if (index === segments.length - 1) kept.push('');
  }
  return kept;
}

/** The path in an app's `request.url`. What looks like an escape is not escaped again, so `%252F` comes out as `%2F`. */
export function rebuiltPath(segments: string[]): string {
  return `/${segments.join('/')}`.replace(/%(?![0-9a-f]{2})|[^\w%\-.~!$&'()*+,;=:@/]+/gi, encodeURIComponent);
}

function decodeOrKeep(escaped: string): string {
  try {
    return decodeURIComponent(escaped);
  } catch {
    return escaped;
  }
}

/** Gives a function from a path's segments to the template's parameters. Letter case is ignored. */
export function matcher(template: string): (segments: string[]) => Record<string, string> | undefined {
  const parts = template.split('/').map((part) => {
    const [, rest, name, optional] = /^\{(\*?)(\w+)(\??)\}$/.exec(part) ?? [];
    return { literal: part.toLowerCase(), rest, name, optional };
  });
  return (segments) => {
    const params: Record<string, string> = {};
    for (const [index, { literal, rest, name, optional }] of parts.entries()) {
      const segment = segments[index] ?? '';
      if (name && rest) return { ...params, [name]: segments.slice(index).join('/') };
      if (name && segment) params[name] = segment;
      else if (name ? !optional : segment.toLowerCase() !== literal) return undefined;
    }
    return segments.slice(parts.length).join('/') === '' ? params : undefined;
  };
}

/** Keys that differ only by case become one, spelt as the second, with their values joined by commas. */
export function mergedQuery(search: string): Record<string, { value: string }> {
  const merged = new Map<string, [key: string, values: string[]]>();
  for (const [key, value] of new URLSearchParams(search)) {
    const entry = merged.get(key.toLowerCase()) ?? [key, []];
    if (entry[1].push(value) === 2) entry[0] = key;
    merged.set(key.toLowerCase(), entry);
  }
  return Object.fromEntries([...merged.values()].map(([key, values]) => [key, { value: values.join(',') }]));
}

/**
 * A repeated header is joined with commas, even one of which Node would keep only the first. Node reads a header's
 * bytes as Latin-1, and the host as UTF-8. The library then throws on what is past Latin-1.
 */
export function headersOf(incoming: IncomingMessage): IncomingHttpHeaders {
  const { headers, rawHeaders } = incoming;
  if (rawHeaders.length > 2 * Object.keys(headers).length) {
    for (const [name, values] of Object.entries(incoming.headersDistinct)) headers[name] = values?.join(',');
  }
  for (const [name, value] of Object.entries(headers)) {
    const bytes = typeof value === 'string' && /[\x80-\xff]/.test(value) ? Buffer.from(value, 'latin1') : undefined;
    if (bytes && isUtf8(bytes)) headers[name] = bytes.toString();
  }
  return headers;
}
