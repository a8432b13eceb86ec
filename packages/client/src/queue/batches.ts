import { Batch, type Origin, PointReader } from '@marquise/types';

export function sizeOf(batches: readonly Batch[]): number {
  return batches.reduce((sum, batch) => sum + batch.size, 0);
}

export function concatenate(origin: Origin, parts: readonly Pick<Batch, 'body' | 'sources'>[]): Batch {
  const sources = parts.flatMap((part) => part.sources);
  return new Batch(origin, Buffer.concat(parts.map(({ body }) => body)), sources);
}

/** The points that are picked and those that are not, each in their order. Either batch may be empty. */
export function partition(
  batch: Batch,
  isPicked: (index: number, reader: PointReader) => boolean,
): [picked: Batch, rest: Batch] {
  const picked: Uint8Array[] = [];
  const rest: Uint8Array[] = [];
  for (let reader = new PointReader(batch.body), index = 0; reader.next(); index++) {
    (isPicked(index, reader) ? picked : rest).push(batch.body.subarray(reader.offset, reader.end));
  }
  const batchOf = (records: Uint8Array[]): Batch => new Batch(batch.origin, Buffer.concat(records), batch.sources);
  return [batchOf(picked), batchOf(rest)];
}
