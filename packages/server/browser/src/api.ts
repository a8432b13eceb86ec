// The server's JSON API. Paths are relative, so the page also works under a proxy's prefix.
import type { Kind, SeriesInfo, Tags } from '@marquise/types';

const TOKEN_KEY = 'marquise.token';

export type Params = [name: string, value: string][];
export type JsonValue = number | string | boolean;

export interface JsonPoint {
  readonly timeMs: number;
  readonly kind: Kind;
  /** Integers beyond 2^53 and floats that are not finite are strings. */
  readonly value: JsonValue;
}

export interface Listing {
  readonly total: number;
  readonly series: SeriesInfo[];
}

/** The server answered, and said no. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** No whole answer came. */
export class Disconnected extends Error {}

export const token = {
  get: (): string | null => sessionStorage.getItem(TOKEN_KEY),
  set: (text: string): void => sessionStorage.setItem(TOKEN_KEY, text),
  forget: (): void => sessionStorage.removeItem(TOKEN_KEY),
};

/** The calls that share an origin, and are given up together. */
export class Api {
  /** Why the answers so far were incomplete. */
  readonly warnings = new Set<string>();

  constructor(
    readonly origin: string,
    readonly signal: AbortSignal,
  ) {}

  /** Each origin with the name to show for it, in order of those names. */
  static async origins(signal: AbortSignal): Promise<Map<string, string>> {
    type Answer = { origins: string[]; names: Record<string, string> };
    const { origins, names } = await get<Answer>('api/origins', [], signal, (response) => response.json());
    const named = new Map(Object.entries(names));
    const pairs = origins.map((origin): [string, string] => [origin, named.get(origin) ?? origin]);
    return new Map(pairs.sort(([, a], [, b]) => (a < b ? -1 : 1)));
  }

  search(words: string, limit: number): Promise<Listing> {
    return this.json('series', Object.entries({ ...(words && { search: words }), limit: String(limit) }));
  }

  async find(tags: Tags): Promise<SeriesInfo | undefined> {
    return (await this.json<Listing>('series', exactly(tags))).series[0];
  }

  async tagKeys(): Promise<string[]> {
    return (await this.json<{ keys: string[] }>('tags', [])).keys;
  }

  /** The points of one series, of some of its kinds. */
  async points({ tags, kinds }: SeriesInfo, query: Record<string, string>): Promise<JsonPoint[]> {
    const { columns } = await this.json<{ columns: { kind: Kind; times: string[]; values: JsonValue[] }[] }>('query', [
      ...exactly(tags),
      ...kinds.map((kind): Params[number] => ['kind', kind]),
      ...Object.entries(query),
    ]);
    return columns.flatMap(({ kind, times, values }) =>
      times.map((time, index) => ({ timeMs: millisecondsOf(BigInt(time)), kind, value: values[index] })),
    );
  }

  csv(tags: Tags, query: Record<string, string>): Promise<Blob> {
    const params = [...exactly(tags), ...Object.entries({ ...query, format: 'csv', origin: this.origin })];
    return get('api/query', params, this.signal, (response) => response.blob());
  }

  /** Posted, since a query can be longer than a URL. */
  prometheus<T>(path: string, form: Record<string, string>): Promise<T> {
    const url = `prom/${encodeURIComponent(this.origin)}/api/v1/${path}`;
    return get(url, [], this.signal, (response) => response.json(), new URLSearchParams(form));
  }

  async json<T>(path: string, params: Params): Promise<T> {
    const answer = await get(`api/${path}`, [['origin', this.origin], ...params], this.signal, (response) =>
      response.json(),
    );
    for (const warning of answer.warnings ?? []) this.warnings.add(warning);
    return answer;
  }
}

/** In two parts, so that a whole millisecond stays whole and no time is rounded up into the next. */
function millisecondsOf(timeNs: bigint): number {
  return Number(timeNs / 1_000_000n) + Math.min(Number(timeNs % 1_000_000n) / 1e6, 0.99);
}

function exactly(tags: Tags): Params {
  return [...Object.entries(tags).map(([key, value]): Params[number] => [`tag.${key}`, value]), ['exact', 'true']];
}

async function get<T>(
  path: string,
  params: Params,
  signal: AbortSignal,
  read: (response: Response) => Promise<T>,
  body?: URLSearchParams,
): Promise<T> {
  const bearer = token.get();
  const headers: HeadersInit = bearer ? { Authorization: `Bearer ${bearer}` } : {};
  let response: Response;
  try {
    response = await fetch(`${path}?${new URLSearchParams(params)}`, {
      method: body ? 'POST' : 'GET',
      body,
      headers,
      signal,
      cache: 'no-store',
    });
    if (response.ok) return await read(response);
  } catch (cause) {
    signal.throwIfAborted();
    throw new Disconnected('The server did not answer.', { cause });
  }
  const { status } = response;
  const { error } = (await response.json().catch(() => undefined)) ?? {};
  // A proxy whose server is away answers in words of its own.
  if (!error && status >= 502 && status <= 504) throw new Disconnected('The server did not answer.');
  throw new Refusal(status, error ?? `The server answered with status ${status}.`);
}
