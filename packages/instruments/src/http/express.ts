// Express leaves the route on the request, but not the patterns at which its routers are mounted. `baseUrl` will not
// do: it is the client's own text, and is gone once an error has left the router. So the mounts are matched again.
import type { IncomingMessage } from 'node:http';

interface Route {
  readonly path: unknown;
}

interface Match {
  readonly path: string;
  readonly params: Record<string, unknown>;
  /** Only the later releases of Express 5 give it. */
  readonly pattern?: unknown;
}

interface Layer extends Match {
  readonly route?: Route;
  readonly handle?: Partial<Router>;
  /** Where it returns true, the match is left on the layer. */
  match(path: string): Match | boolean;
}

interface Router {
  readonly stack: readonly Layer[];
}

interface App {
  /** Express 4 has the first, and throws when asked for the second. */
  readonly _router?: Router;
  readonly router: Router;
  /** The pattern at which it is mounted in other apps. */
  path(): string;
}

interface ExpressRequest extends IncomingMessage {
  readonly route?: Route;
  readonly app?: App;
  readonly originalUrl?: string;
}

/** The layers of the routers that lead to a route, outermost first. */
type Way = readonly Layer[];

const knownWays = new WeakMap<Route, Way[]>();

export function expressRoute({ route, app, originalUrl = '' }: ExpressRequest): string | undefined {
  if (route?.path === undefined || typeof app?.path !== 'function') return undefined;
  const ways = knownWays.get(route) ?? waysTo(route, app._router ?? app.router, []);
  if (ways.length > 0) knownWays.set(route, ways);
  const own = String(route.path);
  const base = app.path().replace(/\/+/g, '/').replace(/\/$/, '');
  for (const way of ways) {
    const mounts = way.length === 0 ? '' : patternOfWay(way, pathBelow(base, originalUrl));
    if (mounts !== undefined) return base + mounts + (own === '/' && base + mounts !== '' ? '' : own);
  }
  // The URL was rewritten, or the router is hidden inside a function.
  return `*${own}`;
}

function waysTo(route: Route, { stack }: Router, way: Way): Way[] {
  return stack.flatMap((layer) => {
    if (layer.route === route) return [way];
    const isRouter = Array.isArray(layer.handle?.stack) && !way.includes(layer);
    return isRouter ? waysTo(route, layer.handle as Router, [...way, layer]) : [];
  });
}

function pathBelow(base: string, url: string): string {
  const path = url.split('?', 1)[0];
  return base === '' ? path : `/${path.split('/').slice(base.split('/').length).join('/')}`;
}

function patternOfWay(way: Way, path: string): string | undefined {
  let [pattern, rest] = ['', path];
  for (const layer of way) {
    const found = matchOf(layer, rest || '/');
    if (!found) return undefined;
    const matched = found.path.replace(/\/$/, '');
    pattern +=
      typeof found.pattern === 'string' ? found.pattern.replace(/\/$/, '') : guessPattern(layer, matched, found.params);
    rest = rest.slice(matched.length);
  }
  return pattern;
}

/** Matches on a stand-in, so that the app's own layer is left as it is. */
function matchOf(layer: Layer, path: string): Match | undefined {
  const standIn: Layer = Object.create(layer);
  try {
    const found = standIn.match(path);
    return found === true ? standIn : found || undefined;
  } catch {
    // A parameter that is not validly encoded.
    return undefined;
  }
}

/** A segment is a parameter if the mount also matches with another in its place. */
function guessPattern(layer: Layer, matched: string, params: Match['params']): string {
  const segments = matched.split('/');
  const names = Object.keys(params);
  const parts = segments.map((segment, at) => {
    if (segment === '') return '';
    const other = segments.with(at, segment + segment.at(-1)).join('/');
    const found = matchOf(layer, other);
    if (found?.path !== other) return undefined;
    const name = names.find((each) => String(found.params[each]) !== String(params[each]));
    return name === undefined ? '*' : `:${name}`;
  });
  // Parameters of a fixed form, such as `:year(\d{4})` or `:name.json`, are found by their values.
  const unplaced = names.filter((name) => params[name] && !parts.includes(`:${name}`));
  return segments
    .map((segment, at) => {
      const name = unplaced.find((each) => decodeURIComponent(segment).includes(String(params[each])));
      return parts[at] ?? (name === undefined ? segment.toLowerCase() : `:${name}`);
    })
    .filter((part, at, all) => !(/^[:*]/.test(part) && part === all[at - 1]))
    .join('/');
}
