import { performance } from 'node:perf_hooks';
import type { Scope, Series } from '@marquise/client';
import type { Warn } from '../instrument.js';

const MAX_PLACES = 1000;
const OVERFLOW = 'other';

/** The series of one metric: by place, which is a route or a host, and then by method and status. */
export class Durations {
  readonly #places = new Map<string, Map<string, Map<number | string, Series>>>();

  constructor(
    private readonly scope: Scope,
    private readonly metric: string,
    private readonly placeKey: 'route' | 'host',
    private readonly warn: Warn,
  ) {}

  /** @param startMs What `performance.now()` gave. */
  record(place: string, method: string, status: number | string, startMs: number): void {
    const series = this.#places.get(place)?.get(method)?.get(status) ?? this.#add(place, method, status);
    // Whole microseconds compress better, and no request is timed more exactly than that.
    series.tell(Math.round(1000 * (performance.now() - startMs)) / 1e6);
  }

  #add(given: string, method: string, status: number | string): Series {
    const { scope, metric, placeKey } = this;
    const place = this.#places.size < MAX_PLACES || this.#places.has(given) ? given : OVERFLOW;
    if (place !== given) {
      this.warn(`every ${placeKey}`, `There are over ${MAX_PLACES}, so further ones are "${OVERFLOW}".`);
    }
    const methods = this.#places.get(place) ?? new Map<string, Map<number | string, Series>>();
    const statuses = methods.get(method) ?? new Map<number | string, Series>();
    const series = statuses.get(status) ?? scope.series({ metric, method, [placeKey]: place, status });
    this.#places.set(place, methods.set(method, statuses.set(status, series)));
    return series;
  }
}
