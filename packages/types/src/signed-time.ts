// InfluxDB's times reach back to 1677, and a TimeStamp starts in 1970. The calendar repeats every 400 years.
import { TimeStamp } from './vaultaire/timestamp.js';

export const CYCLE_YEARS = 400;
export const CYCLE_NS = 146_097n * 86_400n * 1_000_000_000n;

export function showSignedTime(time: bigint): string {
  const text = TimeStamp.show(TimeStamp.of(time < 0n ? time + CYCLE_NS : time));
  return time < 0n ? Number(text.slice(0, 4)) - CYCLE_YEARS + text.slice(4) : text;
}
