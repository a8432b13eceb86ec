import { rangeError } from '../errors.js';
import { describeValue } from '../text.js';

const DAY_MS = 86_400_000;
const FIXED = /^(?:UTC|GMT|Z)?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?$/i;

/** A time zone. All times are in milliseconds, and a wall time counts as if the zone were UTC. */
export class Zone {
  readonly #lookUp: (instantMs: number) => number;
  /** The offset at the start of each day of UTC that has been asked about, since Intl is slow. */
  readonly #days = new Map<number, number>();

  /** @param name Such as `Europe/Berlin`, `UTC` or `+05:30`. */
  constructor(name: string) {
    const [isFixed, sign, hours = 0, minutes = 0] = FIXED.exec(name) ?? [];
    const fixedMs = (sign === '-' ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes));
    this.#lookUp = isFixed && Math.abs(fixedMs) <= 18 * 3_600_000 ? (): number => fixedMs : regional(name);
  }

  offsetAt(instantMs: number): number {
    const day = Math.floor(instantMs / DAY_MS);
    const offset = this.#offsetOfDay(day);
    return offset === this.#offsetOfDay(day + 1) ? offset : this.#lookUp(instantMs);
  }

  /** The first instant at which clocks showed this time, or had jumped past it. */
  instantOf(wallMs: number): number {
    const offsets = [this.offsetAt(wallMs - DAY_MS), this.offsetAt(wallMs + DAY_MS)];
    let [low, high] = [wallMs - Math.max(...offsets), wallMs - Math.min(...offsets)];
    if (low + this.offsetAt(low) >= wallMs) return low;
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (middle + this.offsetAt(middle) >= wallMs) high = middle;
      else low = middle;
    }
    return high;
  }

  #offsetOfDay(day: number): number {
    if (!this.#days.has(day)) this.#days.set(day, this.#lookUp(day * DAY_MS));
    return this.#days.get(day) as number;
  }
}

function regional(timeZone: string): (instantMs: number) => number {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    throw rangeError(
      'BAD_TIME_ZONE',
      `${describeValue(timeZone)} is not a time zone. Write one such as Europe/Berlin, UTC or +05:30.`,
    );
  }
  return (instantMs) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(instantMs)) ?? [];
    return (sign === '-' ? -1000 : 1000) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
  };
}
