// Rollover divides points only if they arrive in time order. For others, the epochs must be there beforehand.
import { PointReader } from '@marquise/types';
import { bucketOf, type Epoch, type PointKind } from '../layout.js';

const SAMPLES_PER_BUCKET = 16;

interface Sample {
  readonly time: bigint;
  readonly bucket: number;
  /** How many samples it stands for. */
  readonly weight: number;
}

/** Samples points by their size, and finds epochs in which the fullest bucket gets about `bucketBytes`. */
export class EpochPlan {
  readonly #samples: Record<PointKind, Sample[]> = { simple: [], extended: [] };
  readonly #strideBytes: number;
  #untilNextBytes = 0;

  constructor(
    private readonly buckets: number,
    bucketBytes: number,
  ) {
    this.#strideBytes = bucketBytes / SAMPLES_PER_BUCKET;
  }

  add(body: Uint8Array): void {
    for (const reader = new PointReader(body); reader.next(); ) {
      let weight = 0;
      // An even stride could fall in step with the series, and meet each of them at the same time.
      for (this.#untilNextBytes -= reader.end - reader.offset; this.#untilNextBytes < 0; weight++) {
        this.#untilNextBytes += this.#strideBytes * (0.5 + Math.random());
      }
      if (weight === 0) continue;
      const bucket = bucketOf(this.buckets, reader.addressLow, reader.addressHigh);
      this.#samples[reader.isExtended ? 'extended' : 'simple'].push({ time: reader.time, bucket, weight });
    }
  }

  /** Ascending. */
  epochs(kind: PointKind): Epoch[] {
    const epochs: Epoch[] = [];
    const weights = new Map<number, number>();
    for (const { time, bucket, weight } of this.#samples[kind].sort((a, b) => Number(a.time - b.time))) {
      const total = (weights.get(bucket) ?? 0) + weight;
      weights.set(bucket, total);
      if (total < SAMPLES_PER_BUCKET) continue;
      if (time !== epochs.at(-1)?.start) epochs.push({ start: time, buckets: this.buckets });
      weights.clear();
    }
    return epochs;
  }
}
