import { isKind, KINDS, type Kind, makeTags, type Tags, type TagsInput } from '@marquise/types';
import { describeValue, rangeError } from '@marquise/types/internal';
import { badCall, kindOf, type Tellable, type Time } from './tell/arguments.js';
import type { Recorder } from './tell/recorder.js';
import type { SeriesState } from './tell/series-cache.js';

export interface SeriesOptions {
  /** Fixes the kind. Then `int` and `uint` take whole numbers too, and `counter` takes a number of increments. */
  readonly kind?: Kind;
}

/** One series with its tags already worked out: the fast way to tell. */
export class Series {
  readonly tags: Tags;
  readonly #kind: Kind | undefined;
  /** Throws once the client is closed. It also keeps the client from being collected. */
  readonly #recorder: () => Recorder;
  #state: SeriesState;

  /** @internal */
  constructor(recorder: () => Recorder, tags: TagsInput, { kind }: SeriesOptions) {
    if (kind !== undefined && !isKind(kind)) {
      throw rangeError('BAD_OPTION', `kind must be one of ${KINDS.join(', ')}, not ${describeValue(kind)}.`);
    }
    this.tags = makeTags(tags);
    this.#kind = kind;
    this.#recorder = recorder;
    this.#state = recorder().seriesCache.find(this.tags);
  }

  /** Tells a value, or with none an increment. */
  tell(value: Tellable, time?: Time): void;
  tell(time?: Date): void;
  tell(...args: [value?: Tellable | Date, time?: Time]): void {
    // Measured: a fraction that is passed to `kindOf` is first boxed on the heap.
    const kind = typeof args[0] === 'number' ? 'float' : kindOf(args[0]);
    if (kind && args.length <= 2) this.#record(this.#kind ?? kind, args[0] as Tellable, args[1]);
    else if (args.length === 0 || (args.length === 1 && args[0] instanceof Date))
      this.increment(args[0] as Date | undefined);
    else throw badCall('tell', '[value], [time]', args);
  }

  increment(time?: Time): void {
    if (this.#kind !== undefined && this.#kind !== 'counter') {
      throw rangeError('BAD_VALUE', `A series of kind ${this.#kind} needs a value, and cannot be incremented.`);
    }
    this.#record('counter', 1, time);
  }

  #record(kind: Kind, value: Tellable, time: Time | undefined): void {
    const recorder = this.#recorder();
    if (this.#state.isRetired) this.#state = recorder.seriesCache.readmit(this.#state);
    recorder.record(this.#state, kind, value, time);
  }
}
