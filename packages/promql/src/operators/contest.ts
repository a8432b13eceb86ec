import type { Evaluation } from '../engine/evaluation.js';
import type { Track } from '../engine/track.js';

/** 1 puts the least first, and -1 the greatest. */
export type Direction = 1 | -1;

/** With more places, keeping them in order would cost more than it saves. */
const MAX_PLACES = 32;

/** Collects the series that may take one of the first places at some step. Those that are beaten everywhere are let go. */
export class Contest {
  readonly #tracks: Track[] = [];
  /** For each step, the best keys so far in order, and then Infinity. It is made once a series can be beaten. */
  #leaders: Float64Array | undefined;

  constructor(
    private readonly run: Evaluation,
    private readonly places: number,
    private readonly direction: Direction,
  ) {}

  enter(track: Track): void {
    const { places, run } = this;
    if (!this.#leaders && this.#tracks.length === places && places <= MAX_PLACES) {
      run.holdSamples(places * track.values.length);
      this.#leaders = new Float64Array(places * track.values.length).fill(Infinity);
      for (const earlier of this.#tracks) this.#place(earlier, this.#leaders);
    }
    if (!this.#leaders || this.#place(track, this.#leaders)) this.#tracks.push(run.copy(track));
  }

  /** In the order of their coming. They still count as held. */
  finish(): Track[] {
    this.run.holdSamples(-(this.#leaders?.length ?? 0));
    this.#leaders = undefined;
    return this.#tracks;
  }

  /** Takes out the steps at which it is beaten, and says whether any is left. */
  #place({ values, present }: Track, leaders: Float64Array): boolean {
    const { places, direction } = this;
    let isLeft = false;
    for (let step = 0, first = 0; step < values.length; step++, first += places) {
      if (!present[step]) continue;
      const key = direction * values[step];
      let at = first + places - 1;
      if (key < leaders[at]) {
        for (; at > first && key < leaders[at - 1]; at--) leaders[at] = leaders[at - 1];
        leaders[at] = key;
        isLeft = true;
      } else if (leaders[at] === Infinity) isLeft = true;
      else present[step] = 0;
    }
    return isLeft;
  }
}
