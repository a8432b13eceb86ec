import type { Tags } from '@marquise/types';
import { seededRandom } from '@marquise/wal/testing';

const HOUR_MS = 3_600_000;

/** Series with three tags, written round-robin: half two-decimal random walks and half counters. */
export class Workload {
  /** Point `i` belongs to the series `i % seriesCount`. */
  readonly values: Float64Array;
  /** The last point lies about a day back, so that no server holds it for too new. */
  readonly firstMs: number;

  constructor(
    readonly seriesCount: number,
    readonly pointCount: number,
    readonly stepMs = 10_000,
  ) {
    const random = seededRandom(1);
    const below = (limit: number): number => Math.floor(random() * limit);
    const levels = Float64Array.from({ length: seriesCount }, () => below(100_000));
    this.values = new Float64Array(pointCount).map((_, index) => {
      const series = index % seriesCount;
      levels[series] += this.isCounter(series) ? below(1000) : below(201) - 100;
      return this.isCounter(series) ? levels[series] : levels[series] / 100;
    });
    const today = Date.now() - (Date.now() % (24 * HOUR_MS));
    this.firstMs = today - (24 + this.hours) * HOUR_MS;
  }

  get hours(): number {
    return Math.ceil((Math.ceil(this.pointCount / this.seriesCount) * this.stepMs) / HOUR_MS);
  }

  get sum(): number {
    return this.values.reduce((sum, value) => sum + value, 0);
  }

  isCounter(series: number): boolean {
    return series % 2 === 1;
  }

  tags(series: number): Tags {
    return {
      metric: this.isCounter(series) ? 'requests' : 'temperature',
      host: `host${Math.floor(series / 20)}`,
      unit: `unit${(series >> 1) % 10}`,
    };
  }

  timeMs(index: number): number {
    return this.firstMs + Math.floor(index / this.seriesCount) * this.stepMs;
  }

  /** Where each body of 5,000 points starts and ends. */
  *bodies(): Generator<[start: number, end: number]> {
    for (let start = 0; start < this.pointCount; start += 5000) yield [start, Math.min(start + 5000, this.pointCount)];
  }

  lines(start: number, end: number): string {
    let text = '';
    for (let index = start; index < end; index++) {
      const series = index % this.seriesCount;
      const { metric, host, unit } = this.tags(series);
      const value = `${this.values[index]}${this.isCounter(series) ? 'i' : ''}`;
      text += `${metric},host=${host},unit=${unit} value=${value} ${this.timeMs(index)}000000\n`;
    }
    return text;
  }

  /** Throws unless a count and a sum are those of this load. */
  check(who: string, { count, sum }: { count: number; sum: number }): void {
    if (count === this.pointCount && Math.abs(sum / this.sum - 1) < 1e-9) return;
    throw new Error(`${who} has ${count} points that add up to ${sum}, not ${this.pointCount} and ${this.sum}.`);
  }
}
