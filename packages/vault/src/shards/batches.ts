// From a write body to what engines take: first sorted by shard, then cut into batches of a bounded size.
import type { Rows } from '@marquise/tsm';
import { AddressMap, type Column, type Origin, PointReader, RECORD_BYTES } from '@marquise/types';
import { keyOf, prefixOf, TIME_SHIFT, TOP_BIT } from './mapping.js';
import { type Window, weekOf } from './windows.js';

const BATCH_ROWS = 16_384;
const BATCH_BYTES = BATCH_ROWS * RECORD_BYTES;
/** An extended point costs as much work as this many bytes of simple ones. */
const EXTENDED_COST_BYTES = 8 * RECORD_BYTES;

export interface EngineBatch {
  /** The simple points. */
  readonly rows: Rows | undefined;
  /** The extended points. They share memory with the body. */
  readonly columns: [key: string, column: Column][];
  readonly sizeBytes: number;
}

/** For each shard, the stretches of the body that belong to it: a start, an end, another start, and so on. */
export function sortByShard<Shard extends { readonly window: Window }>(
  body: Uint8Array,
  shardOfWeek: (week: number) => Shard,
): Map<Shard, number[]> {
  const byShard = new Map<Shard, number[]>();
  let stretches: number[] = [];
  let firstWeek = 0;
  let lastWeek = -1;
  for (const reader = new PointReader(body); reader.next(); ) {
    const week = weekOf(reader.view.getInt32(reader.offset + 12, true));
    if (week < firstWeek || week > lastWeek) {
      const shard = shardOfWeek(week);
      ({ firstWeek, lastWeek } = shard.window);
      stretches = byShard.get(shard) ?? [];
      stretches.push(reader.offset, 0);
      byShard.set(shard, stretches);
    }
    stretches[stretches.length - 1] = reader.end;
  }
  return byShard;
}

/** Room for the halves of a batch's addresses, then of its times, then of its payloads. */
export function newBatchMemory(): Int32Array {
  return new Int32Array(6 * BATCH_ROWS);
}

/** The rows of each batch lie in `memory`, so they must be used before the next batch is asked for. */
export function* batchesOf(
  origin: Origin,
  body: Uint8Array,
  stretches: readonly number[],
  memory: Int32Array,
): Generator<EngineBatch> {
  const reader = new PointReader(body);
  let builder = new EngineBatchBuilder(origin, memory);
  for (let i = 0; i < stretches.length; i += 2) {
    for (reader.end = stretches[i]; reader.end < stretches[i + 1]; ) {
      builder.fill(reader, stretches[i + 1]);
      if (!builder.isFull) continue;
      yield builder.build();
      builder = new EngineBatchBuilder(origin, memory);
    }
  }
  if (!builder.isEmpty) yield builder.build();
}

class EngineBatchBuilder {
  #extended: AddressMap<{ key: string; times: bigint[]; values: Uint8Array[] }> | undefined;
  #rowCount = 0;
  #sizeBytes = 0;
  #extendedCount = 0;

  constructor(
    private readonly origin: Origin,
    private readonly halves: Int32Array,
  ) {}

  get isEmpty(): boolean {
    return this.#sizeBytes === 0;
  }

  get isFull(): boolean {
    return this.#sizeBytes + this.#extendedCount * EXTENDED_COST_BYTES >= BATCH_BYTES;
  }

  /** Takes records until the batch is full or the reader is at `end`. */
  fill(reader: PointReader, end: number): void {
    const { view } = reader;
    const { halves } = this;
    const timesAt = 2 * BATCH_ROWS;
    const payloadsAt = 4 * BATCH_ROWS;
    while (reader.end < end && !this.isFull) {
      reader.next();
      const { offset } = reader;
      this.#sizeBytes += reader.end - offset;
      if (reader.isExtended) {
        this.#addExtended(reader);
        continue;
      }
      const at = 2 * this.#rowCount++;
      halves[at] = reader.addressLow;
      halves[at + 1] = reader.addressHigh;
      halves[timesAt + at] = view.getInt32(offset + 8, true);
      halves[timesAt + at + 1] = view.getInt32(offset + 12, true) ^ TOP_BIT;
      halves[payloadsAt + at] = view.getInt32(offset + 16, true);
      halves[payloadsAt + at + 1] = view.getInt32(offset + 20, true);
    }
  }

  build(): EngineBatch {
    const { buffer } = this.halves;
    const count = this.#rowCount;
    const rows: Rows = {
      prefix: prefixOf(this.origin),
      type: 'word',
      ids: new BigUint64Array(buffer, 0, count),
      times: new BigInt64Array(buffer, 8 * BATCH_ROWS, count),
      values: new BigUint64Array(buffer, 16 * BATCH_ROWS, count),
    };
    const columns = (this.#extended?.values() ?? []).map(({ key, times, values }): [string, Column] => [
      key,
      { type: 'string', times: BigInt64Array.from(times), values },
    ]);
    return { rows: count > 0 ? rows : undefined, columns, sizeBytes: this.#sizeBytes };
  }

  #addExtended(reader: PointReader): void {
    this.#extended ??= new AddressMap();
    let points = this.#extended.get(reader.addressLow, reader.addressHigh);
    if (!points) {
      points = { key: keyOf(this.origin, reader.address), times: [], values: [] };
      this.#extended.set(reader.addressLow, reader.addressHigh, points);
    }
    points.times.push(reader.time - TIME_SHIFT);
    points.values.push(reader.payload as Uint8Array);
    this.#extendedCount++;
  }
}
