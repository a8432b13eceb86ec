// InfluxDB's and Parquet's times reach back before 1970, where a TimeStamp starts.
const NS_PER_SECOND = 1_000_000_000n;

/** The calendar repeats every 400 years. */
export const CYCLE_YEARS = 400;
export const CYCLE_NS = 146_097n * 86_400n * NS_PER_SECOND;

/** As `TimeStamp.show`. A time that no calendar date can name is shown as a count. */
export function showSignedTime(time: bigint): string {
  const fraction = ((time % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
  const iso: string | null = new Date(Number((time - fraction) / 1_000_000n)).toJSON();
  return iso?.replace('.000', `.${String(fraction).padStart(9, '0')}`) ?? `${time} ns`;
}
