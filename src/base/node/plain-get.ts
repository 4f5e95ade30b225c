/** A GET with Node's own `http`, for a process that has just started: `fetch` and the Azure SDK are slow to load. */
import type { IncomingHttpHeaders, RequestOptions } from 'node:http';
import { builtin } from './builtin.js';

export interface PlainAnswer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** `plainGet` knows nothing of proxies, so where one is named, requests are left to a library that does. */
export function namesProxy(env: Record<string, string | undefined>): boolean {
  return ['HTTPS_PROXY', 'HTTP_PROXY', 'ALL_PROXY'].some((name) => env[name] || env[name.toLowerCase()]);
}

export function httpFor({ protocol }: URL): Pick<typeof import('node:http'), 'get' | 'Agent'> {
  return protocol === 'https:' ? builtin('node:https') : builtin('node:http');
}

/** Follows no redirect, and fails if the body breaks off. */
export function plainGet(url: URL, options: RequestOptions): Promise<PlainAnswer> {
  return new Promise((resolve, reject) => {
    httpFor(url)
      .get(url, options, (response) => {
        const { statusCode: status = 0, headers } = response;
        const chunks: Buffer[] = [];
        response
          .on('data', (chunk: Buffer) => chunks.push(chunk))
          .on('end', () => resolve({ status, headers, body: Buffer.concat(chunks) }))
          .on('error', reject);
      })
      .on('error', reject);
  });
}
