import { RECORD_BYTES, Source } from '@marquise/types';

const STEP_NS = 10_000_000_000n;

/** Series written round-robin at a 10 s step: half two-decimal gauges, half counters. It is the same in every run. */
export class Load {
  /** For each series, a hash of all its times and payloads in order. */
  readonly hashes: Int32Array;
  readonly #addresses: Int32Array;
  readonly #levels: Int32Array;
  readonly #firstTime: bigint;
  #random = 1;
  #written = 0;

  constructor(
    readonly seriesCount: number,
    readonly pointCount: number,
  ) {
    this.hashes = new Int32Array(seriesCount);
    this.#addresses = new Int32Array(2 * seriesCount);
    this.#levels = Int32Array.from({ length: seriesCount }, () => this.#below(100_000));
    const nowNs = BigInt(Math.floor(Date.now() / 10_000)) * STEP_NS;
    this.#firstTime = nowNs - BigInt(Math.ceil(pointCount / seriesCount)) * STEP_NS;
  }

  /** Must be called for each series before its points are made. */
  source(series: number): Source {
    const tags = { metric: `metric${series % 100}`, host: `host${Math.floor(series / 100)}`, series };
    const source = Source.of(tags, series % 2 === 0 ? 'float' : 'int');
    this.#addresses.set([source.addressLow, source.addressHigh], 2 * series);
    return source;
  }

  /** The next write body, or undefined at the end. */
  nextBody(maxPoints: number): Uint8Array | undefined {
    const count = Math.min(maxPoints, this.pointCount - this.#written);
    if (count === 0) return undefined;
    const body = new Uint8Array(count * RECORD_BYTES);
    const halves = new Int32Array(body.buffer);
    const floats = new Float64Array(body.buffer);
    const time = new BigUint64Array(1);
    const timeHalves = new Int32Array(time.buffer);
    for (let i = 0, at = 0; i < count; i++, at += 6, this.#written++) {
      const series = this.#written % this.seriesCount;
      if (i === 0 || series === 0) {
        time[0] = this.#firstTime + BigInt(Math.floor(this.#written / this.seriesCount)) * STEP_NS;
      }
      halves[at] = this.#addresses[2 * series];
      halves[at + 1] = this.#addresses[2 * series + 1];
      halves[at + 2] = timeHalves[0];
      halves[at + 3] = timeHalves[1];
      this.#levels[series] += series % 2 === 0 ? this.#below(201) - 100 : this.#below(1000);
      if (series % 2 === 0) floats[3 * i + 2] = this.#levels[series] / 100;
      else halves[at + 4] = this.#levels[series];
      this.hashes[series] = hashWord(hashWord(this.hashes[series], halves, at + 2), halves, at + 4);
    }
    return body;
  }

  #below(limit: number): number {
    this.#random = (this.#random + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.#random ^ (this.#random >>> 16), 0x85ebca6b);
    return (Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 8) % limit;
  }
}

/** Folds the 64-bit word at `at` into a hash. */
export function hashWord(hash: number, halves: Int32Array, at: number): number {
  return Math.imul(Math.imul(hash ^ halves[at], 0x01000193) ^ halves[at + 1], 0x01000193) + 1;
}
