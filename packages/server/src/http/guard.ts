// Who is calling, and whether a web page from elsewhere put them up to it.
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import type { Access, Rights } from '../access/access.js';
import { HttpError } from './call.js';

export function authenticate(access: Access, request: IncomingMessage, params: URLSearchParams): Rights {
  const token = tokenOf(request.headers.authorization, params);
  const rights = token ? access.forToken(token) : undefined;
  if (rights) return rights;
  const problem = token
    ? 'This server does not know that token. Check it, or make one with "marquise keygen --token".'
    : 'This server needs a token. Send it as "Authorization: Bearer TOKEN".';
  // Asking for Basic would have browsers remember it, and send it on behalf of any site.
  throw new HttpError(401, 'UNAUTHORIZED', problem, { 'www-authenticate': 'Bearer' });
}

/** InfluxDB 1 clients know only a user and a password. The password is the token, and the user can be anything. */
function tokenOf(authorization: string | undefined, params: URLSearchParams): string | undefined {
  if (authorization === undefined) return params.get('p') ?? undefined;
  const [, scheme = '', rest = ''] = /^(\w+) +(\S+)$/.exec(authorization) ?? [];
  if (!/^(basic|bearer|token)$/i.test(scheme)) return undefined;
  const text = /^basic$/i.test(scheme) ? Buffer.from(rest, 'base64').toString() : rest;
  return text.slice(text.indexOf(':') + 1);
}

/**
 * With no credentials, reaching the port is all it takes, and any page in the user's browser can reach loopback. A page
 * that calls across sites says so in its headers. One that has pointed its own name at this address gives that name as
 * the host, so only names that no stranger controls are taken.
 */
export function refuseOtherSites({ headers }: IncomingMessage, hostNames: readonly string[], isPage: boolean): void {
  const { host, origin } = headers;
  const name = host
    ?.replace(/:\d*$/, '')
    .replace(/^\[(.*)\]$/, '$1')
    .toLowerCase();
  if (name !== undefined && !isIP(name) && name !== 'localhost' && !hostNames.includes(name)) {
    throw new HttpError(
      403,
      'BAD_HOST',
      'A server with no credentials answers only to its address, "localhost" and the names given to --host-names.',
    );
  }
  const isForeign = origin !== undefined && origin.replace(/^https?:\/\//, '') !== host;
  // A link to the page may stand on any site.
  if (isForeign || (!isPage && /^(cross|same)-site$/.test(String(headers['sec-fetch-site'])))) {
    throw new HttpError(403, 'CROSS_SITE', 'This server refuses cross-origin requests from browsers.');
  }
}
