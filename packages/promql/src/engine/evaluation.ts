import { QueryContext } from '@marquise/columns/internal';
import { errorAt, PromqlError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { Storage } from '../storage.js';
import type { Duration, Expr } from '../syntax/ast.js';
import { msOfSeconds, problemOfDuration, secondsOf } from '../syntax/durations.js';
import type { Grid, Identity, Track, Tracks } from './track.js';

export interface Request {
  readonly storage: Storage;
  readonly text: string;
  readonly startMs: number;
  readonly endMs: number;
  /** 0 for an instant query. */
  readonly stepMs: number;
  readonly lookbackMs: number;
  readonly limits: Limits;
  readonly signal?: AbortSignal;
  readonly onMemory?: (sizeBytes: number) => void;
}

const BYTES_PER_SAMPLE = 9;
/** The labels and array headers of a series weigh about as much as this many samples. */
export const SERIES_WEIGHT = 64;
const MAX_NOTES = 20;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** One run of a query: its limits, its turns on the event loop and its notes. */
export abstract class Evaluation extends QueryContext {
  readonly warnings = new Set<string>();
  readonly infos = new Set<string>();
  readonly end: () => void;
  #samples = 0;

  constructor(readonly request: Request) {
    const { signal, onMemory, limits } = request;
    signal?.throwIfAborted();
    const stop = new AbortController();
    super({ signal: stop.signal, onMemory });
    const message = `The query took over ${limits.timeoutMs / 1000} s. Select fewer series, or a shorter time.`;
    const expire = (): void => stop.abort(new PromqlError('QUERY_TIMEOUT', message));
    const timer = setTimeout(expire, Math.min(limits.timeoutMs, MAX_TIMER_MS));
    // Not AbortSignal.any, which on Node 20 leaves a trace of every query on a signal that lives long.
    const leave = (): void => stop.abort(signal?.reason);
    signal?.addEventListener('abort', leave);
    this.end = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', leave);
    };
  }

  abstract vector(expr: Expr, grid: Grid): Tracks;
  /** The caller may change the array. */
  abstract scalar(expr: Expr, grid: Grid): Promise<Float64Array>;

  readonly warn = (message: string): void => note(this.warnings, message);
  readonly inform = (message: string): void => note(this.infos, message);

  /** Counts samples before they are taken, or with a negative count gives them back. */
  holdSamples(count: number): void {
    const { maxSamples } = this.request.limits;
    this.#samples += count;
    if (this.#samples > maxSamples) {
      const remedy = 'Select fewer series, aggregate them, or use a longer step or a shorter time.';
      throw new PromqlError('QUERY_TOO_LARGE', `The query would hold over ${maxSamples} samples at once. ${remedy}`);
    }
    this.hold(count * BYTES_PER_SAMPLE);
  }

  /** An array of one number for each step, which counts as held until the query ends. */
  column({ count }: Grid): Float64Array {
    this.holdSamples(count);
    return new Float64Array(count);
  }

  /** A track with no values yet, which counts as held until it is released. */
  track({ count }: Pick<Grid, 'count'>, { labels, dropsName }: Identity = { labels: {}, dropsName: false }): Track {
    this.holdSamples(count + SERIES_WEIGHT);
    return { labels, dropsName, values: new Float64Array(count), present: new Uint8Array(count) };
  }

  copy({ labels, dropsName, values, present }: Track): Track {
    this.holdSamples(values.length + SERIES_WEIGHT);
    return { labels, dropsName, values: values.slice(), present: present.slice() };
  }

  release(track: Track): void {
    this.holdSamples(-track.values.length - SERIES_WEIGHT);
  }

  /** Passes on tracks that were held, and releases them. */
  async *handOver(tracks: Iterable<Track>): Tracks {
    for (const track of tracks) {
      this.release(track);
      yield track;
      if (this.isDueAfter(track.values.length)) await this.pause();
    }
  }

  durationMs(duration: Duration, role: 'range' | 'step' | 'offset', { position }: Expr): number {
    const { text, startMs, endMs, stepMs } = this.request;
    const seconds = secondsOf(duration, { step: stepMs / 1000, range: (endMs - startMs) / 1000 });
    const problem = problemOfDuration(seconds, role);
    if (problem) throw errorAt(text, position, problem);
    return msOfSeconds(seconds);
  }
}

function note(notes: Set<string>, message: string): void {
  notes.add(notes.size < MAX_NOTES || notes.has(message) ? message : 'More notes like these were left out.');
}
