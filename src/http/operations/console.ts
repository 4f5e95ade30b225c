import { sameEtag } from '../../store/journal/etag.js';
import { type Handler, headersFor } from '../exchange.js';

let compressed: Uint8Array | undefined;

function takesGzip(acceptEncoding: string | null): boolean {
  return (acceptEncoding ?? '').split(',').some((coding) => /^gzip(?!\s*;\s*q=0(?:\.0*)?$)\b/i.test(coding.trim()));
}

export const getConsole: Handler = async ({ request }) => {
  const { html, policy, etag } = await (await import('../console-page.js')).readPage();
  const headers = {
    ...headersFor('text/html; charset=utf-8'),
    // The page holds no config, so a browser may keep it until the next release.
    'cache-control': 'no-cache',
    etag: `W/${etag}`,
    vary: 'accept-encoding',
    'content-security-policy': policy,
    'cross-origin-opener-policy': 'same-origin',
    'referrer-policy': 'same-origin',
  };
  if (sameEtag(request.headers.get('if-none-match') ?? '', etag)) return { status: 304, headers };
  if (!takesGzip(request.headers.get('accept-encoding'))) return { status: 200, headers, body: html };
  // The Functions host compresses nothing itself.
  compressed ??= (await import('node:zlib')).gzipSync(html);
  return { status: 200, headers: { ...headers, 'content-encoding': 'gzip' }, body: compressed };
};

export const redirectToConsole: Handler = () => ({
  status: 302,
  headers: { location: '/console', 'cache-control': 'no-store' },
});
