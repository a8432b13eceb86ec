// Everything that a view needs from the server.
import type { Kind, SeriesInfo, Tags } from '@marquise/types';
import type { Api, JsonPoint, Listing } from './api.js';
import { chooseRange, MIN_FITTED_MS, recentRange } from './auto-range.js';
import { fixed, type Range, spanOf, windowMs } from './range.js';
import { seriesKey, type View } from './view.js';

const MAX_LISTED = 200;
export const MAX_CHARTED = 24;
const MAX_EVENTS = 100;
/** A window gives two points, so this is about one for each pixel of a wide chart. */
const GAUGE_WINDOWS = 1000;
const COUNTER_WINDOWS = 120;
/** With fewer points than this, a line would visibly stop short of the chart's edges. */
const SPARSE_POINTS = 100;
/** Enough to tell the usual step between points from a silence. */
const NEIGHBOURS = 3;

const ROLES = {
  gauge: ['float', 'int', 'uint', 'bool'],
  counter: ['counter'],
  events: ['text', 'binary'],
} satisfies Record<string, Kind[]>;

/** The points of one series that are drawn in the same way. A series of mixed kinds has several. */
export interface Track extends SeriesInfo {
  readonly role: keyof typeof ROLES;
  readonly points: JsonPoint[];
  /** The last point in the range, which downsampling may have left out. */
  readonly latest?: JsonPoint;
  /** Points just outside the range, which take the line to the edges. */
  readonly neighbours?: JsonPoint[];
  readonly windowMs: number;
}

export interface Scene {
  readonly range: Range;
  readonly tracks: Track[];
  /** Newest first. */
  readonly events: (JsonPoint & { tags: Tags })[];
  readonly hasMoreEvents: boolean;
}

export function loadListing(api: Api, view: View): Promise<Listing> {
  return api.search(view.search.trim(), MAX_LISTED);
}

/** The series to chart, out of how many were asked for. */
export async function chooseSeries(api: Api, { picked }: View, listing: Listing): Promise<Listing> {
  if (picked.length === 0) return { total: listing.total, series: listing.series.slice(0, MAX_CHARTED) };
  const listed = new Map(listing.series.map((series) => [seriesKey(series.tags), series]));
  const found = await Promise.all(
    picked.slice(0, MAX_CHARTED).map((tags) => listed.get(seriesKey(tags)) ?? api.find(tags)),
  );
  return { total: picked.length, series: found.filter((series) => series !== undefined) };
}

export async function loadScene(api: Api, view: View, series: SeriesInfo[]): Promise<Scene> {
  const range = await chooseRange(view, (query) => edgeTimes(api, series, query));
  return range ? loadRange(api, series, range) : loadRange(api, [], recentRange(view));
}

/** The time of the first or last point of each series that has one. */
async function edgeTimes(api: Api, series: SeriesInfo[], query: Record<string, string>): Promise<number[]> {
  const points = await Promise.all(series.map((one) => api.points(one, { ...query, limit: '1' })));
  return points.flat().map(({ timeMs }) => timeMs);
}

async function loadRange(api: Api, series: SeriesInfo[], range: Range): Promise<Scene> {
  const all = await Promise.all(
    series.flatMap(({ tags, kinds }) =>
      (Object.keys(ROLES) as Track['role'][])
        .map((role) => ({ role, kinds: ROLES[role].filter((kind) => kinds.includes(kind)) }))
        .filter(({ kinds }) => kinds.length > 0)
        .map(({ role, kinds }) => loadTrack(api, { tags, kinds }, role, range)),
    ),
  );
  const events = all
    .filter(({ role }) => role === 'events')
    .flatMap(({ tags, points }) => points.map((point) => ({ ...point, tags })))
    .sort((a, b) => b.timeMs - a.timeMs);
  return {
    range,
    tracks: all.filter(({ role }) => role !== 'events'),
    events: events.slice(0, MAX_EVENTS),
    hasMoreEvents: events.length > MAX_EVENTS,
  };
}

async function loadTrack(api: Api, series: SeriesInfo, role: Track['role'], range: Range): Promise<Track> {
  const get = (query: Record<string, string>): Promise<JsonPoint[]> =>
    api.points(series, { ...fixed(range), ...query });
  if (role === 'events') {
    return {
      ...series,
      role,
      windowMs: spanOf(range),
      points: await get({ order: 'desc', limit: String(MAX_EVENTS + 1) }),
    };
  }
  if (role === 'counter') {
    // Nobody counts by the fifth of a second until they have zoomed in that far.
    const width = Math.max(windowMs(range, COUNTER_WINDOWS), spanOf(range) >= MIN_FITTED_MS ? 1000 : 1);
    return { ...series, role, windowMs: width, points: await get({ every: `${width}ms`, agg: 'sum' }) };
  }
  const width = windowMs(range, GAUGE_WINDOWS);
  const [points, [latest]] = await Promise.all([
    get({ every: `${width}ms`, agg: 'extremes' }),
    get({ order: 'desc', limit: '1' }),
  ]);
  const neighbours = latest && points.length < SPARSE_POINTS ? await loadNeighbours(api, series, range) : [];
  return { ...series, role, windowMs: width, points, latest, neighbours };
}

async function loadNeighbours(api: Api, series: SeriesInfo, range: Range): Promise<JsonPoint[]> {
  const { from, to } = fixed(range);
  const limit = String(NEIGHBOURS);
  const sides = await Promise.all([
    api.points(series, { to: from, order: 'desc', limit }),
    api.points(series, { from: to, limit }),
  ]);
  return sides.flat().filter(({ timeMs }) => timeMs < range.fromMs || timeMs > range.toMs);
}
