// What a URL and its options mean: where to post, in which format, and as whom.
import { unescape as decodeLeniently } from 'node:querystring';
import { CLIENT_OPTIONS, httpDestination, optionCheck, typeError } from '@marquise/types/internal';

export interface HttpTransportOptions {
  /** An API token. One that names its scheme, as in `Bearer abc`, is sent as it is. */
  readonly token?: string;
  /** Basic credentials, which can also stand in the URL. A token goes before them. */
  readonly username?: string;
  readonly password?: string;
  /** PEM text: an authority to trust in place of the usual ones, and a certificate and key of the client's own. */
  readonly tls?: { readonly ca?: string | Buffer; readonly cert?: string | Buffer; readonly key?: string | Buffer };
  /** Whether to compress request bodies. Default true. */
  readonly gzip?: boolean;
}

const checkOptionNames = optionCheck<HttpTransportOptions>()('The HTTP transport', [
  'token',
  'username',
  'password',
  'tls',
  'gzip',
]);

/** Everything secret is in private fields, so that inspecting a transport shows none of it. */
export class Endpoint {
  readonly destination: string;
  /** A URL that names no write path stands for a Marquise server, which takes whole batches. */
  readonly isMarquise: boolean;
  /** Mimir, and Grafana Cloud which runs it, name themselves in no header. But the path is theirs alone. */
  readonly isMimir: boolean;
  readonly #url: URL;
  readonly #authorization: string | undefined;
  readonly #secrets: string[];

  /** With `isPlain`, the URL is taken as it is, for a protocol other than ours and InfluxDB's. */
  constructor(text: string, options: HttpTransportOptions, isPlain = false) {
    checkOptionNames(options, CLIENT_OPTIONS);
    this.destination = httpDestination(text);
    for (const name of ['token', 'username', 'password'] as const) {
      if (options[name] !== undefined && typeof options[name] !== 'string') {
        throw typeError('BAD_OPTION', `${name} has the type ${typeof options[name]}. Give a string, or leave it out.`);
      }
    }
    const url = new URL(text);
    const { username = decodeLeniently(url.username), password = decodeLeniently(url.password) } = options;
    const basic = username || password ? Buffer.from(`${username}:${password}`).toString('base64') : undefined;
    this.isMarquise =
      !isPlain && url.pathname.endsWith('/') && !url.searchParams.has('db') && !url.searchParams.has('bucket');
    // In a header, a token that is given as `?p=` reaches reads too, whose URLs are their own.
    const inQuery = this.isMarquise && !basic ? url.searchParams.get('p') : null;
    const token = checkToken(options.token ?? (inQuery && /^[!-~]+$/.test(inQuery) ? inQuery : undefined));
    const isV3 = url.pathname.endsWith('/api/v3/write_lp');
    if (token) this.#authorization = token.includes(' ') ? token : `${isV3 || isPlain ? 'Bearer' : 'Token'} ${token}`;
    else this.#authorization = basic && `Basic ${basic}`;

    const shown = new URL(this.destination).searchParams;
    const hidden = [...url.searchParams].filter(([name]) => name !== 'u' && !shown.has(name)).map(([, value]) => value);
    this.#secrets = spellingsOf([token?.split(' ').at(-1), basic, password || username, ...hidden]);

    this.isMimir = url.pathname.includes('/push/influx/');
    // Without this, InfluxDB 3 and VictoriaMetrics guess the unit from the size of each time.
    if (!isPlain) url.searchParams.set('precision', isV3 ? 'nanosecond' : 'ns');
    url.username = '';
    url.password = '';
    this.#url = url;
  }

  get headers(): Record<string, string> {
    return this.#authorization ? { authorization: this.#authorization } : {};
  }

  /** Without an origin or its name, a Marquise server is only asked whether it is there. */
  writeUrl(origin?: string): URL {
    const url = new URL(this.#url);
    if (!this.isMarquise) return url;
    url.pathname += origin === undefined ? 'ping' : 'write';
    if (origin === undefined) url.searchParams.delete('precision');
    else url.search = `${new URLSearchParams([['db', origin], ...url.searchParams])}`;
    return url;
  }

  /** Servers and proxies quote the request in their errors, and those go to logs and into the spool. */
  redact(text: string): string {
    return this.#secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  }
}

/** A token that was read from a file tends to end in a newline. */
function checkToken(given: string | undefined): string | undefined {
  const token = given?.trim();
  if (!token || /^[ -~]+$/.test(token)) return token;
  throw typeError('BAD_OPTION', 'The token holds a character that an HTTP header cannot. Copy it again.');
}

/** The longest first, since one secret may be part of another. */
function spellingsOf(secrets: (string | undefined)[]): string[] {
  const spell = (secret: string): string[] => [
    secret,
    encodeURIComponent(secret.toWellFormed()),
    `${new URLSearchParams({ '': secret })}`.slice(1),
    JSON.stringify(secret).slice(1, -1),
  ];
  return [...new Set(secrets.flatMap((secret) => (secret ? spell(secret) : [])))].sort((a, b) => b.length - a.length);
}
