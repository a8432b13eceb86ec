// What `reads` stores and asks. Every load is the same on every run. A scale below 1 leaves out series.
import {
  agents as agentLines,
  FROM_MS,
  linesOf,
  pods as podLines,
  seededRandom,
  showCount as show,
} from '../ingest/loads.js';
import { type Ask, marquise, type Question, type Span, victoria } from './questions.js';

export interface Load {
  readonly title: string;
  readonly pointCount: number;
  /** Line protocol, in order of time. */
  lines(): Iterable<string>;
  readonly questions: Question[];
  /** Small writes are timed while each of these runs. */
  readonly heavy: Record<string, Ask>;
}

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

const hours = (count: number): Span => ({ fromMs: FROM_MS, toMs: FROM_MS + count * HOUR_MS });
const scaled = (count: number, scale: number): number => Math.max(1, Math.round(count * scale));

function agents(scale: number): Load {
  const hosts = scaled(400, scale);
  const steps = 2160;
  const span = hours(6);
  const load = agentLines(hosts, steps);
  const all = hosts * load.shapes[0].fields.length;
  return {
    title: load.title,
    pointCount: all * steps,
    lines: () => linesOf(load),
    questions: [
      {
        title: `hourly means of ${show(hosts)} series`,
        ours: marquise.query(['hostname'], { 'tag.metric': 'cpu', 'tag.field': 'usage_user', every: '1h' }),
        peer: victoria.range(['hostname'], 'avg_over_time(cpu_usage_user[1h])', span, HOUR_MS),
      },
      {
        title: `five-minute peaks of ${show(all)}, by region`,
        ours: marquise.query(['region'], { 'tag.metric': 'cpu', every: '5m', agg: 'max', by: 'region' }),
        peer: victoria.range(
          ['region'],
          'max(max_over_time({__name__=~"cpu_.*"}[5m])) by (region)',
          span,
          5 * MINUTE_MS,
        ),
      },
      {
        title: `the latest point of ${show(all)}`,
        ours: marquise.query(['__name__', 'hostname'], { 'tag.metric': 'cpu', order: 'desc', limit: 1 }),
        peer: victoria.instant(['__name__', 'hostname'], '{__name__=~"cpu_.*"}', span),
      },
    ],
    heavy: {},
  };
}

/** Many series of few points. */
function million(scale: number): Load {
  const pods = scaled(20_000, scale);
  const steps = 4;
  const span = hours(1);
  const load = podLines(pods, steps);
  const all = load.shapes.length;
  return {
    title: load.title,
    pointCount: all * steps,
    lines: () => linesOf(load),
    questions: [
      {
        title: 'the values of one tag',
        ours: marquise.tagValues('namespace'),
        peer: victoria.tagValues('namespace', span),
      },
      {
        title: "series by a tag's prefix",
        ours: marquise.series(['__name__', 'pod'], { 'prefix.pod': `pod-${Math.floor(pods / 16)}` }),
        peer: victoria.series(['__name__', 'pod'], `{pod=~"pod-${Math.floor(pods / 16)}.*"}`, span),
      },
      {
        title: `a sum over ${show(pods)} series, by namespace`,
        ours: marquise.query(['namespace'], { 'tag.metric': 'metric7', agg: 'sum', by: 'namespace' }),
        peer: victoria.instant(['namespace'], 'sum(sum_over_time(metric7_value[1h])) by (namespace)', span),
      },
    ],
    heavy: { [`a sum over all ${show(all)} series`]: marquise.query([], { agg: 'sum', by: 'namespace' }) },
  };
}

/** Shapes that the other two lack: floats at uneven times, and one long series. */
function mixed(scale: number): Load {
  const sensors = scaled(2000, scale);
  const steps = 7200;
  const span = hours(20);
  /** The long series has this many points in each step of ten seconds. */
  const ticks = scaled(700, scale);
  const pointCount = (sensors + ticks) * steps;
  const oneHour = { fromMs: FROM_MS + 7 * HOUR_MS, toMs: FROM_MS + 8 * HOUR_MS };
  const pattern = 's[0-9]*(1|37)';
  return {
    title: `${show(sensors)} series of ${show(steps)} floats at jittered times, and one of ${show(ticks * steps)}`,
    pointCount,
    *lines() {
      const random = seededRandom();
      const levels = Array.from({ length: sensors + 1 }, () => 100 + random() * 100);
      const walk = (series: number): string => {
        levels[series] += random() - 0.5;
        return levels[series].toFixed(3);
      };
      for (let step = 0; step < steps; step++) {
        const stepMs = FROM_MS + step * 10_000;
        for (let sensor = 0; sensor < sensors; sensor++) {
          const timeMs = stepMs + Math.floor(random() * 2000);
          yield `heat,sensor=s${sensor},site=site${sensor % 25} value=${walk(sensor)} ${timeMs}000000`;
        }
        for (let tick = 0; tick < ticks; tick++) {
          yield `price,market=one value=${walk(sensors)} ${stepMs + Math.floor((tick * 10_000) / ticks)}000000`;
        }
      }
    },
    questions: [
      {
        title: `ten-minute lows of ${show(sensors)} series, by site`,
        ours: marquise.query(['site'], { 'tag.metric': 'heat', every: '10m', agg: 'min', by: 'site' }),
        peer: victoria.range(['site'], 'min(min_over_time(heat_value[10m])) by (site)', span, 10 * MINUTE_MS),
      },
      {
        title: 'minute means of one site, for an hour',
        ours: marquise.query(['sensor'], {
          'tag.site': 'site0',
          every: '1m',
          from: new Date(oneHour.fromMs).toISOString(),
          to: new Date(oneHour.toMs - 1).toISOString(),
        }),
        peer: victoria.range(['sensor'], 'avg_over_time(heat_value{site="site0"}[1m])', oneHour, MINUTE_MS),
      },
      {
        title: 'minute means of the long series',
        ours: marquise.query(['market'], { 'tag.metric': 'price', every: '1m' }),
        peer: victoria.range(['market'], 'avg_over_time(price_value[1m])', span, MINUTE_MS),
      },
      {
        title: 'hourly peaks of series chosen by a regex',
        isOptional: true,
        ours: marquise.query(['sensor'], { 'regex.sensor': pattern, every: '1h', agg: 'max' }),
        peer: victoria.range(['sensor'], `max_over_time({sensor=~"${pattern}"}[1h])`, span, HOUR_MS),
      },
    ],
    heavy: { [`a percentile over ${show(pointCount)} values`]: marquise.query([], { agg: 'p99', by: '' }) },
  };
}

export const LOADS: Record<string, (scale: number) => Load> = { agents, million, mixed };
