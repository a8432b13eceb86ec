import { CLOCK_RANGE } from './calendar.js';

const DAY_MINUTES = 1440;

/** Tells ranges such as 04:00-05:00 from times with an offset: an offset stays, while an end moves with its start. */
export class RangeSigns {
  #steps = 0;
  #together = 0;
  #last: { start: number; end: number } | undefined;

  get isRanges(): boolean {
    // With a single time to go by: no zone is behind by less than an hour, more than twelve, or a quarter.
    if (this.#steps === 0 && this.#last)
      return (this.#last.end > 0 && this.#last.end < 60) || this.#last.end > 720 || this.#last.end % 30 !== 0;
    return this.#together * 2 > this.#steps;
  }

  add(text: string): void {
    const match = CLOCK_RANGE.exec(text);
    if (!match) return;
    const [start, end] = [1, 4].map((at) => (Number(match[at]) * 60 + Number(match[at + 1])) % DAY_MINUTES);
    const last = this.#last;
    this.#last = { start, end };
    if (!last || start === last.start) return;
    this.#steps++;
    if (end !== last.end) this.#together++;
  }
}
