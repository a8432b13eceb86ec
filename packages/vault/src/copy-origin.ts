import { countPoints, type Origin, type Source, unionSource } from '@marquise/types';
import type { Store } from './store.js';

const WRITE_BYTES = 2 * 2 ** 20;
const SOURCES_AT_ONCE = 2000;

export interface CopyCounts {
  readonly series: number;
  readonly points: number;
}

/** Copies an origin between two stores with the same `keep`. A copy that was cut short can be run again. */
export async function copyOrigin(
  source: Store,
  target: Store,
  origin: Origin,
  onProgress?: (doneBytes: number) => void,
): Promise<CopyCounts> {
  // Tags go first, so that no copied point is ever without them.
  const series = await copySources(source, target, origin);
  // An origin with no points is copied too.
  await target.write(origin, new Uint8Array());
  const name = (await source.names?.())?.get(origin);
  if (name !== undefined) await target.recordName?.(name);
  const metadata = await source.metadata?.(origin);
  if (metadata?.size) await target.recordMetadata?.(origin, metadata);
  let doneBytes = 0;
  let points = 0;
  for await (const bodies of grouped(source.bodies(origin), WRITE_BYTES, (body) => body.length)) {
    const body = Buffer.concat(bodies);
    await target.write(origin, body);
    points += countPoints(body);
    doneBytes += body.length;
    onProgress?.(doneBytes);
  }
  return { series, points };
}

async function copySources(source: Store, target: Store, origin: Origin): Promise<number> {
  const merge = ({ address, dict }: Source): Promise<void> =>
    target.changeSource(origin, address, (current) => (current ? unionSource(dict, current) : dict));
  let count = 0;
  for await (const group of grouped(source.sources(origin, {}), SOURCES_AT_ONCE, () => 1)) {
    await Promise.all(group.map(merge));
    count += group.length;
  }
  return count;
}

/** Groups that weigh at least `minWeight`, but for the last. */
async function* grouped<T>(
  items: AsyncIterable<T>,
  minWeight: number,
  weightOf: (item: T) => number,
): AsyncGenerator<T[]> {
  const group: T[] = [];
  let weight = 0;
  for await (const item of items) {
    group.push(item);
    weight += weightOf(item);
    if (weight < minWeight) continue;
    yield group.splice(0);
    weight = 0;
  }
  if (group.length > 0) yield group;
}
