import type { Clock } from '@marquise/types';
import { WallClock } from '@marquise/types/internal';

/** The unit to which default times are rounded down. */
export type TimePrecision = 'ns' | 'ms' | 's';

/** The longest that a reading is carried forward by the monotonic clock alone. Any sleep takes far longer to begin. */
const CARRY_MS = 0.05;
/** After a smaller step back, times wait for the clock to catch up, and so stay in order. */
const LARGE_STEP_MS = 60_000;
const LAST_NS = 999_999;
const ROUNDED_SHIFT_NS = 101_000;
const TWO_32 = 2 ** 32;

/** A time in whole milliseconds and the nanoseconds past them, since one `number` cannot hold it. */
export class Moment {
  // Fields that start as numbers are stored unboxed, so that setting one allocates nothing.
  ms = 0;
  ns = 0;

  isBefore(other: Moment): boolean {
    return this.ms < other.ms || (this.ms === other.ms && this.ns < other.ns);
  }

  set({ ms, ns }: { ms: number; ns: number }): void {
    this.ms = ms;
    this.ns = ns;
  }

  tick(): void {
    if (this.ns++ < LAST_NS) return;
    this.ms++;
    this.ns = 0;
  }
}

/**
 * Gives points their default times. Reading the wall clock costs as much as the rest of a `tell`, so in a burst
 * of points it is read only now and then.
 */
export class DefaultTimes {
  readonly #wallClock: WallClock;
  readonly #unitMs: number;
  readonly #now = new Moment();
  readonly #rounded = new Moment();
  /** The last reading of the wall clock holds between these two of the monotonic clock. */
  #readAtMs = 0;
  #goodUntilMs = 0;
  #readNs = 0;
  /** The wall clock is at most this far ahead of the monotonic one. */
  #maxOffsetMs = 0;
  /** The start of the millisecond `#baseMs`, as the two halves of a time in nanoseconds. */
  #baseMs = 0;
  #baseLow = 0;
  #baseHigh = 0;
  /** The latest reading of the wall clock since it last took a large step back. */
  #highestMs = 0;

  /** @param onLargeStepBack Must make every series forget its last time. */
  constructor(
    private readonly clock: Clock,
    precision: TimePrecision,
    private readonly onLargeStepBack: (backMs: number) => void,
  ) {
    this.#wallClock = new WallClock(clock);
    this.#unitMs = { ns: 0, ms: 1, s: 1000 }[precision];
  }

  /** Moves a series' last time on to now, or by a nanosecond if now is no later, and writes it as a u64. */
  put(last: Moment, view: DataView, offset: number, isExact: boolean): void {
    const now = this.#unitMs === 0 || isExact ? this.#read() : this.#readRounded();
    if (last.isBefore(now)) last.set(now);
    else last.tick();
    if (last.ms !== this.#baseMs) this.#rebase(last.ms);
    const low = this.#baseLow + last.ns;
    view.setUint32(offset, low, true);
    view.setUint32(offset + 4, low < TWO_32 ? this.#baseHigh : this.#baseHigh + 1, true);
  }

  #read(): Moment {
    const monotonicMs = this.clock.monotonic();
    if (monotonicMs > this.#readAtMs && monotonicMs < this.#goodUntilMs) {
      this.#now.ns = this.#readNs + (((monotonicMs - this.#readAtMs) * 1e6) | 0);
    } else {
      this.#readAtMs = monotonicMs;
      this.#readWallClock();
    }
    return this.#now;
  }

  #readWallClock(): void {
    const offsetMs = this.clock.now() - this.#readAtMs;
    const hasSteppedAhead = offsetMs > this.#maxOffsetMs;
    this.#maxOffsetMs = hasSteppedAhead ? offsetMs + 1 : Math.min(this.#maxOffsetMs, offsetMs + 1);
    this.#wallClock.read();
    const { ms, ns } = this.#wallClock;
    if (ms < this.#highestMs - LARGE_STEP_MS) this.#followBack(ms);
    else if (ms > this.#highestMs) this.#highestMs = ms;
    this.#now.set(this.#wallClock);
    this.#readNs = ns;
    // It must end before the wall clock can tick, or a point could seem older than a Date made before it.
    this.#goodUntilMs = Math.min(this.#readAtMs + Math.min(CARRY_MS, (LAST_NS - ns) / 1e6), ms + 1 - this.#maxOffsetMs);
  }

  #followBack(ms: number): void {
    const backMs = this.#highestMs - ms;
    this.#highestMs = ms;
    // Rounded times would land on those that were given when the clock last passed here.
    this.#rounded.ns = (this.#rounded.ns + ROUNDED_SHIFT_NS) % (LAST_NS + 1);
    this.onLargeStepBack(backMs);
  }

  #readRounded(): Moment {
    this.#rounded.ms = Math.floor(this.#read().ms / this.#unitMs) * this.#unitMs;
    return this.#rounded;
  }

  #rebase(ms: number): void {
    const base = BigInt(ms) * 1_000_000n;
    this.#baseMs = ms;
    this.#baseLow = Number(base & 0xffff_ffffn);
    this.#baseHigh = Number(base >> 32n);
  }
}
