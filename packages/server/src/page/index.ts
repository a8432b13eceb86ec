import type { IncomingMessage, ServerResponse } from 'node:http';

/** The page talks to this server alone, and the browser refuses any string that it is handed as HTML or script. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

/** Answers a GET or HEAD for one of the page's files. False, with nothing sent, if the path names none. */
export async function servePage(
  pathname: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<boolean> {
  const { assets } = await import('#page-assets');
  const asset = assets.get(pathname);
  if (!asset) return false;
  const headers = {
    'Content-Security-Policy': POLICY,
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'no-referrer',
    // The browser asks every time, so an upgraded server never runs under an old page.
    'Cache-Control': 'no-cache',
    ETag: asset.etag,
  };
  if (request.headers['if-none-match']?.includes(asset.etag)) {
    response.writeHead(304, headers).end();
  } else {
    const length = Buffer.byteLength(asset.text);
    response.writeHead(200, { ...headers, 'Content-Type': asset.contentType, 'Content-Length': length });
    response.end(request.method === 'HEAD' ? undefined : asset.text);
  }
  return true;
}
