// What `ingest` sends. The generated loads are the same on every run.
import { Workload } from '../side-by-side/workload.js';

/** What the lines of one series key have in common. */
export interface Shape {
  /** The measurement and the tags, as a line has them. */
  readonly key: string;
  readonly fields: readonly string[];
  readonly isInteger: boolean;
}

/** One line. */
export interface Row {
  /** Its index among the load's shapes. */
  readonly shape: number;
  readonly timeMs: number;
  /** The nanoseconds after that. */
  readonly extraNs?: number;
  readonly values: readonly number[];
}

export interface LineLoad {
  readonly title: string;
  readonly shapes: readonly Shape[];
  /** In order of time. */
  rows(): Iterable<Row>;
}

/** Where the loads start. */
export const FROM_MS = Date.UTC(2024, 0, 2);
export const STEP_MS = 10_000;

export const showCount = (count: number): string => count.toLocaleString('en-US');

/** Neighbouring rows mostly share their time, and printing it is slow. */
let lastTime = { ms: 0, text: '' };

/** Hands over the pieces of a line, which are ASCII. Joining them costs more than a server's parsing does. */
export function spellLine({ key, fields, isInteger }: Shape, row: Row, put: (piece: string) => void): void {
  const { timeMs, extraNs = 0, values } = row;
  put(key);
  for (let at = 0; at < fields.length; at++) {
    put(at > 0 ? ',' : ' ');
    put(fields[at]);
    put('=');
    put(String(values[at]));
    if (isInteger) put('i');
  }
  if (timeMs !== lastTime.ms) lastTime = { ms: timeMs, text: ` ${timeMs}` };
  put(lastTime.text);
  put(extraNs === 0 ? '000000' : String(extraNs).padStart(6, '0'));
}

export function* linesOf(load: LineLoad): Generator<string> {
  for (const row of load.rows()) {
    let line = '';
    spellLine(load.shapes[row.shape], row, (piece) => {
      line += piece;
    });
    yield line;
  }
}

/** Park and Miller's generator: from 0 to 1. */
export function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

function shapesOf(workload: Workload): Shape[] {
  return Array.from({ length: workload.seriesCount }, (_, series) => {
    const { metric, host, unit } = workload.tags(series);
    return { key: `${metric},host=${host},unit=${unit}`, fields: ['value'], isInteger: workload.isCounter(series) };
  });
}

/** The load of the other benchmarks. */
export function usual(steps: number): LineLoad {
  const workload = new Workload(1000, 1000 * steps);
  return {
    title: `1,000 series of ${showCount(steps)} points, one a line`,
    shapes: shapesOf(workload),
    *rows() {
      for (let index = 0; index < workload.pointCount; index++) {
        const timeMs = FROM_MS + Math.floor(index / 1000) * STEP_MS;
        yield { shape: index % 1000, timeMs, values: [workload.values[index]] };
      }
    },
  };
}

/** The same series and values, as a program tells them: in no set order, at random moments, 100,000 a second. */
export function events(count: number): LineLoad {
  const workload = new Workload(1000, count);
  return {
    title: `${showCount(count)} events of 1,000 series, at nanosecond times`,
    shapes: shapesOf(workload),
    *rows() {
      const random = seededRandom();
      const waiting = Array.from({ length: 1000 }, (_, series) => series);
      for (let ns = 0; waiting.length > 0; ) {
        const place = Math.floor(random() * waiting.length);
        const index = waiting[place];
        if (index + 1000 < count) waiting[place] += 1000;
        else waiting.splice(place, 1);
        ns += Math.ceil(-10_000 * Math.log(random()));
        const timeMs = FROM_MS + Math.floor(ns / 1e6);
        yield { shape: index % 1000, timeMs, extraNs: ns % 1e6, values: [workload.values[index]] };
      }
    },
  };
}

/** Hosts that each report ten integer gauges every ten seconds, as Telegraf does. */
export function agents(hosts: number, steps: number): LineLoad {
  const states = 'user system idle nice iowait irq softirq steal guest guest_nice'.split(' ');
  const fields = states.map((state) => `usage_${state}`);
  const keyOf = (host: number): string =>
    `cpu,arch=arch${host % 2},datacenter=dc${host % 27},environment=env${host % 3},hostname=host_${host},` +
    `os=os${host % 4},rack=${host % 100},region=region${host % 9},service=${host % 20},team=team${host % 5},` +
    `version=${host % 7}`;
  return {
    title: `${showCount(hosts * fields.length)} series of ${showCount(steps)} integers`,
    shapes: Array.from({ length: hosts }, (_, host) => ({ key: keyOf(host), fields, isInteger: true })),
    *rows() {
      const random = seededRandom();
      const levels = Array.from({ length: hosts * fields.length }, () => random() * 100);
      const walk = (series: number): number => {
        levels[series] = Math.min(100, Math.max(0, levels[series] + random() * 4 - 2));
        return Math.round(levels[series]);
      };
      for (let step = 0; step < steps; step++) {
        for (let host = 0; host < hosts; host++) {
          const values = fields.map((_, index) => walk(host * fields.length + index));
          yield { shape: host, timeMs: FROM_MS + step * STEP_MS, values };
        }
      }
    },
  };
}

/** Many series of few points, a minute apart: 50 metrics of each pod. */
export function pods(count: number, steps: number): LineLoad {
  const metrics = 50;
  const fields = ['value'];
  const shapes = Array.from({ length: metrics * count }, (_, series) => {
    const pod = Math.floor(series / metrics);
    const key = `metric${series % metrics},namespace=ns-${pod % 40},node=node-${pod % 500},pod=pod-${pod}`;
    return { key, fields, isInteger: false };
  });
  return {
    title: `${showCount(shapes.length)} series (${metrics} metrics of ${showCount(count)} pods) of ${steps} points`,
    shapes,
    *rows() {
      const random = seededRandom();
      for (let step = 0; step < steps; step++) {
        for (let shape = 0; shape < shapes.length; shape++) {
          yield { shape, timeMs: FROM_MS + step * 60_000, values: [Math.floor(random() * 1000)] };
        }
      }
    },
  };
}
