import { performance } from 'node:perf_hooks';
import type { Scope, Series } from '@marquise/client';
import type { Warn } from '../instrument.js';

const MAX_PLACES = 1000;
const OVERFLOW = 'other';

/** A place has few of these, and a list of them is fewer trips to memory than maps within maps. */
interface Outcome {
  readonly method: string;
  readonly status: number | string;
  readonly series: Series;
  next: Outcome | undefined;
}

/** The series of one metric: by place, which is a route or a host, and then by method and status. */
export class Durations {
  readonly #places = new Map<string, Outcome>();

  constructor(
    private readonly scope: Scope,
    private readonly metric: string,
    private readonly placeKey: 'route' | 'host',
    private readonly warn: Warn,
  ) {}

  /** @param startMs What `performance.now()` gave. */
  record(place: string, method: string, status: number | string, startMs: number): void {
    const series = this.#find(place, method, status) ?? this.#add(place, method, status);
    // Whole microseconds compress better, and no request is timed more exactly than that.
    series.tell(Math.round(1000 * (performance.now() - startMs)) / 1e6);
  }

  #find(place: string, method: string, status: number | string): Series | undefined {
    let outcome = this.#places.get(place);
    while (outcome && (outcome.status !== status || outcome.method !== method)) outcome = outcome.next;
    return outcome?.series;
  }

  #add(given: string, method: string, status: number | string): Series {
    const { scope, metric, placeKey } = this;
    const place = this.#places.size < MAX_PLACES || this.#places.has(given) ? given : OVERFLOW;
    if (place !== given) {
      this.warn(`every ${placeKey}`, `There are over ${MAX_PLACES}, so further ones are "${OVERFLOW}".`);
    }
    const known = this.#find(place, method, status);
    if (known) return known;
    const series = scope.series({ metric, method, [placeKey]: place, status });
    // The first outcome is likely to be the most common, and so stays first.
    const first = this.#places.get(place);
    const outcome = { method, status, series, next: first?.next };
    if (first) first.next = outcome;
    else this.#places.set(place, outcome);
    return series;
  }
}
