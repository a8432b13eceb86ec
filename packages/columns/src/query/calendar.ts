// Windows that follow a time zone or the months, and so differ in length.
import type { Query } from '@marquise/types';
import { Zone } from '@marquise/types/internal';

const MS = 1_000_000n;
const HOUR_NS = 3_600_000n * MS;
const DAY_MS = 86_400_000;
/** 1970 began on a Thursday, and weeks begin on Mondays. */
const FIRST_MONDAY_MS = -3 * DAY_MS;

/** The window that holds a time. Its end is not included. */
export type Calendar = (time: bigint) => { start: bigint; end: bigint };

/** Undefined if the query's windows are plain multiples of their length. */
export function calendarOf({
  every,
  months,
  timezone,
}: Pick<Query, 'every' | 'months' | 'timezone'>): Calendar | undefined {
  if (every === undefined || (months === undefined && timezone === undefined)) return undefined;
  const zone = new Zone(timezone ?? 'UTC');
  const windowAt =
    months === undefined && (every <= HOUR_NS || every % MS !== 0n)
      ? byOffset(every, zone)
      : byWallClock(every, months, zone);
  return (time) => {
    const { start, end } = windowAt(time);
    return { start: start < 0n ? 0n : start, end };
  };
}

/** An hour that the clocks repeat is two windows. */
function byOffset(every: bigint, zone: Zone): Calendar {
  return (time) => {
    const wall = time + BigInt(zone.offsetAt(Number(time / MS))) * MS;
    const start = time - (((wall % every) + every) % every);
    return { start, end: start + every };
  };
}

/** Window `n` starts when clocks first show its wall time, so a day may have 23 or 25 hours. */
function byWallClock(every: bigint, months: number | undefined, zone: Zone): Calendar {
  const everyMs = Number(every / MS);
  const originMs = everyMs % (7 * DAY_MS) === 0 ? FIRST_MONDAY_MS : 0;
  const starts = new Map<number, number>();
  const startOf = (n: number): number => {
    if (!starts.has(n)) starts.set(n, zone.instantOf(months ? Date.UTC(1970, n * months) : originMs + n * everyMs));
    return starts.get(n) as number;
  };
  return (time) => {
    const ms = Number(time / MS);
    let n = Math.floor((ms - originMs) / (months ? months * 30.436875 * DAY_MS : everyMs));
    while (startOf(n) > ms) n--;
    while (startOf(n + 1) <= ms) n++;
    return { start: BigInt(startOf(n)) * MS, end: BigInt(startOf(n + 1)) * MS };
  };
}
